import { concat, type Bound } from '@ballpark/core';
import { numbersIn } from '../aggregates/aggregate-function.js';
import { expectType } from '../binding/coerce.js';
import { integerNode } from '../binding/nodes.js';
import { AN_INTEGER } from '../binding/wanted.js';
import { castNode } from '../functions/casts.js';
import type { Layout } from './layout.js';
import { NO_ROW, takeOrNull } from './take-or-null.js';
import type { WindowFunction } from './window-function.js';
import type { WindowCall } from './window.js';

/** A whole number for each position, with NaN for null. */
function countReader(layout: Layout, count: Bound): (position: number) => number {
  if (count.kind === 'literal') {
    const constant = count.value === null ? NaN : Number(count.value);
    return () => constant;
  }
  const counts = numbersIn(layout.sortedKey(count));
  return (position) => counts[position];
}

/** The value some rows away in the partition, or a default where there is no such row. */
function neighbour(direction: 1 | -1): WindowFunction {
  return {
    arity: [1, 3],
    usesFrame: false,
    bind: (name, [given, offset = integerNode(1), ...defaults]) => {
      const { type } = given.type.kind === 'null' ? (defaults[0] ?? given) : given;
      const [value, ...fallback] = [given, ...defaults].map((arg) => castNode(arg, type));
      const steps = expectType(`The offset of ${name}()`, offset, AN_INTEGER);
      return { args: [value, steps, ...fallback], type };
    },
    compute: (layout, { args: [value, offset, ...fallback] }) => {
      const { starts, ends } = layout.partitions;
      const offsetAt = countReader(layout, offset);
      const sources = new Int32Array(layout.length);
      for (let i = 0; i < sources.length; i++) {
        const source = i + direction * offsetAt(i);
        const usesDefault = fallback.length > 0 && !Number.isNaN(source);
        if (source >= starts[i] && source < ends[i]) sources[i] = source;
        else sources[i] = usesDefault ? sources.length + i : NO_ROW;
      }
      return takeOrNull(concat([value, ...fallback].map((arg) => layout.sorted(arg))), sources);
    },
    reach: (layout, { args: [, offset] }) => {
      if (offset.kind !== 'literal') return layout.partitions;
      const steps = direction * Number(offset.value);
      return layout.frames({ unit: 'rows', start: Math.min(0, steps), end: Math.max(0, steps) });
    },
  };
}

/** Gives the position to take from a frame, which may lie outside it. */
type Choice = (start: number, end: number, position: number) => number;

function fromFrame(
  arity: number,
  choiceFor: (layout: Layout, call: WindowCall) => Choice,
): WindowFunction {
  return {
    arity: [arity, arity],
    usesFrame: true,
    bind: (name, [value, ...places]) => ({
      args: [value, ...places.map((n) => expectType(`The place of ${name}()`, n, AN_INTEGER))],
      type: value.type,
    }),
    compute: (layout, call) => {
      const { starts, ends } = layout.frames(call.frame);
      const choose = choiceFor(layout, call);
      const sources = new Int32Array(layout.length);
      for (let i = 0; i < sources.length; i++) {
        const source = choose(starts[i], ends[i], i);
        sources[i] = source >= starts[i] && source < ends[i] ? source : NO_ROW;
      }
      return takeOrNull(layout.sorted(call.args[0]), sources);
    },
    reach: (layout, { frame }) => layout.frames(frame),
  };
}

/** The functions that give the value of one other row. */
export const picks: Readonly<Record<string, WindowFunction>> = {
  lag: neighbour(-1),
  lead: neighbour(1),
  firstValue: fromFrame(1, () => (start) => start),
  lastValue: fromFrame(1, () => (_, end) => end - 1),
  nthValue: fromFrame(2, (layout, { args }) => {
    const placeAt = countReader(layout, args[1]);
    return (start, _, position) => start + placeAt(position) - 1;
  }),
};
