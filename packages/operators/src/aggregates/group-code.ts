import type { Loop } from '../codegen/loop.js';
import type { Value } from '../codegen/value.js';
import type { GroupCode } from './accumulator.js';

/** Without groups, the state stays in local variables for the length of the loop. */
export function groupCode(loop: Loop, groups: Int32Array | undefined): GroupCode {
  if (!groups) return { loop, id: '0', cell: (array) => loop.carry(array) };
  const id = loop.define(loop.at(groups));
  return { loop, id, cell: (array) => loop.at(array, id) };
}

/** Code for whether all of the values are present, unless they always are. */
export function allPresent(values: readonly Value[]): string | undefined {
  return values.flatMap((value) => value.valid ?? []).join(' & ') || undefined;
}
