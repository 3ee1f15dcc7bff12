import { describe, expect, it } from '@jest/globals';
import { map } from 'rxjs';
import { aggregate, col, fromRows, union, type Edf } from 'ballpark';
import { failureOf, rowsOf, statesOf } from '../sources/support.js';
import { marbles } from '../support/marbles.js';

const keys = fromRows([{ k: 1 }, { k: 2 }]);
const [a, b] = await statesOf(keys, { partitionRows: 1 });
const [x, y] = await statesOf(keys.pipe(aggregate({ k: col('k').max() })), { partitionRows: 1 });
const STATES: Record<string, unknown> = { a, b, x, y };

describe('union', () => {
  // The states a and b stream, and x and y revise. The second of each is final.
  it.each([
    ['adds rows as they come', '-a---b|', '--a----b|', '--2--3-F|'],
    ['replaces the rows of an input that revises', '-a---b|', '--xy|', '--22-F|'],
    ['has no final state if an input ends early', '-a|', '--ab|', '--23|'],
    ['gives nothing for an input without states', '-ab|', '|', '---|'],
    ['waits for ever for a silent input', '-ab|', '-', '-'],
    ['passes on an error of the first', '-a-#', '--a', '--2#'],
    ['passes on an error of the second', '-a', '--a#', '--2#'],
    ['takes synchronous inputs', '(ab|)', '(ab|)', '(3F|)'],
  ])('%s', (_, first, second, expected) => {
    marbles(({ cold, expectObservable }) => {
      const result = (cold(first, STATES) as Edf).pipe(
        union(cold(second, STATES) as Edf),
        map((state) => (state.isFinal ? 'F' : String(state.numRows))),
      );
      expectObservable(result).toBe(expected);
    });
  });

  it('releases all inputs on unsubscribing', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const inputs = [cold('-a', STATES), cold('-', STATES)];
      expectObservable((inputs[0] as Edf).pipe(union(inputs[1] as Edf)), '---!').toBe('');
      for (const input of inputs) expectSubscriptions(input.subscriptions).toBe('^--!');
    });
  });

  it('keeps its version while its inputs only add rows', async () => {
    const states = await statesOf(keys.pipe(union(keys, fromRows([{ k: 3 }]))), {
      partitionRows: 1,
    });
    expect(new Set(states.map((state) => state.version)).size).toBe(1);
    expect(states.at(-1)?.numRows).toBe(5);
  });

  it('matches columns by name, widens their types and skips an empty array', async () => {
    const query = fromRows([{ a: 1, b: null }]).pipe(
      union(fromRows([]), fromRows([{ b: 'x', a: 0.5 }])),
    );
    expect(await rowsOf(query)).toEqual([
      { a: 1, b: null },
      { a: 0.5, b: 'x' },
    ]);
  });

  it.each<[other: unknown, code: string, message: string]>([
    [fromRows([{ k: 1, more: 2 }]), 'SCHEMA_MISMATCH', 'Input 1 of union() has no column "more"'],
    [fromRows([{ k: 'text' }]), 'TYPE_MISMATCH', 'union() cannot combine'],
    [[{ k: 1 }], 'INVALID_ARGUMENT', 'Expected an edf'],
  ])('refuses bad input %#', async (other, code, message) => {
    const error = await failureOf(keys.pipe(union(other as Edf)));
    expect([error.code, error.message]).toEqual([code, expect.stringContaining(message)]);
  });
});
