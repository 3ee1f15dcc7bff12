import { compareBytes, flatten, type Column } from '@ballpark/core';

/** For each position in a window's order, those from `starts[i]` up to but not including `ends[i]`. */
export interface Spans {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/** The run that each position lies in, where a 1 marks the first position of each run but the first. */
export function runsOf(breaks: Uint8Array): Spans {
  const { length } = breaks;
  const [starts, ends] = [new Int32Array(length), new Int32Array(length)];
  for (let i = 0, start = 0; i < length; i++) {
    if (breaks[i]) start = i;
    starts[i] = start;
  }
  for (let i = length - 1, end = length; i >= 0; i--) {
    ends[i] = end;
    if (breaks[i]) end = i;
  }
  return { starts, ends };
}

/** Orders two rows that are not null. NaN equals itself, and lies above every number. */
export function rowComparator(column: Column): (a: number, b: number) => number {
  const flat = flatten(column);
  if (flat.kind === 'nested') throw new Error('nested values were compared');
  if (flat.kind === 'bytes') {
    const { data, starts, ends } = flat;
    return (a, b) => compareBytes(data, starts[a], ends[a], data, starts[b], ends[b]);
  }
  const { values } = flat;
  return (a, b) => {
    if (values[a] < values[b]) return -1;
    if (values[a] > values[b]) return 1;
    return Number(Number.isNaN(values[a])) - Number(Number.isNaN(values[b]));
  };
}

/** Marks each row whose value is not that of the row before it. */
export function markChanges(column: Column, breaks: Uint8Array): void {
  const flat = flatten(column);
  const { valid } = flat;
  const compare = rowComparator(flat);
  for (let i = 1; i < breaks.length; i++) {
    if (breaks[i]) continue;
    const hasNull = valid !== undefined && !(valid[i] && valid[i - 1]);
    if (hasNull ? valid[i] !== valid[i - 1] : compare(i, i - 1) !== 0) breaks[i] = 1;
  }
}

/** How many rows of each span are marked, or how many it has if there are no marks. */
export function countsIn({ starts, ends }: Spans, marks?: Uint8Array): Int32Array {
  const counts = new Int32Array(starts.length);
  if (!marks) {
    for (let i = 0; i < counts.length; i++) counts[i] = ends[i] - starts[i];
    return counts;
  }
  const before = new Int32Array(marks.length + 1);
  for (let i = 0; i < marks.length; i++) before[i + 1] = before[i] + marks[i];
  for (let i = 0; i < counts.length; i++) counts[i] = before[ends[i]] - before[starts[i]];
  return counts;
}
