import { describe, expect, it } from '@jest/globals';
import { from, map, take, tap, type Observable } from 'rxjs';
import {
  aggregate,
  col,
  derive,
  deriveOver,
  fromRows,
  limit,
  orderBy,
  select,
  where,
  withOptions,
  type AnyRow,
  type Edf,
  type State,
} from 'ballpark';
import { marbles } from '../support/marbles.js';
import { statesOf, summaryOf } from '../support/states.js';

const numbers = [3, 1, 4, 2].map((x): AnyRow => ({ x }));
const [a, b, c, d] = await statesOf(
  fromRows(numbers).pipe(withOptions({ partitionRows: 1, order: 'file', pace: 0 })),
);
const states = { a, b, c, d };

interface Case {
  name: string;
  operator: (source: Edf) => Edf;
  /** The column `x` of the four states. */
  values: number[][];
  revises?: boolean;
}

const CASES: Case[] = [
  { name: 'where', operator: where(col('x').gt(2)), values: [[3], [3], [3, 4], [3, 4]] },
  {
    name: 'select',
    operator: select({ x: col('x').neg() }),
    values: [[-3], [-3, -1], [-3, -1, -4], [-3, -1, -4, -2]],
  },
  {
    name: 'derive',
    operator: derive({ x: col('x').add(1) }),
    values: [[4], [4, 2], [4, 2, 5], [4, 2, 5, 3]],
  },
  {
    name: 'deriveOver',
    operator: deriveOver({ x: col('x').sum() }, { orderBy: ['x'] }),
    values: [[3], [4, 1], [4, 1, 8], [6, 1, 10, 3]],
    revises: true,
  },
  {
    name: 'aggregate',
    operator: aggregate({ x: col('x').sum() }),
    values: [[12], [8], [11], [10]],
    revises: true,
  },
  {
    name: 'orderBy',
    operator: orderBy('x'),
    values: [[3], [1, 3], [1, 3, 4], [1, 2, 3, 4]],
    revises: true,
  },
  { name: 'limit', operator: limit(9, { offset: 1 }), values: [[], [1], [1, 4], [1, 4, 2]] },
  {
    name: 'withOptions',
    operator: withOptions({ pace: 1 }),
    values: [[3], [3, 1], [3, 1, 4], [3, 1, 4, 2]],
  },
];

describe.each(CASES)('$name', ({ operator, values, revises }) => {
  const [A, B, C, D] = values.map((column, i) => ({
    version: revises ? i + 1 : 1,
    progress: (i + 1) / 4,
    isFinal: i === 3,
    rows: column.map((x) => ({ x })),
  }));
  const expected = { A, B, C, D };
  const apply = (source: Edf): Observable<unknown> => source.pipe(operator, map(summaryOf));

  it.each([
    ['answers each state', '-a-b-c-d-|', '-A-B-C-D-|', '^--------!'],
    ['completes on an empty input', '--|', '--|', '^-!'],
    ['waits on an input that never starts', '-', '-', '^'],
    ['stays open while its input does', '-a-b-', '-A-B-', '^'],
    ['makes up no final state for a stopped input', '-a-b-|', '-A-B-|', '^----!'],
    ['passes on an error before any state', '--#', '--#', '^-!'],
    ['passes on an error after some states', '-a-b-#', '-A-B-#', '^----!'],
  ])('%s', (_, input, output, subscription) => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold(input, states);
      expectObservable(apply(source)).toBe(output, expected);
      expectSubscriptions(source.subscriptions).toBe(subscription);
    });
  });

  it('lets go of its input when it is unsubscribed', () => {
    marbles(({ hot, expectObservable, expectSubscriptions }) => {
      const source = hot('-a-b-c-d|', states);
      expectObservable(apply(source), '^---!').toBe('-A-B', expected);
      expectSubscriptions(source.subscriptions).toBe('^---!');
    });
  });

  it('keeps two subscriptions apart', () => {
    marbles(({ cold, expectObservable }) => {
      const result = apply(cold('-a-b-c-d|', states));
      expectObservable(result).toBe('-A-B-C-D|', expected);
      expectObservable(result, '---^').toBe('----A-B-C-D|', expected);
    });
  });

  it('needs no earlier state to give the final one', () => {
    marbles(({ hot, expectObservable }) => {
      const source = hot('-a-b-c-^-d|', states);
      expectObservable(apply(source)).toBe('--D|', { D: { ...D, version: 1 } });
    });
  });

  it('runs a synchronous source to its end', () => {
    const seen: unknown[] = [];
    apply(from([a, d])).subscribe({
      next: (state) => seen.push(state),
      complete: () => seen.push('end'),
    });
    expect(seen).toEqual([A, { ...D, version: B.version }, 'end']);
  });

  it('stops a synchronous source when it is unsubscribed', () => {
    const pulled: State[] = [];
    apply(from([a, b, c, d]).pipe(tap((state) => pulled.push(state))))
      .pipe(take(1))
      .subscribe();
    expect(pulled).toHaveLength(1);
  });
});

describe('a limit that fills', () => {
  it('is final at once, and lets go of its input', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-a-b-c-d|', states);
      expectObservable(source.pipe(limit(2), map(summaryOf))).toBe('-A-(B|)', {
        A: { version: 1, progress: 0.5, isFinal: false, rows: [{ x: 3 }] },
        B: { version: 1, progress: 1, isFinal: true, rows: [{ x: 3 }, { x: 1 }] },
      });
      expectSubscriptions(source.subscriptions).toBe('^--!');
    });
  });

  it('goes on if later states can replace its rows', () => {
    marbles(({ cold, expectObservable }) => {
      const second = cold('-a-b-c-d|', states).pipe(
        orderBy('x'),
        limit(1, { offset: 1 }),
        map((state) => state.rows()[0]?.x),
      );
      expectObservable(second).toBe('-n-3-3-2|', { n: undefined, 3: 3, 2: 2 });
    });
  });
});
