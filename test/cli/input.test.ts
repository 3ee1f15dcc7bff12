import { readFileSync, mkdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from '@jest/globals';
import { tableFromArrays, tableToIPC } from 'apache-arrow';
import { useWorkspace } from '../sources/support.js';
import { ballpark, COMMAND, launch, start, withInput } from './support.js';

const workspace = await useWorkspace();
const CSV = 'a,b\n1,x\n2,y\n';
const LINES = '{"a":1,"b":"x"}\n{"a":2,"b":"y"}\n';
const FORMS: [name: string, contents: string | Uint8Array][] = [
  ['t.csv', CSV],
  ['t.TSV', CSV.replaceAll(',', '\t')],
  ['t.csv.gz', gzipSync(CSV)],
  ['t.jsonl', LINES],
  ['t.json', Buffer.from(`\ufeff[${LINES.replace('\n', ',')}]`, 'utf16le')],
  ['t.arrow', tableToIPC(tableFromArrays({ a: Int32Array.of(1, 2), b: ['x', 'y'] }))],
  [
    't.parquet',
    readFileSync(await workspace.duckDbFile('p', `FROM (VALUES (1, 'x'), (2, 'y')) t(a, b)`)),
  ],
];
const SAME = { code: 0, stdout: CSV, stderr: '' };
const shell = (script: string, ...args: string[]) =>
  launch('bash', ['-c', script, process.execPath, COMMAND, ...args]).ending;

describe('the format', () => {
  test.each(FORMS)(
    'is told by the name, by the files of a folder, and in a pipe: %s',
    async (name, contents) => {
      mkdirSync(workspace.path(name.replaceAll('.', '-')));
      const folder = workspace.path(name.replaceAll('.', '-'));
      const path = workspace.write(`${name.replaceAll('.', '-')}/${name}`, contents);
      expect(await ballpark('-f', 'csv', `FROM '${path}'`)).toEqual(SAME);
      expect(await ballpark('-f', 'csv', `FROM '${folder}'`)).toEqual(SAME);
      expect(await withInput(contents, '-f', 'csv', `FROM '-'`)).toEqual(SAME);
    },
  );

  test.each([
    [`// exported\n${LINES}`, 'a,b'],
    ['[[1, 2], [3, 4]]', 'json'],
    ['[id],[name]\n1,x\n', '[id],[name]'],
  ])('of %j in a pipe gives the columns %s', async (contents, names) => {
    const { stdout } = await withInput(contents, '-f', 'csv', `FROM '-'`);
    expect(stdout.split('\n')[0]).toBe(names);
  });

  test('is told by the contents, or by --input-format', async () => {
    expect(await ballpark('-f', 'csv', `FROM '${workspace.write('t.log', LINES)}'`)).toEqual(SAME);
    expect(
      await ballpark(
        '-f',
        'csv',
        '--input-format',
        'json',
        `FROM '${workspace.write('wrong.csv', LINES)}'`,
      ),
    ).toEqual(SAME);
  });
});

describe('standard input', () => {
  const large = `id,value\n${'1,2\n'.repeat(400_000)}1,0.5\n`;

  test('may be read twice, and start again', async () => {
    const text =
      'SELECT count(*) AS n, sum(value) AS total FROM t WHERE value < (SELECT max(value) FROM t)';
    const { stdout, stderr } = await withInput(large, '-f', 'csv', '-t', 't=-', text);
    expect([stdout, stderr]).toEqual([
      'n,total\n1,0.5\n',
      expect.stringMatching(/^Warning: .*widened.*\n$/),
    ]);
  });

  test('is copied to a file once it is large', async () => {
    const script = `{ echo a,b; yes "1,${'x'.repeat(200)}" | head -200000; echo 0.5,y; } | "$0" "$1" -f csv "SELECT sum(a) AS a FROM '-'"`;
    expect((await shell(script)).stdout).toBe('a\n200000.5\n');
  });

  test('has no progress, and says that it comes in order', async () => {
    const { stdout, stderr } = await withInput(large, '--states', `SELECT count(*) AS n FROM '-'`);
    const states = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect([states[0].progress, states.at(-1).rows]).toEqual([null, [{ n: 400_001 }]]);
    expect(stderr).toContain('can only be read in order');
  });

  test('need not end, for a limit', async () => {
    const { child, ending } = start('-f', 'csv', `FROM '-' LIMIT 1`);
    child.stdin.on('error', () => undefined).write(large.repeat(2));
    expect(await ending).toEqual({ code: 0, stdout: 'id,value\n1,2\n', stderr: '' });
  });

  test('may be a file, the rest of one, or a named pipe', async () => {
    const [whole, rest] = [workspace.write('whole', CSV), workspace.write('rest', `0,z\n${CSV}`)];
    expect(await shell(`"$0" "$1" -f csv "FROM '-'" < "$2"`, whole)).toEqual(SAME);
    expect(await shell(`{ read -r line; "$0" "$1" -f csv "FROM '-'"; } < "$2"`, rest)).toEqual(
      SAME,
    );
    expect(await shell(`"$0" "$1" -f csv -t t=<(cat "$2") "FROM t"`, whole)).toEqual(SAME);
  });

  test('cannot hold the SQL as well', async () => {
    expect((await withInput(`FROM '-'`)).stderr).toContain('both the SQL and a table');
  });
});

describe('flags', () => {
  test('replace what is detected', async () => {
    const path = workspace.write('flags.csv', 'title\n007\t1.234\t03/04/2021\t?\nbroken\n');
    const flags =
      '--separator tab --skip-lines 1 --header false --columns a,b,c,d --type a=int32 --decimal-mark , --date-format c=%d/%m/%Y --null ? --skip-malformed';
    const { stdout, stderr } = await ballpark(
      '-f',
      'ndjson',
      ...flags.split(' '),
      `FROM '${path}'`,
    );
    expect(JSON.parse(stdout)).toEqual({ a: 7, b: 1234, c: '2021-04-03', d: null });
    expect(stderr).toContain('Skipped 1 malformed row');
  });

  test('are what messages name', async () => {
    const { code, stderr } = await withInput('day\n03/04/2021\n', `FROM '-'`);
    expect([code, stderr]).toEqual([1, expect.stringContaining('Set --date-format')]);
  });

  test('--type need not fit every file', async () => {
    const [left, right] = [
      workspace.write('left.csv', CSV),
      workspace.write('right.csv', 'a,zip\n1,10115\n'),
    ];
    const { stdout, stderr } = await ballpark(
      '-f',
      'ndjson',
      '--type',
      'zip=string',
      `SELECT zip FROM '${left}' JOIN '${right}' USING (a)`,
    );
    expect([stdout, stderr]).toEqual([
      '{"zip":"10115"}\n',
      expect.stringContaining('has no column "zip" for --type'),
    ]);
  });

  test.each([
    ['--header', 'maybe'],
    ['--type', 'zip'],
    ['--input-format', 'xml'],
    ['--http-header', 'secret'],
    ['--header', 'Authorization: Bearer secret'],
    ['--table', 'http://me:secret@127.0.0.1/a.csv?sig=secret'],
  ])('%s %s is wrong usage', async (flag, value) => {
    const { code, stderr } = await ballpark(flag, value, 'SELECT 1');
    expect([code, stderr.includes(flag), stderr.includes('secret')]).toEqual([2, true, false]);
  });
});

test.each([
  [['--http-header', 'Authorization:', 'Bearer', 'secret', 'SELECT 1']],
  [['SELECT 1', 'http://me:secret@127.0.0.1/a.csv?sig=secret']],
])('a secret in stray arguments is not repeated: %j', async (args) => {
  const { code, stderr } = await ballpark(...args);
  expect([code, stderr.includes('secret')]).toEqual([2, false]);
});

test('describe counts the rows of text, and sees all of its types', async () => {
  const path = workspace.write('described.csv', `a\n${'1\n'.repeat(200_000)}0.5\n`);
  expect((await ballpark('describe', '-f', 'csv', path)).stdout).toBe(
    'name,type,rows\na,float64,200001\n',
  );
});
