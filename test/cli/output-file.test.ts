import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from '@jest/globals';
import { FakeTerminal } from '../../packages/cli/test/fake-terminal.js';
import { emptyFolder, textOf } from '../sinks/support.js';
import { sqlString, useWorkspace } from '../sources/support.js';
import { ballpark, COMMAND, endlessSales, launch, start, type Running } from './support.js';

const hasScript = String(spawnSync('script', ['--version']).stdout).includes('util-linux');
const workspace = await useWorkspace();
const SMALL = `SELECT 1 AS n, '=A1' AS text`;
const ENDLESS = await endlessSales(workspace);
const ENDLESS_ROWS = `SELECT * FROM '${workspace.path('endless')}' WHERE amount < 20`;

function shell(line: string, env: NodeJS.ProcessEnv): Running {
  return launch('sh', ['-c', line], { NODE: process.execPath, COMMAND, ...env });
}

it('takes the format from the name, and sums up on standard error', async () => {
  const path = workspace.path('a.parquet');
  const { code, stdout, stderr } = await ballpark(SMALL, '-o', path);
  expect([code, stdout]).toEqual([0, '']);
  expect(stderr).toMatch(/^Wrote 1 row \(\d+ bytes\) to ".*a\.parquet" in [\d.]+ s\.\n$/);
  expect(await workspace.query(`FROM ${sqlString(path)}`)).toEqual([{ n: 1, text: '=A1' }]);
});

it.each([
  ['a.csv', [], "n,text\n1,'=A1\n"],
  ['a.tsv', ['--keep-formulas', '--within', '1h'], 'n\ttext\n1\t=A1\n'],
  ['a.json', ['-f', 'ndjson'], '{"n":1,"text":"=A1"}\n'],
  ['a.data', ['-f', 'arrow'], 'ARROW1'],
])('writes %s with %j', async (name, flags, opening) => {
  expect((await ballpark(SMALL, '--output', workspace.path(name), ...flags)).code).toBe(0);
  expect(readFileSync(workspace.path(name), 'latin1').slice(0, opening.length)).toBe(opening);
});

it.each([
  [[SMALL, '-o', 'a.xlsx'], 'does not tell its format'],
  [[SMALL, '-o', 'a.csv', '-f', 'table'], '--format with --output takes'],
  [[SMALL, '-f', 'parquet'], 'needs --output'],
  [[SMALL, '-o', 'a.csv', '--states'], 'cannot go with --states'],
  [[SMALL, '-o', 'a.csv', '--until-error', '1%'], 'cannot go with --until-error'],
  [[SMALL, '-o', 'http://me:secret@127.0.0.1/a'], '--output takes a local file, not a URL.'],
  [['describe', 'a.parquet', '-o', 'a.csv'], 'not for describe'],
])('refuses %j', async (args, words) => {
  expect(await ballpark(...args)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(words),
  });
});

it('writes nothing with --explain, or when --within runs out', async () => {
  const folder = emptyFolder(workspace);
  const output = ['-o', join(folder, 'a.csv')];
  expect(await ballpark(SMALL, '--explain', ...output)).toMatchObject({ code: 0, stderr: '' });
  expect(await ballpark(ENDLESS, '--within', '300ms', ...output)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/longer than 0.30 s, so .* was not written/),
  });
  expect(readdirSync(folder)).toEqual([]);
});

it.each([
  ['SIGINT', 130],
  ['SIGTERM', null],
] as const)('keeps the old file, and no other, after %s', async (signal, code) => {
  const folder = emptyFolder(workspace);
  writeFileSync(join(folder, 'a.csv'), 'old');
  const { child, ending } = start(ENDLESS_ROWS, '-o', join(folder, 'a.csv'));
  const hasBegun = (): boolean =>
    readdirSync(folder).some((name) => statSync(join(folder, name)).size > 1000);
  while (!hasBegun() && child.exitCode === null) await sleep(10);
  child.kill(signal);
  expect((await ending).code).toBe(code);
  expect([readdirSync(folder), textOf(join(folder, 'a.csv'))]).toEqual([['a.csv'], 'old']);
});

(process.platform === 'linux' ? describe : describe.skip)('on Linux', () => {
  it('names the cause when the file can grow no more', async () => {
    const folder = emptyFolder(workspace);
    const line = 'trap "" XFSZ; ulimit -f 100; exec "$NODE" "$COMMAND" "$SQL" -o "$FILE"';
    const { ending } = shell(line, { SQL: ENDLESS_ROWS, FILE: join(folder, 'a.csv') });
    expect(await ending).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/Cannot write ".*a\.csv": file too large/),
    });
    expect(readdirSync(folder)).toEqual([]);
  });

  it('writes to standard output and to a named pipe, and replaces neither', async () => {
    const [FILE, PIPE] = [workspace.write('log', 'before\n'), workspace.path('pipe')];
    const run = '"$NODE" "$COMMAND" "SELECT 1 AS n" -f csv -o';
    const line = `${run} /dev/stdout >> "$FILE"; mkfifo "$PIPE"; ${run} "$PIPE" & cat "$PIPE"; wait`;
    expect((await shell(line, { FILE, PIPE }).ending).stdout).toBe('n\n1\n');
    expect([textOf(FILE), statSync(PIPE).isFIFO()]).toEqual(['before\nn\n1\n', true]);
  });
});

(hasScript ? it : it.skip)('shows progress on a terminal, and takes it away', async () => {
  const words = { NODE: process.execPath, COMMAND, SQL: ENDLESS, FILE: workspace.path('t.csv') };
  const line = 'stty cols 80 rows 24 -echo; exec "$NODE" "$COMMAND" "$SQL" -o "$FILE"';
  const env = { ...words, SHELL: '/bin/sh', TERM: 'xterm' };
  const { child, ending, printed } = launch('script', ['-qec', line, '/dev/null'], env);
  await printed(/% read/);
  child.stdin.write('\x03');
  const terminal = new FakeTerminal(200, 24);
  terminal.write((await ending).stdout);
  expect(terminal.screen.join('\n')).toMatch(
    /^ballpark: The query was interrupted, so .* was not written\.\s*$/,
  );
});
