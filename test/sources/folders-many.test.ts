import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, test } from '@jest/globals';
import {
  aggregate,
  col,
  explain,
  limit,
  readParquet,
  rowCount,
  select,
  sql,
  where,
  withOptions,
  type Edf,
} from 'ballpark';
import fc from 'fast-check';
import type { ColumnSource } from 'hyparquet-writer';
import { firstValueFrom, skip } from 'rxjs';
import { ROOT } from '../support/program.js';
import { spyScheduler } from '../support/spy-scheduler.js';
import {
  expectRows,
  failureOf,
  finalOf,
  rowsOf,
  sqlString,
  statesOf,
  useSchedulers,
  useWorkspace,
  valuesOf,
  type Row,
} from './support.js';

const { hyparquetFile, path, query } = await useWorkspace();
const schedulers = useSchedulers();

const FILES = 140;
// Neither among the evenly spread files, nor among the largest.
const UNSAMPLED = 2;
let folders = 0;

const range = (length: number): number[] => [...new Array(length).keys()];
const integers = (name: string, data: number[]): ColumnSource => ({ name, type: 'INT32', data });
const nameOf = (i: number): string => `${String(i).padStart(3, '0')}.parquet`;

function folderOf(
  columnsOf: (i: number) => ColumnSource[],
  rowGroupSize = 1000,
  within = (_: number): string => '.',
): string {
  const folder = `many${folders++}`;
  for (const i of range(FILES)) {
    mkdirSync(path(`${folder}/${within(i)}`), { recursive: true });
    hyparquetFile(`${folder}/${within(i)}/${nameOf(i)}`, {
      columnData: columnsOf(i),
      rowGroupSize,
      codec: 'UNCOMPRESSED',
    });
  }
  return path(folder);
}

/** Each file holds its number as `x`, but for one that is not in the sample. */
function folderWithOdd(odd: ColumnSource[], usual = (i: number) => [integers('x', [i])]): string {
  const padding = (i: number): ColumnSource => ({
    name: 'pad',
    type: 'STRING',
    data: [i < FILES - 4 ? '' : '.'.repeat(999)],
  });
  return folderOf((i) => [...(i === UNSAMPLED ? odd : usual(i)), padding(i)]);
}

const inDuckDb = (folder: string): string =>
  `read_parquet(${sqlString(`${folder}/**/*.parquet`)}, union_by_name = true)`;

