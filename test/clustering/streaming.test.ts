import { describe, expect, test } from '@jest/globals';
import { tableFromJSON } from 'apache-arrow';
import {
  aggregate,
  col,
  defineAggregate,
  explain,
  fromArrow,
  fromRows,
  readParquet,
  rowCount,
  where,
  withOptions,
  inlineScheduler,
  type Edf,
  type State,
} from 'ballpark';
import { filter, tap } from 'rxjs';
import { collectGarbage } from '../../benchmarks/support/garbage.js';
import {
  expectRows,
  rowsOf,
  sqlString,
  statesOf,
  useSchedulers,
  useWorkspace,
  type Row,
} from '../sources/support.js';
import { turns } from '../support/states.js';
import {
  expectedPerKey,
  fileOf,
  LONG_KEYS,
  perKey,
  rowsIn,
  STRADDLING,
  type Key,
  type Layout,
} from './support.js';

const workspace = await useWorkspace();
const SEEDS = [1, 2, 3, 4, 5];
const WORDS = [
  '',
  'a',
  'null',
  'o',
  'p',
  'q',
  'r',
  's',
  't',
  'u',
  'v',
  'w',
  'z',
  'é',
  '\uffee',
  '😀',
];

const FINE: Record<string, Layout> = {
  rising: STRADDLING,
  falling: STRADDLING.map((keys) => [...keys].reverse()).reverse(),
  shuffled: [3, 0, 5, 2, 4, 1].map((i) => STRADDLING[i]),
  nulls: [[null, null, null, null], ...STRADDLING.map(([a, , c, d]) => [a, null, c, d])],
  text: STRADDLING.map((keys) => keys.map((key) => WORDS[(key as number) - 1])),
};

// prettier-ignore
const FLOATS: Layout = [[-Infinity, -1.5, -1.5, 0], [0, 0.5, Infinity, NaN], [NaN, NaN, NaN, NaN]];

function expectOnlyExactRows(states: readonly State<object>[], expected: readonly Row[]): void {
  const final = states[states.length - 1].rows() as Row[];
  expectRows(final, expected, false);
  for (const state of states) {
    expect(state.version).toBe(1);
    expect(state.rows()).toEqual(final.slice(0, state.numRows));
  }
}

/** A null may be in any partition. */
function finishedKeys(layout: Layout, read: ReadonlySet<unknown>): Set<Key> {
  const unread = layout.filter((_, i) => !read.has(i)).flat();
  return new Set(
    layout.flat().filter((key) => (key === null ? unread.length === 0 : !unread.includes(key))),
  );
}

describe.each(useSchedulers())('%s', (_, scheduler) => {
  const cases = [
    ...Object.entries(FINE).map(([name, layout]) => [name, layout, {}] as const),
    ['long keys, declared', LONG_KEYS, { clusteredBy: 'k' }] as const,
  ];

  test.each(cases)(
    'a group is shown, exact, once no unread partition can hold it: %s',
    async (name, layout, declared) => {
      const file = readParquet(fileOf(workspace, name, layout), declared);
      for (const seed of SEEDS) {
        const options = { scheduler, seed, order: 'random' } as const;
        const source: Edf<object> = file.pipe(withOptions({ ...options, pace: 0 }));
        const read = (await statesOf(file, options)).map(
          (state) => new Set(state.rows().map((row) => row.part)),
        );
        for (const input of [source, source.pipe(tap({}))]) {
          const states = await statesOf(perKey(input), options);
          expectOnlyExactRows(states, expectedPerKey(layout));
          expect(states.map((state) => new Set(state.rows().map((row) => (row as Row).k)))).toEqual(
            read.map((partitions) => finishedKeys(layout, partitions)),
          );
        }
      }
    },
  );

  test.each(Object.entries({ ...FINE, LONG_KEYS, FLOATS }))(
    'rows and Arrow tables can be declared: %s',
    async (_, layout) => {
      const [rows, declared] = [rowsIn(layout), { clusteredBy: 'k' }];
      const sources: Edf<object>[] = [
        fromRows(rows, declared),
        fromArrow(tableFromJSON(rows), declared),
      ];
      for (const [seed, source] of sources.entries()) {
        const states = await statesOf(perKey(source), {
          scheduler,
          seed,
          order: 'random',
          partitionRows: 4,
        });
        expectOnlyExactRows(states, expectedPerKey(layout));
        expect(states[states.length - 2].numRows).toBeGreaterThan(0);
      }
    },
  );

  test.each(cases)(
    'two aggregates in a row stream, also with states dropped between: %s',
    async (name, layout, declared) => {
      const file = readParquet(fileOf(workspace, name, layout), declared);
      const second = aggregate(
        { total: col('v').mul(col('n')).sum(), n: col('n').sum(), kinds: rowCount() },
        { by: ['k'] },
      );
      for (const seed of SEEDS) {
        const options = { scheduler, seed, order: 'random', pace: 0 } as const;
        const first = file.pipe(
          aggregate({ n: rowCount() }, { by: ['v', 'k'] }),
          withOptions(options),
        );
        for (const input of [first, first.pipe(filter((state, i) => state.isFinal || i % 2 === 1))])
          expectOnlyExactRows(await statesOf(input.pipe(second), options), expectedPerKey(layout));
      }
    },
  );

  test('no group waits for a partition that is skipped', async () => {
    const query = perKey(
      readParquet(fileOf(workspace, 'skipped', STRADDLING)).pipe(
        where(col('part').isIn([1, 3, 5])),
      ),
    );
    const states = await statesOf(query, { scheduler });
    expect(states.map((state) => state.numRows)).toEqual([3, 6, 10]);
  });

  test('split row groups stream if declared, and are right either way', async () => {
    const file = fileOf(workspace, 'split', STRADDLING);
    const options = { scheduler, order: 'random', partitionRows: 2 } as const;
    const expected = expectedPerKey(STRADDLING);
    expectOnlyExactRows(
      await statesOf(perKey(readParquet(file, { clusteredBy: 'k' })), options),
      expected,
    );
    expectRows(await rowsOf(perKey(readParquet(file)), options), expected, false);
  });

  test.each([
    ['bigint', '9007199254740000 + i // 3'],
    ['decimal', '((i // 3 - 900) * 0.01)::DECIMAL(12, 2)'],
    ['wide decimal', '(i // 3 + 10000000000000000000000)::DECIMAL(38, 2)'],
    ['date', "DATE '1969-01-01' + (i // 3)::INT"],
    ['timestamp', "(TIMESTAMP '2020-01-01' + to_seconds(i // 3))::TIMESTAMP_NS"],
    ['boolean', 'i > 3000'],
    ['long text', "repeat('x', 300) || lpad((i // 3)::TEXT, 6, '0')"],
  ])('a %s can be the key', async (name, key) => {
    const file = await workspace.duckDbFile(
      `${name}.parquet`,
      `SELECT ${key} AS k, (i % 5)::INT AS v FROM range(6200) t(i)`,
      'ROW_GROUP_SIZE 2048',
    );
    const expected = await workspace.query(
      `SELECT count(*) AS groups, max(n) AS most, sum(n) AS n FROM (SELECT count(*) AS n FROM ${sqlString(file)} GROUP BY k)`,
    );
    const summary = aggregate({ groups: rowCount(), most: col('n').max(), n: col('n').sum() });
    for (const declared of [{}, { clusteredBy: 'k' }])
      expectRows(
        await rowsOf(perKey(readParquet(file, declared)).pipe(summary), {
          scheduler,
          order: 'random',
        }),
        expected,
      );
  });
});

