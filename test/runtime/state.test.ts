import { describe, expect, it } from '@jest/globals';
import { of, take } from 'rxjs';
import {
  aggregate,
  col,
  derive,
  finalState,
  fromRows,
  limit,
  orderBy,
  rowCount,
  where,
  withOptions,
} from 'ballpark';
import { QUERIES } from '../support/queries.js';
import { sales } from '../support/sales.js';
import { statesOf, summaryOf } from '../support/states.js';

describe("the paper's students", () => {
  // Ten partitions of three rows. The second holds only two students, so its third row is filtered.
  const homes = ['IL', 'IL', 'MI', 'IL', 'MI', null, ...Array<string>(24).fill('MI')];
  const students = fromRows(homes.map((home) => ({ home }))).pipe(
    where(col('home').isNotNull()),
    withOptions({ partitionRows: 3, order: 'file', pace: 0 }),
  );

  it('arrive as partials of one version', async () => {
    const [first, second] = await statesOf(students);
    expect([first.version, second.version]).toEqual([1, 1]);
    expect(second.partials.map((partial) => partial.rows().map((row) => row.home))).toEqual([
      ['IL', 'IL', 'MI'],
      ['IL', 'MI'],
    ]);
  });

  it('are counted in new versions, scaled by the share that has been read', async () => {
    const states = await statesOf(students.pipe(aggregate({ n: rowCount() }, { by: ['home'] })));
    const counts = (IL: number, MI: number) => [
      { home: 'IL', n: IL },
      { home: 'MI', n: MI },
    ];
    expect([states[0], states[1], states[9]].map(summaryOf)).toEqual([
      { version: 1, progress: 0.1, isFinal: false, rows: counts(20, 10) },
      { version: 2, progress: 0.2, isFinal: false, rows: counts(15, 10) },
      { version: 10, progress: 1, isFinal: true, rows: counts(3, 26) },
    ]);
  });
});

describe.each(QUERIES)('the states of %s', (_, first, second) => {
  const query = sales().pipe(first, second);

  it('progress to one final state, under one schema', async () => {
    const states = await statesOf(query);
    const progress = states.map((state) => state.progress as number);
    expect(progress).toEqual([...progress].sort((x, y) => x - y));
    expect(progress[0]).toBeGreaterThan(0);
    expect(progress.indexOf(1)).toBe(states.length - 1);
    expect(states.findIndex((state) => state.isFinal)).toBe(states.length - 1);
    expect(new Set(states.map((state) => state.schema)).size).toBe(1);
  });

  it('either add partials or start the next version', async () => {
    const states = await statesOf(query);
    expect(states[0].version).toBe(1);
    states.forEach((state, i) => {
      expect(state.partials.flatMap((partial) => partial.rows())).toEqual(state.rows());
      expect([state.numRows, state.intervals().length]).toEqual(Array(2).fill(state.rows().length));
      const before = states[i - 1] ?? state;
      const kept = state.rows().slice(0, before.numRows);
      if (state.version === before.version) expect(kept).toEqual(before.rows());
      else expect(state.version).toBe(before.version + 1);
    });
  });

  it('read the same after the run as when they arrived', async () => {
    const atOnce: unknown[] = [];
    await query.forEach((state) => atOnce.push(summaryOf(state)));
    expect((await statesOf(query)).map(summaryOf)).toEqual(atOnce);
  });
});

describe('a state', () => {
  const totals = sales(4).pipe(
    aggregate(
      { n: rowCount(), last: col('shop').max(), none: col('id').mod(0).sum() },
      { by: ['shop'] },
    ),
    derive({ twice: col('n').mul(2), letters: col('shop').length() }),
  );

  it('cannot be changed, through itself or through what it hands out', async () => {
    const state = await finalState(
      fromRows([{ tags: [{ at: new Date(0) }], bytes: Uint8Array.of(1) }]),
    );
    const { type } = state.schema[0];
    const parts = [state, state.schema, state.schema[0], state.partials, state.warnings, type];
    expect(type.kind).toBe('list');
    expect([...parts, ...Object.values(type)].filter((part) => !Object.isFrozen(part))).toEqual([]);
    const [row] = state.rows();
    row.tags[0].at.setTime(5);
    row.bytes[0] = 5;
    expect(state.rows()).toEqual([{ tags: [{ at: new Date(0) }], bytes: Uint8Array.of(1) }]);
  });

  it('says which columns are estimates', async () => {
    const { schema } = await finalState(totals);
    const named = (role: string) =>
      schema.filter((field) => field.role === role).map((field) => field.name);
    expect(named('constant')).toEqual(['shop', 'letters']);
    expect(named('estimate')).toEqual(['n', 'last', 'none', 'twice']);
  });

  it('has no intervals before the end, and then ones of zero width', async () => {
    const [first, , , last] = await statesOf(totals);
    expect(first.intervals()[0]).toEqual({ n: null, none: null, twice: null });
    expect(last.intervals(0.5)).toEqual(
      last.rows().map(({ n }) => ({ n: [n, n], none: null, twice: [2 * n, 2 * n] })),
    );
  });

  it.each([0, 1, 95, NaN, '0.5'])('refuses the confidence %p', async (confidence) => {
    const state = await finalState(totals);
    expect(() => state.intervals(confidence as number)).toThrow(/between 0 and 1/);
  });

  it('is never final in a run that was stopped', async () => {
    const states = await statesOf(sales(4).pipe(take(3), aggregate({ n: rowCount() })));
    expect(states.map((state) => state.isFinal)).toEqual([false, false, false]);
  });

  it('starts a new version if a replay takes partials back', async () => {
    const [first, second] = await statesOf(sales(4));
    const states = await statesOf(of(second, first).pipe(withOptions({})));
    expect(states.map((state) => state.version)).toEqual([1, 2]);
  });

  it('scales a count by no more than a limit allows', async () => {
    const states = await statesOf(sales().pipe(limit(25), aggregate({ n: rowCount() })));
    expect(states.map((state) => state.rows()[0].n)).toEqual([25, 25, 25]);
  });
});

describe('with no rows to show', () => {
  const nothing = sales(4).pipe(where(col('id').lt(0)));

  it.each([
    ['rows', nothing, []],
    ['sorted rows', nothing.pipe(orderBy('id'), limit(1)), []],
    ['groups', nothing.pipe(aggregate({ n: rowCount() }, { by: ['shop'] })), []],
    [
      'a total',
      nothing.pipe(aggregate({ n: rowCount(), sum: col('id').sum() })),
      [{ n: 0, sum: null }],
    ],
  ])('%s still report progress', async (_, query, rows) => {
    const states = await statesOf<unknown>(query);
    expect(states.map((state) => [state.progress, state.rows()])).toEqual(
      [0.25, 0.5, 0.75, 1].map((progress) => [progress, rows]),
    );
  });

  it.each([
    ['an empty table', sales(0).pipe(orderBy('id'))],
    ['a limit of 0', sales(4).pipe(limit(0))],
  ])('%s gives one final state', async (_, query) => {
    expect((await statesOf(query)).map(summaryOf)).toEqual([
      { version: 1, progress: 1, isFinal: true, rows: [] },
    ]);
  });
});