describe('files of unequal size', () => {
  const sizeOf = (i: number): number =>
    i % 20 === 7 ? 0 : Math.round(1.05 ** ((i * 37) % FILES) * 3);
  let folder: string;
  beforeAll(() => {
    folder = folderOf(
      (i) => [
        integers(
          'id',
          range(sizeOf(i)).map((row) => i * 10_000 + row),
        ),
        integers(
          'x',
          range(sizeOf(i)).map((row) => i + (row % 7)),
        ),
      ],
      300,
      (i) => `k=${i % 5}`,
    );
  });

  describe.each(schedulers)('%s', (_, scheduler) => {
    test.each([
      'SELECT count(*) AS n FROM t',
      'SELECT k, sum(x) AS s, count(DISTINCT id) AS n FROM t GROUP BY k',
      'SELECT * FROM t WHERE id % 10000 BETWEEN 2290 AND 2310 AND k <> 1',
      'SELECT * FROM t WHERE id BETWEEN 1020290 AND 1020310',
      'SELECT count(*) AS n FROM t a JOIN t b USING (id) WHERE a.x < 50 AND b.k = 2',
      'SELECT sum(x) AS s FROM t WHERE id < 500000 UNION ALL SELECT sum(x) FROM t WHERE id > 1000000',
    ])('%s', async (text) => {
      const rows = await rowsOf(sql(text, { tables: { t: readParquet(folder) } }), {
        scheduler,
        order: 'random',
      });
      expectRows(rows, await query(`WITH t AS (FROM ${inDuckDb(folder)}) ${text}`), false);
    });
  });

  test('every row comes once and in order, however the files are split', async () => {
    const expected = (await query(`SELECT id FROM ${inDuckDb(folder)} ORDER BY k, id`))
      .map(({ id }) => id)
      .join();
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 60, max: 3000 }), async (partitionRows) => {
        expect(
          (await valuesOf(readParquet(folder).pipe(select('id')), { partitionRows })).join(),
        ).toBe(expected);
      }),
      { seed: 1, numRuns: 4 },
    );
  });

  test('intervals cover the answer, and progress only rises', async () => {
    const edf = readParquet<Row>(folder).pipe(aggregate({ n: rowCount(), s: col('x').sum() }));
    const states = await statesOf(edf, { order: 'random' });
    const progress = states.map((state) => state.progress as number);
    expect(progress).toEqual(progress.toSorted((a, b) => a - b));
    const [truth] = states[states.length - 1].rows();
    let covered = 0;
    for (const seed of range(25)) {
      const state = await firstValueFrom(
        edf.pipe(withOptions({ scheduler: schedulers[0][1], seed, pace: 0 }), skip(50)),
      );
      for (const name of ['n', 's'] as const) {
        const [low, high] = state.intervals()[0][name] ?? [NaN, NaN];
        covered += Number(low <= Number(truth[name]) && Number(truth[name]) <= high);
      }
    }
    expect(covered).toBeGreaterThanOrEqual(42);
  });

  (process.platform === 'win32' ? test.skip : test)(
    'fewer descriptors than files are enough',
    async () => {
      const program = `
      import { aggregate, finalState, readParquet, rowCount, withOptions, workerPool } from 'ballpark';
      const scheduler = workerPool({ size: 2 });
      for (const options of [{}, { clusteredBy: 'id' }]) {
        const edf = readParquet(process.argv[1], options).pipe(aggregate({ n: rowCount() }), withOptions({ scheduler }));
        console.log(String((await finalState(edf)).rows()[0].n));
      }`;
      const command = 'ulimit -n 100 && exec "$0" --input-type=module -e "$1" "$2"';
      const { stdout } = await promisify(execFile)(
        'sh',
        ['-c', command, process.execPath, program, folder],
        { cwd: ROOT },
      );
      const rows = range(FILES).reduce((sum, i) => sum + sizeOf(i), 0);
      expect(stdout).toBe(`${rows}\n${rows}\n`);
    },
    30_000,
  );
});

