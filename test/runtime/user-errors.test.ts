import { describe, expect, test } from '@jest/globals';
import { aggregate, col, defineAggregate, fromRows, mapPartitions, type Edf } from 'ballpark';
import { failureOf, useSchedulers, valuesOf } from '../sources/support.js';
import { outputOf } from '../support/program.js';

const numbers: Edf = fromRows(Array.from({ length: 100 }, (_, x) => ({ x })));
const SUM = {
  init: () => 0,
  update: (sum: number, x: number) => sum + x,
  merge: (sum: number, other: number) => sum + other,
  estimate: (sum: number) => sum,
};
const summedBy = (changes: object): Edf =>
  numbers.pipe(aggregate({ sum: defineAggregate({ ...SUM, ...changes })(col('x')) }));

const PLACES: Record<string, (fail: () => never) => Edf> = {
  'a closure': (fail) => numbers.pipe(mapPartitions(fail)),
  'a getter of its result': (fail) =>
    numbers.pipe(
      mapPartitions(() => [Object.defineProperty({}, 'x', { enumerable: true, get: fail })]),
    ),
  ...Object.fromEntries(
    Object.keys(SUM).map((name) => [name, (fail: () => never) => summedBy({ [name]: fail })]),
  ),
};

const THROWN: unknown[] = [
  new RangeError('mine'),
  'text',
  undefined,
  null,
  Symbol('mine'),
  Object.create(null),
  { message: Object.create(null) as unknown },
];

describe.each(useSchedulers())('%s', (_, scheduler) => {
  test.each(Object.keys(PLACES))('whatever %s throws reaches only its query', async (place) => {
    const options = { scheduler, partitionRows: 10 };
    for (const thrown of THROWN) {
      const failing = PLACES[place](() => {
        throw thrown;
      });
      const [error, sums] = await Promise.all([
        failureOf(failing, options),
        valuesOf(summedBy({}), options),
      ]);
      expect([error.code, error.cause === thrown, sums]).toEqual(['FUNCTION_FAILED', true, [4950]]);
    }
  });
});

test('an async function that rejects fails its query, and not the process', async () => {
  const codes = await outputOf(`
    import { aggregate, col, defineAggregate, finalState, fromRows, mapPartitions } from 'ballpark';
    const fail = async () => { throw new Error('mine'); };
    const sum = { init: () => 0, update: (a, b) => a + b, merge: (a, b) => a + b, estimate: (a) => a };
    const steps = Object.keys(sum).map((name) => aggregate({ n: defineAggregate({ ...sum, [name]: fail })(col('x')) }));
    const codeOf = (step) => finalState(fromRows([{ x: 1 }]).pipe(step)).catch((error) => error.code);
    console.log(JSON.stringify(await Promise.all([...steps, mapPartitions(fail)].map(codeOf))));
  `);
  expect(codes).toEqual(new Array(5).fill('FUNCTION_FAILED'));
});
