import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from '@jest/globals';
import { useWorkspace } from '../sources/support.js';
import { ROOT } from '../support/program.js';
import { ballpark, COMMAND, launch, withInput } from './support.js';

const workspace = await useWorkspace();
const file = await workspace.duckDbFile(
  'k=v.parquet',
  "SELECT range AS id, 'a' AS s FROM range(3)",
);
const COUNT = `SELECT count(*) AS n FROM '${file}'`;
const THREE = { code: 0, stdout: 'n\n3\n', stderr: '' };

it('is the package’s bin, and prints its version', async () => {
  const { bin, version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const ending = await launch(join(ROOT, bin.ballpark), ['--version']).ending;
  expect(ending).toEqual({ code: 0, stdout: `${version}\n`, stderr: '' });
});

it('has help that fits 80 columns, and a page that has each of its flags', async () => {
  const { code, stdout } = await ballpark('--help');
  expect(code).toBe(0);
  expect(stdout.split('\n').filter((line) => line.length > 80)).toEqual([]);
  const page = readFileSync(join(ROOT, 'docs/cli.md'), 'utf8');
  const flags = stdout.match(/--[a-z-]+/g) ?? [];
  expect(flags).toContain('--until-error');
  expect(flags.filter((flag) => !page.includes(flag))).toEqual([]);
});

it('takes SQL that starts with a comment, or comes on standard input', async () => {
  expect(await ballpark(`-- format=json\n${COUNT}`, '-f', 'csv')).toEqual(THREE);
  expect(await withInput(`\ufeff${COUNT};\n`, '-fcsv')).toEqual(THREE);
  const utf16 = Buffer.from(`\ufeff${COUNT}`, 'utf16le');
  expect(await withInput(utf16, '--format=csv', '-')).toEqual(THREE);
  expect(await withInput(Buffer.from(utf16).swap16(), '-fcsv')).toEqual(THREE);
});

it.each(['latin1', 'utf16le'] as const)('refuses unmarked %s as SQL', async (encoding) => {
  const { code, stdout, stderr } = await withInput(Buffer.from("SELECT 'é'", encoding));
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  expect(stderr).toContain('must be SQL in UTF-8');
});

it.each(['~/k=v.parquet', '~/k=*.parquet'])('finds %s in the home folder', async (path) => {
  const args = [COMMAND, '-fcsv', `SELECT count(*) AS n FROM '${path}'`];
  const env = { HOME: dirname(file), USERPROFILE: dirname(file) };
  expect(await launch(process.execPath, args, env).ending).toEqual(THREE);
});

it("reads a folder's files whatever the case of their extension", async () => {
  const folder = workspace.path('upper');
  mkdirSync(folder);
  symlinkSync(file, join(folder, 'A.PARQUET'));
  const ending = await ballpark(`--table=t=${folder}`, '-fcsv', 'SELECT count(*) AS n FROM t');
  expect(ending).toEqual(THREE);
});

it('says in words why a file cannot be read', async () => {
  const loop = workspace.path('loop');
  symlinkSync(loop, loop);
  expect((await ballpark('describe', loop)).stderr).toMatch(/too many symbolic links.*\(ELOOP\)/);
});

it('suggests no name that is far from the one given', async () => {
  workspace.write('up', '');
  expect((await ballpark('describe', workspace.path('f'))).stderr).not.toContain('Did you mean');
  expect((await ballpark('--sql', COUNT)).stderr).not.toContain('Did you mean');
});

it('names tables, and opens only those that are used', async () => {
  const tables = ['-t', `a=${file}`, '--table', `b=${file}`, '-t', 'c=missing.csv'];
  const join = 'SELECT count(*) AS n FROM a JOIN b ON a.id = b.id';
  expect(await ballpark(...tables, '-f', 'csv', '--workers', '2', join)).toEqual(THREE);
});

it('explains a query', async () => {
  const { stdout } = await ballpark('--explain', '--within', '1.5s', COUNT);
  expect(stdout).toMatch(/^within 1500 ms.*aggregate.*scan ".*v\.parquet"/s);
});

it('describes a file', async () => {
  expect((await ballpark('describe', file)).stdout).toBe(
    'name  type\n────  ──────\nid    int64\ns     string\n2 columns, 3 rows\n',
  );
  expect(JSON.parse((await ballpark('describe', file, '-f', 'json')).stdout)).toEqual([
    { name: 'id', type: 'int64', rows: 3 },
    { name: 's', type: 'string', rows: 3 },
  ]);
});

it('describes a named table, in any case', async () => {
  expect((await ballpark('-t', `Sales=${file}`, 'describe', 'sales')).stdout).toContain('3 rows');
});

it('describes a file without reading its rows', async () => {
  const damaged = workspace.write('damaged.parquet', readFileSync(file).fill(255, 4, 60));
  expect((await ballpark(`SELECT * FROM '${damaged}'`)).code).toBe(1);
  expect((await ballpark('describe', damaged)).stdout).toContain('2 columns, 3 rows');
});

it('loads no package but the SQL parser for a small query', async () => {
  const probe = workspace.write(
    'probe.cjs',
    "process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')));",
  );
  const { stderr } = await launch(process.execPath, ['-r', probe, COMMAND, COUNT]).ending;
  const packages = new Set(stderr.match(/(?<=node_modules.)[\w@-]+/g));
  expect([...packages].filter((name) => name !== '@pgsql')).toEqual(['libpg-query']);
});

it.each([
  [[], 'No SQL was given.'],
  [['--fromat', 'csv', COUNT], 'Unknown option "--fromat". Did you mean "--format"?'],
  [['--until', '1%', COUNT], 'Did you mean "--until-error"?'],
  [['-\x1b', COUNT], 'Unknown option "-\\u001b".'],
  [[COUNT, '--seed'], '--seed needs a value'],
  [['--explain=no', COUNT], '--explain takes no value.'],
  [['-f', 'jsno', COUNT], 'Did you mean "json"?'],
  [['--until-error', '5', COUNT], 'such as 1% or 0.01, not "5".'],
  [['--within', '2', COUNT], 'a time with its unit'],
  [['--workers', '-1', COUNT], '--workers takes a number of threads'],
  [['--seed', '', COUNT], '--seed takes a whole number'],
  [['-t', 'sales.parquet', COUNT], '--table takes a name and a path'],
  [['-t', 'a=b', '-t', 'a=c', COUNT], '--table names "a" twice.'],
  [['--states', '-f', 'csv', COUNT], 'cannot go with --format csv'],
  [['SELECT', '1'], 'as one argument, in quotes'],
  [['--csv', COUNT], 'Did you mean "--format csv"?'],
  [['descibe', 'a.parquet'], 'Did you mean "describe"?'],
  [["DESCRIBE 'a.parquet'"], 'Try: ballpark describe'],
  [['a.parquet', 'SELECT 1'], 'A file goes in the SQL.'],
  [['q.sql'], 'ballpark < query.sql'],
  [['describe'], 'describe takes one file'],
])('refuses wrong usage (%#)', async (args, message) => {
  const { code, stdout, stderr } = await ballpark(...args);
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  expect(stderr).toMatch(/^ballpark: .*\nSee ballpark --help\.\n$/);
  expect(stderr).toContain(message);
});

it.each([
  [
    ['describe', 'no\x1b\x9b.parquet'],
    /^ballpark: There is no file "no\\u001b\\u009b.parquet".*\n$/,
  ],
  [['SELECT * FROM sales.parquet'], /^ballpark: Unknown table.*Put a path in quotes/s],
  [['SELECT FROM WHERE'], /^ballpark: .*\n.*SELECT FROM WHERE\n +\^+\n$/],
  [[`SELECT di FROM '${file}'`], /^ballpark: Unknown column "di"/],
])('fails with one message (%#)', async (args, message) => {
  const { code, stdout, stderr } = await ballpark(...args);
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^ +at /m);
});
