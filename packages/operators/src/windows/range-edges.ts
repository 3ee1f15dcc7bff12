import {
  flatten,
  floorDivide,
  parseDecimal,
  scaleOf,
  TICKS_PER_SECOND,
  type BigIntColumn,
  type DataType,
  type NumberColumn,
} from '@ballpark/core';
import type { Layout } from './layout.js';
import type { Spans } from './spans.js';

export type Side = keyof Spans;

type Key = NumberColumn | BigIntColumn;

/** The key that lies a given offset from that of a position. */
type Shift = (position: number) => number | bigint;

/** An offset in the steps of an exact type, from its digits: 0.07 is 7 hundredths and no more. */
function wholeSteps(offset: number, type: DataType, roundsUp: boolean): bigint {
  const { unscaled, scale } = parseDecimal(String(offset)) as { unscaled: bigint; scale: number };
  const isClock = type.kind === 'timestamp' || type.kind === 'time';
  const perUnit = isClock ? BigInt(TICKS_PER_SECOND[type.unit]) : 10n ** BigInt(scaleOf(type));
  const divisor = 10n ** BigInt(isClock ? scale + 3 : scale);
  return roundsUp
    ? -floorDivide(-unscaled * perUnit, divisor)
    : floorDivide(unscaled * perUnit, divisor);
}

function shiftBy(key: Key, type: DataType, offset: number, roundsUp: boolean): Shift {
  if (type.kind === 'float') {
    const { values } = key as NumberColumn;
    if (type.bits === 32) return (i) => Math.fround(values[i] + Math.fround(offset));
    return (i) => values[i] + offset;
  }
  const steps = wholeSteps(offset, type, roundsUp);
  const rounded = Number(steps);
  if (key.kind === 'bigint' || !Number.isSafeInteger(rounded))
    return (i) => BigInt(key.values[i]) + steps;
  // A sum that is rounded lies beyond 2^53, and so beyond every key of this column either way.
  return (i) => key.values[i] + rounded;
}

/** One side of each row's range. A null or NaN is at no distance from a number, so it has its peers. */
export function rangeEdges(layout: Layout, offset: number, side: Side): Int32Array {
  const [{ expr, descending }] = layout.keys.orderBy;
  const key = flatten(layout.sortedKey(expr)) as Key;
  const { values, valid } = key;
  const isStart = side === 'starts';
  const shift = shiftBy(key, expr.type, descending ? -offset : offset, isStart !== descending);
  const isMeasurable = (i: number): boolean => valid?.[i] !== 0 && !Number.isNaN(values[i]);
  const precedesEdge = (i: number, bound: number | bigint): boolean => {
    if (isStart) return descending ? values[i] > bound : values[i] < bound;
    return descending ? values[i] >= bound : values[i] <= bound;
  };

  const { starts, ends } = layout.partitions;
  const edges = new Int32Array(layout.length);
  for (let i = 0, edge = 0; i < edges.length; i++) {
    if (!isMeasurable(i)) {
      edges[i] = layout.peers[side][i];
      continue;
    }
    if (i === starts[i] || !isMeasurable(i - 1)) edge = i;
    const bound = shift(i);
    while (edge < ends[i] && isMeasurable(edge) && precedesEdge(edge, bound)) edge++;
    edges[i] = edge;
  }
  return edges;
}
