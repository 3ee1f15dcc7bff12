import { ownScalarsOf, type Scalar } from '@ballpark/core';
import { checkNestedValues } from '../nested-limits.js';
import type { Window } from '../bytes/byte-source.js';
import type { Codec } from './codecs.js';
import type { Chunk } from './location.js';
import { PageDecoder } from './page-decoder.js';
import type { Depths } from './page-parts.js';
import { bodyOf, isDictionary, pagesIn, type Page } from './pages.js';
import type { Leaf } from './plain-values.js';

export interface FetchedChunk {
  readonly chunk: Chunk;
  readonly window: Window;
  readonly codec: Codec;
}

/** The repetition level once there are no more. */
export const AT_END = -1;

/** Walks a leaf's levels and values, with one page decoded at a time. */
export class LeafCursor {
  repetition = AT_END;
  definition = 0;
  readonly #decoder: PageDecoder;
  readonly #pages: Iterator<Page, undefined>;
  #repetitions: Int32Array | undefined;
  #definitions: Int32Array | undefined;
  #values: ArrayLike<Scalar> = [];
  #count = 0;
  #level = 0;
  #value = 0;

  constructor(
    private readonly fetched: FetchedChunk,
    leaf: Leaf,
    private readonly depths: Depths,
  ) {
    const { chunk, window, codec } = fetched;
    this.#decoder = new PageDecoder(leaf, codec, depths);
    this.#pages = pagesIn(window, chunk, chunk.valueCount).values();
    checkNestedValues(chunk.valueCount);
    this.#advance();
  }

  /** The value at the current level, or null if that does not reach the leaf. It then moves on. */
  take(): Scalar {
    if (this.repetition === AT_END) throw new Error('it holds too few values for its rows');
    const value = this.definition === this.depths.definition ? this.#values[this.#value++] : null;
    this.#advance();
    return value;
  }

  #advance(): void {
    if (this.#level === this.#count && !this.#turnPage()) {
      this.repetition = AT_END;
      return;
    }
    this.repetition = this.#repetitions?.[this.#level] ?? 0;
    this.definition = this.#definitions?.[this.#level] ?? 0;
    this.#level++;
  }

  #turnPage(): boolean {
    for (let page = this.#pages.next().value; page; page = this.#pages.next().value) {
      const body = bodyOf(page, this.fetched.window);
      if (isDictionary(page)) this.#decoder.readDictionary(page.header, body);
      if (page.rowCount === 0) continue;
      const { repetitions, definitions, values } = this.#decoder.readWithLevels(page.header, body);
      [this.#repetitions, this.#definitions] = [repetitions, definitions];
      this.#values = values.kind === 'number' ? values.values : ownScalarsOf(values);
      [this.#count, this.#level, this.#value] = [page.rowCount, 0, 0];
      return true;
    }
    return false;
  }
}
