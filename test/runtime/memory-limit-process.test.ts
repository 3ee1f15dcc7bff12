import { expect, it } from '@jest/globals';
import { launch } from '../cli/support.js';
import { useWorkspace } from '../sources/support.js';
import { ROOT } from '../support/program.js';

const MB = 1e6;
const workspace = await useWorkspace();
const path = await workspace.duckDbFile(
  'rows.parquet',
  `SELECT (hash(range) >> 20)::BIGINT AS id, range % 10 AS shop, 'note ' || range AS note,
     [range::VARCHAR] AS tags, (range::HUGEINT << 70)::DECIMAL(38, 0) AS huge FROM range(6000000)`,
  'ROW_GROUP_SIZE 61440',
);

/** Runs statements in a process of their own, and gives what they return. */
async function resultOf<Result>(body: string, ...flags: string[]): Promise<Result> {
  const program = `
    import * as ballpark from ${JSON.stringify(`${ROOT}dist/index.js`)};
    const { finalState, inlineScheduler, readParquet, sql, withOptions } = ballpark;
    const t = readParquet(${JSON.stringify(path)});
    const limited = (text, options) => sql(text, { tables: { t } })
      .pipe(withOptions({ scheduler: inlineScheduler, pace: Infinity, ...options }));
    const outcomeOf = (edf) =>
      finalState(edf).then(({ numRows }) => numRows, ({ code, message }) => code + ': ' + message);
    const run = (text, options) => outcomeOf(limited(text, options));
    console.log(JSON.stringify(await (async () => { ${body} })()));`;
  const args = [...flags, '--input-type=module', '-e', program];
  const { code, stdout, stderr } = await launch(process.execPath, args).ending;
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return JSON.parse(stdout) as Result;
}

it.each([
  'SELECT id, count(*), max(note) FROM t GROUP BY id',
  'SELECT count(DISTINCT note) FROM t GROUP BY shop',
  'SELECT max(b.note) FROM t a JOIN t b USING (id)',
  'SELECT id, note FROM t ORDER BY id',
  'SELECT note, rank() OVER (PARTITION BY shop ORDER BY id) FROM t',
  'SELECT tags FROM t',
  'SELECT huge FROM t',
])('the process has grown by 0.5 to 3 times the limit when it ends %s', async (text) => {
  const [outcome, grown] = await resultOf<[string, number]>(`
    await run('SELECT max(note), max(id) FROM t');
    const before = process.memoryUsage.rss();
    const outcome = await run(${JSON.stringify(text)}, { memoryLimit: ${200 * MB} });
    return [outcome, 1024 * process.resourceUsage().maxRSS - before];`);
  expect(outcome).toMatch(/^MEMORY_LIMIT/);
  expect(grown / (200 * MB)).toBeGreaterThan(0.5);
  expect(grown / (200 * MB)).toBeLessThan(3);
});

const SMALL_HEAP = '--max-old-space-size=256';

it.each([
  'SELECT tags FROM t',
  'SELECT huge, huge + 1 FROM t',
  'SELECT id, sum(huge) FROM t GROUP BY id',
  'SELECT list(note) FROM t GROUP BY shop',
])('a full heap does not end the process: %s', async (text) => {
  const body = `return [await run(${JSON.stringify(text)}), await run('SELECT tags FROM t LIMIT 100000')];`;
  expect(await resultOf(body, SMALL_HEAP)).toEqual([
    expect.stringMatching(/^MEMORY_LIMIT: .* JavaScript heap, .* --max-old-space-size\.$/),
    100_000,
  ]);
});

it('queries share the heap, and a small one carries on', async () => {
  const body = `
    const large = Array.from({ length: 6 }, () => run('SELECT tags FROM t'));
    return Promise.all([run('SELECT shop, max(note) FROM t GROUP BY shop'), ...large]);`;
  expect(await resultOf(body, SMALL_HEAP)).toEqual([
    10,
    ...Array.from({ length: 6 }, () => expect.stringMatching(/^MEMORY_LIMIT/)),
  ]);
});

it("the default is a third of a container's memory", async () => {
  const body = `process.constrainedMemory = () => ${60 * MB}; return run('SELECT note FROM t');`;
  expect(await resultOf(body)).toContain('memory limit of 20.0 MB');
});

it.each([undefined, Infinity])(
  'a refused allocation names the operator (limit %p)',
  async (limit) => {
    const body = `
    globalThis.SharedArrayBuffer = function () { return new ArrayBuffer(2 ** 52); };
    return run('SELECT count(*) FROM t a JOIN (FROM t LIMIT 9) b USING (id)', { memoryLimit: ${limit} });`;
    expect(await resultOf(body)).toMatch(
      /^MEMORY_LIMIT: The system refused more memory for the inner join on /,
    );
  },
);

it('the rows that a join table was built from are freed while it is probed', async () => {
  const body = `
    const edf = limited('SELECT count(*) FROM t WHERE shop IN (SELECT length(note) FROM t)', { pace: 0, optimizer: 'keepJoins' });
    const held = () => (gc(), gc(), process.memoryUsage().arrayBuffers);
    await run('SELECT max(note) FROM t');
    const before = held();
    return new Promise((resolve) => {
      let states = 0;
      edf.subscribe(() => ++states === 5 && resolve(held() - before));
    });`;
  // They take 24 MB or more.
  expect(await resultOf(body, '--expose-gc')).toBeLessThan(10 * MB);
});
