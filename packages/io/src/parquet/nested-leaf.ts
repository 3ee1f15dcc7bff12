import type { SchemaTree } from 'hyparquet';
import { assembleLists } from 'hyparquet/src/assemble.js';
import { getMaxDefinitionLevel, getMaxRepetitionLevel } from 'hyparquet/src/schema.js';
import { ownScalarsOf, type Scalar } from '@ballpark/core';
import { checkNestedValues } from '../nested-limits.js';
import type { Codec } from './codecs.js';
import type { Chunk } from './location.js';
import { PageDecoder } from './page-decoder.js';
import { bodyOf, isDictionary, pagesIn, type Window } from './pages.js';
import type { Leaf } from './plain-values.js';

export interface FetchedChunk {
  readonly chunk: Chunk;
  readonly window: Window;
  readonly codec: Codec;
}

function append<Item>(target: Item[], items: ArrayLike<Item> = []): void {
  for (let i = 0; i < items.length; i++) target.push(items[i]);
}

/** An item can only be added to a list that has one, which hyparquet takes on trust. */
function checkLevels(path: SchemaTree[], repetitions: number[], definitions: number[]): void {
  const itemLevels = path.flatMap(({ element }, depth) =>
    element.repetition_type === 'REPEATED' ? getMaxDefinitionLevel(path.slice(0, depth + 1)) : [],
  );
  const isStray = (level: number, i: number): boolean =>
    level > 0 && (i === 0 || Math.min(definitions[i - 1], definitions[i]) < itemLevels[level - 1]);
  if (repetitions.some(isStray)) throw new Error('an item belongs to no list');
}

/**
 * A leaf's values for each row, in an array for every node of `path` that is not required. The
 * levels of all pages are assembled at once, since hyparquet can lose its place between two.
 */
export function readNestedLeaf(
  { chunk, window, codec }: FetchedChunk,
  leaf: Leaf,
  path: SchemaTree[],
): unknown[] {
  const decoder = new PageDecoder(leaf, codec, {
    repetition: getMaxRepetitionLevel(path),
    definition: getMaxDefinitionLevel(path),
  });
  const repetitions: number[] = [];
  const definitions: number[] = [];
  const values: Scalar[] = [];
  const pages = pagesIn(window, chunk, chunk.valueCount);
  checkNestedValues(chunk.valueCount);
  for (const page of pages) {
    if (isDictionary(page)) decoder.readDictionary(page.header, bodyOf(page, window));
    if (page.rowCount === 0) continue;
    const read = decoder.readWithLevels(page.header, bodyOf(page, window));
    append(repetitions, read.repetitions);
    append(definitions, read.definitions);
    append(values, ownScalarsOf(read.values));
  }
  checkLevels(path, repetitions, definitions);
  return assembleLists([], definitions, repetitions, values, path) as unknown[];
}