describe('a file outside the sample', () => {
  const WIDENED = expect.stringMatching(/schema .* widened/);

  test('is not opened before the first estimate, but fails the run if it is damaged', async () => {
    const folder = folderWithOdd([integers('x', [0])]);
    writeFileSync(`${folder}/${nameOf(UNSAMPLED)}`, 'not Parquet');
    const edf = readParquet<Row>(folder).pipe(aggregate({ n: rowCount() }));
    expect(
      (await firstValueFrom(edf.pipe(withOptions({ scheduler: schedulers[0][1] })))).isFinal,
    ).toBe(false);
    expect(await failureOf(edf)).toMatchObject({
      code: 'INVALID_FILE',
      message: expect.stringContaining(nameOf(UNSAMPLED)),
    });
  });

  test.each<[string, ColumnSource[]]>([
    ['a new column', [{ name: 'note', type: 'STRING', data: ['new'] }, integers('x', [UNSAMPLED])]],
    ['a wider type', [{ name: 'x', type: 'DOUBLE', data: [2.5] }]],
  ])('widens the schema with %s, whatever the seed', async (_, odd) => {
    const folder = folderWithOdd(odd);
    const expected = await query(`FROM ${inDuckDb(folder)}`);
    for (const seed of range(3)) {
      const states = await statesOf(readParquet(folder), {
        seed,
        order: 'random',
        scheduler: schedulers[seed % 2][1],
      });
      const last = states[states.length - 1];
      expectRows(last.rows(), expected, false);
      expect(last.schema.map(({ name }) => name)).toEqual(Object.keys(expected[0]));
      expect([last.warnings.at(-1), last.version > states[0].version]).toEqual([WIDENED, true]);
    }
  });

  test('may hold the column that a query names', async () => {
    const t = readParquet<Row>(folderWithOdd([integers('x', [0]), integers('late', [7])]));
    expect(await valuesOf(t.pipe(aggregate({ s: col('late').sum() })))).toEqual([7]);
    expect(await valuesOf(sql('SELECT max(LATE) FROM t', { tables: { t } }))).toEqual([7]);
    expect(await failureOf(t.pipe(select('latr')))).toMatchObject({
      code: 'UNKNOWN_COLUMN',
      message: expect.stringContaining('Did you mean "late"'),
    });
  });

  test('may give a type to a column that has none in the sample', async () => {
    const untyped = (): ColumnSource[] => [{ name: 'x', data: [null] }];
    const schema = (name: string, i: number): string =>
      hyparquetFile(name, {
        columnData: i === UNSAMPLED ? [integers('x', [7])] : untyped(),
        ...(i !== UNSAMPLED && {
          schema: [
            { name: 'root', num_children: 1 },
            {
              name: 'x',
              type: 'INT32',
              repetition_type: 'OPTIONAL',
              logical_type: { type: 'NULL' },
            },
          ],
          kvMetadata: [{ key: 'pad', value: '.'.repeat(99) }],
        }),
      });
    const t = readParquet<Row>(range(FILES).map((i) => schema(`untyped${i}.parquet`, i)));
    expect(await valuesOf(t.pipe(where(col('x').gt(5))))).toEqual([7]);
  });

  test('may lack a column, or have a narrower type, without a new start', async () => {
    const usual = (i: number): ColumnSource[] => [
      { name: 'x', type: 'DOUBLE', data: [i] },
      integers('y', [i]),
    ];
    const folder = folderWithOdd([integers('x', [UNSAMPLED])], usual);
    const state = await finalOf(readParquet(folder));
    expectRows(state.rows(), await query(`FROM ${inDuckDb(folder)}`));
    expect(state.warnings).toEqual([
      expect.stringMatching(/"x" is int32 in .*002\.parquet.* float64/),
    ]);
  });

  test('may clash with the others', async () => {
    const folder = folderWithOdd([{ name: 'x', type: 'STRING', data: ['two'] }]);
    expect(await failureOf(readParquet(folder))).toMatchObject({
      code: 'SCHEMA_MISMATCH',
      message: expect.stringContaining(nameOf(UNSAMPLED)),
    });
    expect(await valuesOf(readParquet(folder).pipe(limit(2)))).toEqual([0, 1]);
  });

  test('keeps the columns of its folders when the schema widens', async () => {
    const folder = folderOf(
      (i) => [integers(i === 9 ? 'y' : 'x', [i])],
      1000,
      (i) => `k=${i % 2}`,
    );
    const state = await finalOf(readParquet<Row>(folder).pipe(where(col('k').eq(1))));
    expectRows(state.rows(), await query(`FROM ${inDuckDb(folder)} WHERE k = 1`));
    expect(state.warnings).toEqual([WIDENED]);
  });

  test('has its row groups skipped by its own statistics', async () => {
    const folder = folderOf((i) => [integers('x', i < 6 ? range(18_000 - 100 * i) : [-1])], 9000);
    const file = `${folder}/${nameOf(4)}`;
    writeFileSync(file, readFileSync(file).fill(0xff, 4, 40));
    const upTo = (most: number): Edf<Row> =>
      readParquet<Row>(folder).pipe(
        where(col('x').between(0, most).not()),
        aggregate({ n: rowCount() }),
      );
    expect(await explain(upTo(8999))).toContain('140 of 145 partitions');
    expect(await valuesOf(upTo(8999))).toEqual([6 * 9000 - 1500 + FILES - 6]);
    expect((await failureOf(upTo(8998))).code).toBe('INVALID_FILE');
  });

  test('gets no task if a filter rules out most of the sample, and its footer too', async () => {
    const folder = folderOf(
      (i) => [integers('x', [i])],
      1000,
      (i) => `k=${i % 2}`,
    );
    const scheduler = spyScheduler();
    const edf = readParquet<Row>(folder).pipe(where(col('x').eq(9).and(col('k').eq(1))));
    const state = await finalOf(edf, { scheduler });
    expect([state.rows(), state.warnings, scheduler.tasks.started]).toEqual([
      [{ x: 9, k: 1 }],
      [],
      1,
    ]);
    expect(await explain(edf)).toContain('1 of 140 partitions');
  });
});
