import { expect, it } from '@jest/globals';
import { outputOf } from '../../../test/support/program.js';

const MODULE = new URL('faulty-functions.mjs', import.meta.url).href;

const PRELUDE = `
  import { setFlagsFromString } from 'node:v8';
  import { aggregate, col, finalState, fromRows, mapPartitions, withOptions, workerPool } from 'ballpark';

  setFlagsFromString('--max-old-space-size=64');
  const threads = [];
  process.on('worker', (thread) => threads.push(thread));
  const alive = () => threads.filter((thread) => thread.threadId !== -1).length;
  const print = (...values) => console.log(JSON.stringify(values));

  const query = (scheduler, name, partitionRows = 25) => {
    const numbers = fromRows(Array.from({ length: 1000 }, (_, x) => ({ x })));
    const mapped = name ? numbers.pipe(mapPartitions({ module: '${MODULE}', export: name })) : numbers;
    return mapped.pipe(aggregate({ sum: col('x').sum() }), withOptions({ scheduler, partitionRows }));
  };
  const outcome = (...args) =>
    finalState(query(...args)).then((state) => state.rows()[0].sum, ({ code, message }) => code + ' ' + message);
`;
const SUM = 499500;

const run = (program: string): Promise<unknown> => outputOf(PRELUDE + program);

it.each([
  ['exits', 1, /^WORKER_FAILED .* 3 tries .*code: 3\. The task calls ".*faulty-functions.mjs"\.$/],
  ['exits', 2, /^WORKER_FAILED .*code: 3/],
  ['exitsLater', 1, /^WORKER_FAILED .*code: 3/],
  ['fillsHeap', 1, /^WORKER_FAILED .*out of memory/],
  ['throwsSoon', 2, /^FUNCTION_FAILED .*uncaught error: late/],
  ['throwsBareLater', 1, /^FUNCTION_FAILED .*uncaught error: an object/],
  ['rejects', 1, /^FUNCTION_FAILED .*uncaught error: unheard/],
  ['throwsUnclonable', 1, /^FUNCTION_FAILED .*failed: odd/],
])('a module that %s fails only its own query, in a pool of %i', async (name, size, error) => {
  const output = await run(`
    const pool = workerPool({ size: ${size} });
    const together = await Promise.all([undefined, '${name}', 'harmless'].map((name) => outcome(pool, name)));
    const later = await outcome(pool, 'harmless');
    await pool.close();
    print(...together, later, alive());
  `);
  expect(output).toEqual([SUM, expect.stringMatching(error), SUM, SUM, 0]);
});

it('an error that comes long after its task fails its query, and spares the thread', async () => {
  const output = await run(`
    const pool = workerPool({ size: 1 });
    print(...(await Promise.all(['throwsLater', 'harmless'].map((name) => outcome(pool, name, 1)))), threads.length);
  `);
  expect(output).toEqual([expect.stringMatching(/^FUNCTION_FAILED .*late/), SUM, 1]);
});

it("a promise that a query's only task leaves rejected fails it", async () => {
  const output = await run(`print(await outcome(workerPool(), 'rejects', 1000));`);
  expect(output).toEqual([expect.stringMatching(/^FUNCTION_FAILED .*unheard/)]);
});

it('a task is tried three times, and no more', async () => {
  const output = await run(`
    await outcome(workerPool({ size: 1 }), 'exits', 1000);
    print(threads.length);
  `);
  expect(output).toEqual([3]);
});

it('a task that killed its thread once is counted once', async () => {
  const output = await run(`
    const [{ mkdtempSync, rmSync }, { tmpdir }] = [await import('node:fs'), await import('node:os')];
    const folder = mkdtempSync(tmpdir() + '/ballpark-');
    process.env.MARK = folder + '/mark';
    print(await outcome(workerPool({ size: 1 }), 'exitsOnce'), threads.length > 1);
    rmSync(folder, { recursive: true });
  `);
  expect(output).toEqual([SUM, true]);
});

it('a cancelled task is not tried again, and close() waits for one that is', async () => {
  const output = await run(`
    const pool = workerPool({ size: 1 });
    const subscription = query(pool, 'exits', 1000).subscribe();
    await new Promise((resolve) =>
      process.once('worker', (thread) => thread.prependOnceListener('exit', () => resolve(subscription.unsubscribe()))),
    );
    await pool.close();
    const started = threads.length;
    const failed = outcome(pool, 'exits', 1000);
    await new Promise((resolve) => process.on('worker', () => threads.length === 3 && resolve()));
    await pool.close();
    print(started, threads.length, alive(), await failed);
  `);
  expect(output).toEqual([1, 4, 0, expect.stringMatching(/^WORKER_FAILED/)]);
});
