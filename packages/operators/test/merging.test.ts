import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import {
  columnOf,
  copyBatch,
  Frame,
  INT32,
  numberColumn,
  roundEstimates,
  roundHalfAway,
  scalarsOf,
  take,
  type Bound,
} from '@ballpark/core';
import { columnOfDraw, REPLICATES, signOf, Weighting } from '@ballpark/inference';
import { doubles } from '../src/aggregates/aggregate-function.js';
import { aggregationOf, bindAggregateFunction } from '../src/aggregates/aggregation.js';
import { countDistinct } from '../src/aggregates/count-distinct.js';
import { resampleExtremes } from '../src/aggregates/extreme-replicates.js';
import { resampleFrequencies } from '../src/aggregates/frequency-replicates.js';
import { GroupSample } from '../src/aggregates/group-sample.js';
import { EXACT } from '../src/codegen/expression-loop.js';
import { partialAggregate } from '../src/steps/partial-aggregate.js';
import { selectionAmong } from '../src/uncertainty/history.js';
import type { Resampling } from '../src/uncertainty/resampling.js';
import { SETTINGS } from './random-columns.js';

type Row = [key: number, value: number | null];

const [KEY, VALUE] = ['key', 'value'].map((name): Bound => ({ kind: 'column', name, type: INT32 }));

const partitions = fc.array(
  fc.nat(3).chain((kind) => {
    const value = kind === 0 ? fc.option(fc.nat(40)) : fc.nat(40);
    return fc.array(fc.tuple(fc.nat(5), value), { maxLength: 25 });
  }),
  { minLength: 1, maxLength: 40, size: 'max' },
);

function sampleOf(name: string, parts: readonly (readonly Row[])[], readEvery = 0): GroupSample {
  const call = bindAggregateFunction(name, [VALUE]);
  const { partial } = aggregationOf([{ name: 'key', expr: KEY }], [{ name, call }], false);
  const sample = new GroupSample(partial, Infinity);
  parts.forEach((rows, draw) => {
    const columns = new Map(
      ['key', 'value'].map((column, i) => [
        column,
        columnOf(
          INT32,
          rows.map((row) => row[i]),
        ),
      ]),
    );
    const groups = partialAggregate(Frame.of({ length: rows.length, columns }), partial, EXACT);
    sample.add({ ...copyBatch(groups.toBatch()), origin: { draw, drawnRows: 25 } });
    if (draw % readEvery === 0) sample.merger.read();
  });
  return sample;
}

/** For a few of the groups, and the accumulator after the count of rows. */
function resamplingOf({ merger, history }: GroupSample): Resampling {
  const { length, states } = merger.read();
  const rows = Int32Array.of(4, 1, 4, 0).filter((group) => group < length);
  return {
    merged: states[1],
    contributions: history.partials.map((partial) => partial[1]),
    groups: selectionAmong(rows, length),
    weighting: new Weighting({ rows: history.rows, fraction: 0.2 }),
    amplification: 1,
  };
}

test('a count shares the count of rows until its first null, and is right after it', () => {
  const property = fc.property(partitions, (parts) => {
    const { keys, states } = sampleOf('count', parts).merger.read();
    const rows = parts.flat();
    const ofKeys = scalarsOf(keys[0]).map((key) => rows.filter((row) => row[0] === key));
    expect(states.map(([counts]) => scalarsOf(counts))).toEqual([
      ofKeys.map((own) => own.length),
      ofKeys.map((own) => own.filter(([, value]) => value !== null).length),
    ]);
    expect(states[0] === states[1]).toBe(rows.every(([, value]) => value !== null));
  });
  fc.assert(property, SETTINGS);
});

