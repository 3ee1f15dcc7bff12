import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from '@jest/globals';
import { useWorkspace } from '../sources/support.js';
import { ballpark, endlessSales, start, type Ending } from './support.js';

const workspace = await useWorkspace();
const ENDLESS = await endlessSales(workspace);
const STOPPED = /^Partial estimate: stopped after .* read\./m;
const INTERRUPTED = /^Partial estimate: interrupted after .* read\./m;

/** A pipe shows no sign of the first estimate, so this waits longer until there has been one. */
async function interrupted(args: string[], afterMs = 1000): Promise<Ending> {
  const { child, ending } = start(...args);
  await sleep(afterMs);
  child.kill('SIGINT');
  const ended = await ending;
  return ended.stdout === '' && afterMs < 10_000 ? interrupted(args, 2 * afterMs) : ended;
}

it('marks a table that --until-error stopped', async () => {
  const { code, stdout, stderr } = await ballpark('--until-error', '5%', ENDLESS);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(stdout).toMatch(/^ +0 +[\d.]+B ± \d/m);
  expect(stdout).toMatch(STOPPED);
});

it('marks JSON that --within stopped, and leaves it fit to parse', async () => {
  const { code, stdout, stderr } = await ballpark('--within', '100ms', '-f', 'json', ENDLESS);
  expect(code).toBe(0);
  expect(JSON.parse(stdout)).toHaveLength(3);
  expect(stderr).toMatch(STOPPED);
});

it('does not mark a run that ends before its limits', async () => {
  const count = `SELECT count(*) AS n FROM '${workspace.path('part.parquet')}'`;
  const ending = await ballpark('--within', '1m', '--until-error', '0.01', '-f', 'csv', count);
  expect(ending).toEqual({ code: 0, stdout: 'n\n2000000\n', stderr: '' });
});

it('draws its sample by the seed', async () => {
  const groups = await workspace.duckDbFile(
    'g.parquet',
    'FROM range(40960)',
    'ROW_GROUP_SIZE 2048',
  );
  const firstRows = async (seed: string): Promise<unknown> => {
    const sum = `SELECT sum("range") FROM '${groups}'`;
    const { stdout } = await ballpark('--states', '--seed', seed, sum);
    return JSON.parse(stdout.split('\n')[0]).rows;
  };
  const [once, again, other] = await Promise.all(['7', '7', '8'].map(firstRows));
  expect(again).toEqual(once);
  expect(other).not.toEqual(once);
});

it.each(['0', '2'])('prints the estimate on Ctrl-C in a pipe, with %s workers', async (workers) => {
  const { code, stdout, stderr } = await interrupted(['--workers', workers, '-f', 'json', ENDLESS]);
  expect(code).toBe(130);
  expect(JSON.parse(stdout)).toHaveLength(3);
  expect(stderr).toMatch(INTERRUPTED);
});

it('ends --states on Ctrl-C with whole lines, none of them final', async () => {
  const { child, ending, printed } = start('--states', ENDLESS);
  await printed(/\n/);
  child.kill('SIGINT');
  const { code, stdout, stderr } = await ending;
  const states = stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(code).toBe(130);
  expect(states.filter(({ isFinal }) => isFinal)).toEqual([]);
  expect(stderr).toMatch(INTERRUPTED);
});

it('ends on Ctrl-C while it waits for SQL', async () => {
  const { child, ending } = start();
  // More than a pipe holds, so the command is running once this has been written.
  await new Promise((resolve) => child.stdin.write(' '.repeat(1 << 21), resolve));
  child.kill('SIGINT');
  expect(await ending).toMatchObject({ code: 130, stdout: '' });
});

it('ends on Ctrl-C while its reader is stalled, and says that the output is cut', async () => {
  const all = `SELECT * FROM '${workspace.path('part.parquet')}'`;
  const { child, ending, printed } = start('-f', 'csv', all);
  await printed(/shop/);
  child.stdout.pause();
  child.kill('SIGINT');
  expect(await ending).toMatchObject({ code: 130, stderr: expect.stringMatching(/incomplete/) });
});