test('a declared key may be null throughout', async () => {
  const layout = [[null, null, null, null]];
  const source = fromRows(rowsIn(layout), { clusteredBy: 'k' });
  expectRows(await rowsOf(perKey(source), { partitionRows: 2 }), expectedPerKey(layout));
});

test('the values of finished groups are constants, with intervals of no width', async () => {
  const [first] = await statesOf(perKey(readParquet(fileOf(workspace, 'exact', STRADDLING))));
  expect(first.schema.map(({ role }) => role)).toEqual(Array(4).fill('constant'));
  expect(first.intervals()[0]).toMatchObject({ n: [2, 2], total: [1, 1] });
});

test('the states of finished groups are let go while the run goes on', async () => {
  const made: WeakRef<object>[] = [];
  const tracked = defineAggregate({
    init: () => {
      const state = { n: 0 };
      made.push(new WeakRef(state));
      return state;
    },
    update: (state, value: number) => ((state.n += value), state),
    merge: (state, other) => ((state.n += other.n), state),
    estimate: ({ n }) => n,
  });
  const rows = Array.from({ length: 6000 }, (_, i) => ({ k: Math.floor(i / 3), v: 1 }));
  const query = fromRows(rows, { clusteredBy: 'k' }).pipe(
    aggregate({ n: tracked(col('v')) }, { by: ['k'] }),
    where(col('n').gt(3)),
    withOptions({ scheduler: inlineScheduler, partitionRows: 100, pace: 0 }),
  );
  const alive = await new Promise<number>((resolve) => {
    query.subscribe(({ progress }) => {
      if (progress !== 59 / 60) return;
      collectGarbage();
      resolve(made.slice(0, 1500).filter((state) => state.deref()).length);
    });
  });
  await turns();
  expect(alive).toBeLessThan(100);
});

describe('explain', () => {
  const firstLine = async (edf: Edf<object>): Promise<string> =>
    (await explain(edf)).split('\n')[0];

  test('says why an aggregate streams, and tracks a renamed key', async () => {
    const file = readParquet(fileOf(workspace, 'explained', STRADDLING));
    expect(
      await firstLine(file.pipe(aggregate({ n: rowCount() }, { by: [{ id: col('k') }] }))),
    ).toMatch(/\(streams: the input is clustered by id, .*; key id; clustered by id\)$/);
  });

  test.each([
    ['a key that spans many partitions', LONG_KEYS, col('k')],
    ['a computed key', STRADDLING, col('k').mul(0)],
  ])('says that it revises for %s', async (name, layout, id) => {
    const file = readParquet(fileOf(workspace, name, layout));
    expect(await firstLine(file.pipe(aggregate({ n: rowCount() }, { by: [{ id }] })))).toMatch(
      /\(revises: any partition may add to any group; key id; estimates n\)$/,
    );
  });

  test('tells a filter on exact groups from one on estimates', async () => {
    const filtered = (layout: Layout): Promise<string> =>
      firstLine(
        perKey(readParquet(fileOf(workspace, `filtered ${layout[0]}`, layout))).pipe(
          where(col('n').gt(1)),
        ),
      );
    expect(await filtered(STRADDLING)).toContain('(streams: each row is settled');
    expect(await filtered(LONG_KEYS)).toContain('(revises: a row may pass on one estimate');
  });
});
