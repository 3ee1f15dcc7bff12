import { copyFileSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from '@jest/globals';
import { outputOf, ROOT } from '../../../test/support/program.js';

// Each program has to end by itself, so all of them also show that no thread keeps a process alive.
const PRELUDE = `
  import { firstValueFrom, tap } from 'rxjs';
  import { aggregate, BallparkError, col, finalState, fromRows, withOptions, workerPool } from 'ballpark';

  const threads = [];
  process.on('worker', (thread) => threads.push(thread));
  const alive = () => threads.filter((thread) => thread.threadId !== -1).length;
  const print = (...values) => console.log(JSON.stringify(values));

  const numbers = (length, scheduler) =>
    fromRows(Array.from({ length }, (_, x) => ({ x }))).pipe(
      withOptions({ scheduler, partitionRows: Math.ceil(length / 40), pace: 0 }),
    );
  const summed = (edf, value = col('x')) => edf.pipe(aggregate({ sum: value.sum() }));
  const answer = async (edf) => (await finalState(edf)).rows()[0].sum;
  const sumTo = (length, scheduler) => answer(summed(numbers(length, scheduler)));
`;

const run = (program: string): Promise<unknown> => outputOf(PRELUDE + program);

it('is the default for large inputs only, and is shared', async () => {
  const output = await run(`
    workerPool();
    await sumTo(1000);
    const before = threads.length;
    for (let i = 0; i < 3; i++) await sumTo(40000);
    print(before, threads.length > 0, threads.length <= workerPool().size);
  `);
  expect(output).toEqual([0, true, true]);
});

it('keeps the process alive for a query that nobody awaits, on new threads and on idle ones', async () => {
  const output = await run(`
    const query = summed(numbers(1000, workerPool({ size: 2 })));
    const sums = [];
    const start = () => query.subscribe((state) => state.isFinal && sums.push(state.rows()[0].sum));
    start();
    process.once('beforeExit', start);
    process.on('exit', () => print(...sums));
  `);
  expect(output).toEqual([499500, 499500]);
});

it('lets the process end after an unsubscribe, even while threads are starting', async () => {
  const output = await run(`
    const { isFinal } = await firstValueFrom(numbers(1000, workerPool({ size: 1 })));
    const subscription = numbers(1000, workerPool({ size: 2 })).subscribe();
    process.once('worker', () => (subscription.unsubscribe(), print(isFinal)));
  `);
  expect(output).toEqual([false]);
});

it("keeps an error's class, code and message across threads, and goes on working", async () => {
  const [pooled, inline, sum] = (await run(`
    const pool = workerPool({ size: 1 });
    const failure = (scheduler) =>
      answer(summed(numbers(1000, scheduler), col('x').cast('int8'))).catch((error) => [
        error instanceof BallparkError, error.code, error.message,
      ]);
    print(await failure(pool), await failure(), await sumTo(10, pool));
    await failure(pool);
  `)) as unknown[];
  expect(pooled).toEqual([true, 'INVALID_VALUE', expect.stringContaining('int8')]);
  expect([pooled, sum]).toEqual([inline, 45]);
});

it('gives tasks to exactly as many threads as its size, for concurrent queries', async () => {
  const output = await run(`
    const ports = new Set();
    const { postMessage } = MessagePort.prototype;
    MessagePort.prototype.postMessage = function (message, ...rest) {
      if (message?.task) ports.add(this);
      return postMessage.call(this, message, ...rest);
    };
    const pool = workerPool({ size: 3 });
    let sums;
    // The first queries can be over before the last thread has started.
    for (let i = 0; i < 200 && ports.size < 3; i++) {
      sums = await Promise.all([100, 200, 300, 400].map((length) => sumTo(length, pool)));
    }
    print(threads.length, ports.size, sums);
  `);
  expect(output).toEqual([3, 3, [4950, 19900, 44850, 79800]]);
});

it('ends its threads on close(), for every caller, and starts new ones on demand', async () => {
  const output = await run(`
    const pool = workerPool({ size: 1 });
    await pool.close();
    await sumTo(100, pool);
    const before = alive();
    pool.close();
    await pool.close();
    print(before, alive(), await sumTo(100, pool), alive());
  `);
  expect(output).toEqual([1, 0, 4950, 1]);
});

it('finishes a query that is running when it is closed', async () => {
  const output = await run(`
    const pool = workerPool({ size: 1 });
    const closings = [];
    process.once('worker', () => closings.push(pool.close()));
    const closeMidway = tap((state) => state.version === 20 && closings.push(pool.close()));
    const sum = await answer(summed(numbers(1000, pool)).pipe(closeMidway));
    await Promise.all([...closings, pool.close()]);
    print(sum, closings.length, alive());
  `);
  expect(output).toEqual([499500, 2, 0]);
});

it('finishes a query whose thread dies, at its start or later, and replaces the thread', async () => {
  const output = await run(`
    const query = summed(numbers(1000, workerPool({ size: 1 })));
    const endMidway = tap((state) => state.version === 2 && threads.forEach((each) => each.terminate()));
    process.once('worker', (thread) => thread.terminate());
    print(await answer(query), await answer(query.pipe(endMidway)), await answer(query), alive());
  `);
  expect(output).toEqual([499500, 499500, 499500, 1]);
});

it("says so if a bundler has left the worker's file behind", async () => {
  // Inside the project, so that the copy finds its dependencies.
  const folder = mkdtempSync(join(ROOT, 'build', 'bundled-'));
  try {
    const copy = join(folder, 'index.js');
    for (const name of readdirSync(join(ROOT, 'dist')))
      if (/^(index|chunk-.*)\.js$/.test(name))
        copyFileSync(join(ROOT, 'dist', name), join(folder, name));
    const output = await run(`
      const bundled = await import(${JSON.stringify(pathToFileURL(copy))});
      const scheduler = bundled.workerPool({ size: 2 });
      const query = bundled.fromRows([{ x: 1 }]).pipe(bundled.withOptions({ scheduler }));
      await finalState(query).catch((error) => print(error.code, error.message));
    `);
    expect(output).toEqual(['WORKER_FAILED', expect.stringMatching(/Cannot find .*worker\.js/)]);
  } finally {
    rmSync(folder, { recursive: true });
  }
});

it('gives the same states from bundles of tasks, and all those before a task that fails', async () => {
  const [isSame, states, code] = (await run(`
    const { inlineScheduler } = await import('ballpark');
    const seen = async (scheduler) => {
      const sums = [];
      const rest = numbers(1000, scheduler).pipe(withOptions({ partitionRows: 1, order: 'file' }));
      await summed(rest, col('x').div(5).cast('int8')).forEach((state) => sums.push(state.rows()[0].sum)).catch((error) => sums.push(error.code));
      return sums;
    };
    const [pooled, inline] = [await seen(workerPool({ size: 2 })), await seen(inlineScheduler)];
    print(String(pooled) === String(inline), pooled.length - 1, pooled.at(-1));
  `)) as unknown[];
  expect([isSame, states, code]).toEqual([true, 638, 'INVALID_VALUE']);
});
