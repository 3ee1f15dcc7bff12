import { unsupported } from '../damage.js';

export async function loadZlib(name: string): Promise<never> {
  throw unsupported(`In a browser, ${name === 'gunzipSync' ? 'gzip' : 'Brotli'} in Parquet`);
}
