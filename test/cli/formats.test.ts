import { existsSync } from 'node:fs';
import { expect, it } from '@jest/globals';
import { useWorkspace } from '../sources/support.js';
import { ballpark, COMMAND, launch, start } from './support.js';

const workspace = await useWorkspace();
const awkward = await workspace.duckDbFile(
  'awkward.parquet',
  `SELECT * FROM (VALUES
     ('東京', 9007199254740993, 1234567890123456789.10, '=A1'),
     ('', NULL, -0.5, NULL),
     ('a,' || chr(27) || '[0m', -7, NULL, 'x')
   ) AS t(name, "2", "__proto__", "a\x9b")`,
);
const AWKWARD = `SELECT * FROM '${awkward}'`;
const LARGE_ROWS = 200_000;
const large = await workspace.duckDbFile('large.parquet', `FROM range(${LARGE_ROWS}) AS t(id)`);
const LARGE = `SELECT id FROM '${large}' ORDER BY id`;

const OBJECTS = [
  '{"name":"東京","2":9007199254740993,"__proto__":1234567890123456789.10,"a\\u009b":"=A1"}',
  '{"name":"","2":null,"__proto__":-0.50,"a\\u009b":null}',
  '{"name":"a,\\u001b[0m","2":-7,"__proto__":null,"a\\u009b":"x"}',
];

it.each([
  [
    'table',
    [
      'name                        2               __proto__  a\\u009b',
      '───────────  ────────────────  ──────────────────────  ───────',
      '東京         9007199254740993  1234567890123456789.10  =A1',
      '                         NULL                   -0.50  NULL',
      'a,\\u001b[0m                -7                    NULL  x',
    ],
  ],
  [
    'csv',
    [
      'name,2,__proto__,a\x9b',
      "東京,9007199254740993,1234567890123456789.10,'=A1",
      '"",,-0.50,',
      '"a,\x1b[0m",-7,,x',
    ],
  ],
  ['json', ['[', OBJECTS.join(',\n'), ']']],
  ['ndjson', OBJECTS],
])('prints only the result, with every digit, as %s', async (format, lines) => {
  const stdout = `${lines.join('\n')}\n`;
  expect(await ballpark('--format', format, AWKWARD)).toEqual({ code: 0, stdout, stderr: '' });
});

it('keeps formulas when asked', async () => {
  expect((await ballpark('-f', 'csv', '--keep-formulas', AWKWARD)).stdout).toContain(',=A1\n');
});

it('prints an empty result so that it still parses', async () => {
  const none = `SELECT id FROM '${large}' WHERE id < 0`;
  expect((await ballpark('-f', 'json', none)).stdout).toBe('[]\n');
  expect((await ballpark('-f', 'csv', none)).stdout).toBe('id\n');
});

it('prints each state as a line, with the exact answer last', async () => {
  const { stdout, stderr } = await ballpark('--states', `SELECT sum(id) AS total FROM '${large}'`);
  const states = stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  const total = (LARGE_ROWS * (LARGE_ROWS - 1)) / 2;
  expect(states[0]).toMatchObject({ version: 1, isFinal: false, intervals: [{ total: null }] });
  expect(states.at(-1)).toEqual({
    version: states.length,
    progress: 1,
    isFinal: true,
    elapsedMs: expect.any(Number),
    rows: [{ total }],
    intervals: [{ total: [total, total] }],
  });
  expect(stderr).toBe('');
});

it('sends warnings to standard error', async () => {
  await workspace.duckDbFile('mixed-1.parquet', 'SELECT 1 AS x');
  await workspace.duckDbFile('mixed-2.parquet', 'SELECT 0.5::DOUBLE AS x');
  const sum = `SELECT sum(x) AS x FROM '${workspace.path('mixed-*.parquet')}'`;
  const { stdout, stderr } = await ballpark('-f', 'csv', sum);
  expect(stdout).toBe('x\n1.5\n');
  expect(stderr).toMatch(/^Warning: .*"x".*\n$/);
});

it('gives a slow reader all of a large result', async () => {
  const { child, ending, printed } = start('-f', 'ndjson', LARGE);
  await printed(/id/);
  child.stdout.pause();
  setTimeout(() => child.stdout.resume(), 300);
  const { code, stdout } = await ending;
  const lines = stdout.trimEnd().split('\n');
  expect([code, lines.length, lines.at(-1)]).toEqual([0, LARGE_ROWS, `{"id":${LARGE_ROWS - 1}}`]);
});

it.each(['--format=table', '--format=csv', '--states'])(
  'ends quietly when the pipe closes, with %s',
  async (flag) => {
    const { child, ending, printed } = start(flag, LARGE);
    await printed(/id/);
    child.stdout.destroy();
    expect(await ending).toMatchObject({ code: 0, stderr: '' });
  },
);

(existsSync('/dev/full') ? it : it.skip)('fails when the disk is full', async () => {
  const args = ['-c', '"$@" > /dev/full', 'sh', process.execPath, COMMAND, AWKWARD];
  const { code, stderr } = await launch('sh', args).ending;
  expect(code).toBe(1);
  expect(stderr).toMatch(/^ballpark: Could not write the result: .*no space.*\n$/);
});

it.each(['csv', 'table'])(
  "keeps a file's order in a %s, though it reads at random",
  async (format) => {
    const path = await workspace.duckDbFile(
      `${format}.parquet`,
      'FROM range(20480) AS t(id)',
      'ROW_GROUP_SIZE 2048',
    );
    const { stdout } = await ballpark('-f', format, `SELECT id FROM '${path}' WHERE id % 2048 = 0`);
    expect(stdout.match(/\d+/g)?.map(Number)).toEqual(
      Array.from({ length: 10 }, (_, i) => i * 2048),
    );
  },
);