test('frequencies equal those in a Map, however often they are read', () => {
  const property = fc.property(partitions, fc.nat(4), fc.nat(6), (given, alone, readEvery) => {
    // The first partitions have just one group.
    const parts = given.map((rows, i) =>
      rows.map(([key, value]): Row => [i < alone ? 3 : key, value]),
    );
    const { merger, history } = sampleOf('countDistinct', parts, readEvery);
    const { keys, states } = merger.read();
    const [[owners, values, counts], names] = [states[1].map(scalarsOf), scalarsOf(keys[0])];
    const pairs = owners.map((owner, i) => String([names[owner as number], values[i]]));
    const present = parts.map((rows) => rows.filter(([, value]) => value !== null).map(String));
    const expected = new Map<string, number>();
    for (const pair of present.flat()) expected.set(pair, (expected.get(pair) ?? 0) + 1);
    expect(pairs.map((pair, i) => [pair, counts[i]]).sort()).toEqual([...expected].sort());
    expect(
      history.partials.map(([, { targets }]) => Array.from(targets, (row) => pairs[row]).sort()),
    ).toEqual(present.map((own) => [...new Set(own)].sort()));
  });
  fc.assert(property, SETTINGS);
});

test("distinct counts of all halves at once equal those from each half's own table", () => {
  const call = bindAggregateFunction('countDistinct', [VALUE]);
  const property = fc.property(partitions, (parts) => {
    const resampling = resamplingOf(sampleOf('countDistinct', parts));
    const { length } = resampling.groups.rows;
    const quick = countDistinct.errors.inferHalves?.([resampling]);
    const plain = resampleFrequencies(resampling, INT32);
    const inference = { scale: 9, inflation: 1, isFinal: false, length };
    const rounded = (values: ArrayLike<number> = []): string[] =>
      Array.from(values, (value) => value.toFixed(3));
    for (let replicate = 0; replicate < REPLICATES; replicate += 5) {
      const expected = countDistinct.infer(plain.half?.(replicate) ?? [], inference, call);
      expect(rounded(quick?.(replicate, inference.scale))).toEqual(rounded(doubles(expected)));
    }
  });
  fc.assert(property, { ...SETTINGS, numRuns: SETTINGS.numRuns / 3 });
});

test.each([
  ['max', Math.max],
  ['min', Math.min],
])('the %s of each half is that of the rows in its buckets', (name, pick) => {
  const property = fc.property(partitions, (parts) => {
    const sample = sampleOf(name, parts);
    const resampling = resamplingOf(sample);
    const keys = scalarsOf(take(sample.merger.read().keys[0], resampling.groups.rows));
    const { half } = resampleExtremes(resampling, name === 'max' ? 1 : -1);
    for (const replicate of [0, 1, 6, 21, 31]) {
      const rows = parts.filter((_, draw) => signOf(replicate, columnOfDraw(draw)) > 0).flat();
      const expected = keys.map((key) => {
        const values = rows.flatMap(([own, value]) => (own === key ? (value ?? []) : []));
        return values.length > 0 ? pick(...values) : NaN;
      });
      expect(half?.(replicate).map(scalarsOf)).toEqual([expected]);
    }
  });
  fc.assert(property, { ...SETTINGS, numRuns: SETTINGS.numRuns / 3 });
});

test('estimates round half away from zero, whatever their size', () => {
  const edges = fc.constantFrom(0.49999999999999994, 0.5, 2.5, 2 ** 31 - 1.5, 2 ** 31 - 0.5);
  const size = fc.oneof(edges, fc.double({ min: 0, max: 2 ** 32, noNaN: true }));
  const value = fc.tuple(size, fc.constantFrom(1, -1)).map(([each, sign]) => each * sign);
  const property = fc.property(fc.array(value, { maxLength: 4 }), (values) => {
    const column = roundEstimates(numberColumn(Float64Array.from(values), undefined, true));
    expect(scalarsOf(column).map((each) => Number(each) + 0)).toEqual(
      values.map((each) => roundHalfAway(each) + 0),
    );
  });
  fc.assert(property, SETTINGS);
});
