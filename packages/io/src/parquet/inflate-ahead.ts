import type { CompressionCodec } from 'hyparquet';
import { loadCodec, type Codec } from './codecs.js';
import type { Page, Window } from './pages.js';

export type FetchedPages = readonly (readonly [pages: readonly Page[], window: Window])[];

/** The codec for some pages. Only a browser looks at them, since it cannot inflate without waiting. */
export function codecFor(name: CompressionCodec, _fetched: () => FetchedPages): Promise<Codec> {
  return loadCodec(name);
}
