import { unsupported } from '../damage.js';

/** Only Brotli comes here: gzip is inflated ahead. */
export async function loadZlib(): Promise<never> {
  throw unsupported('In a browser, the compression BROTLI');
}
