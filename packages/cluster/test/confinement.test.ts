import {
  mkdirSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { RowLoop } from '@ballpark/core';
import { lookUp } from '@ballpark/io';
import { admit } from '../src/worker/admission.js';
import { Confinement } from '../src/worker/confinement.js';

const root = realpathSync(mkdtempSync(join(tmpdir(), 'ballpark-')));
afterAll(() => rmSync(root, { recursive: true }));
for (const folder of ['data', 'database']) {
  mkdirSync(join(root, folder));
  writeFileSync(join(root, folder, 'a'), 'abc');
}
symlinkSync(join(root, 'data'), join(root, 'mount'));
symlinkSync(join(root, 'database'), join(root, 'data/out'));
const confinement = new Confinement([join(root, 'mount'), 'https://example.com/data']);

test.each([
  ['data/a', 'data/a'],
  ['mount/a', 'data/a'],
  ['data/missing', 'data/missing'],
  ['data/..name', 'data/..name'],
  ['database/a', undefined],
  ['database/missing', undefined],
  ['data/../database/a', undefined],
  ['data/out/a', undefined],
  ['data/missing/../out/a', undefined],
])('the path %s is read as %s', async (path, real) => {
  expect(await confinement.allowedPath(`${root}/${path}`)).toBe(real && join(root, real));
});

test.each([
  ['https://example.com/data', true],
  ['https://EXAMPLE.com:443/data/a..b/c?d=../e', true],
  ['https://example.com/database', false],
  ['http://example.com/data/a', false],
  ['https://example.com.test/data/a', false],
  ['https://example.com@other.test/data/a', false],
  ['https://example.com/data/../a', false],
  ['https://example.com/data/%2e%2E/a', false],
  ['https://example.com/data/..%2fa', false],
  ['https://example.com/data/..;/a', false],
  ['data/a', false],
])('whether %s is allowed: %s', (url, isAllowed) => {
  expect(confinement.allowsUrl(url)).toBe(isAllowed);
});

test.each([[[join(root, 'none')]], [['']], [['https://example.com/?a']], [root], [[1]]])(
  '%j cannot be allowed',
  (allowed) => expect(() => new Confinement(allowed as string[])).toThrow(/allow/),
);

const locationOf = async (path: string) => ({
  format: 'parquet',
  file: await lookUp(join(root, path)),
});
const taskOf = (location, steps = []) => ({ runId: 'run', location, branches: [steps] });

test('a copy of a file stands for it if its size and date agree, whatever its inode', async () => {
  for (const folder of ['data', 'database']) utimesSync(join(root, folder, 'a'), 1000, 1000.5);
  const [own, other] = [await locationOf('data/a'), await locationOf('database/a')];
  const sent = { ...other, file: { ...(other.file as object), path: join(root, 'data/a') } };
  const { location } = await admit(taskOf(sent), confinement);
  expect(location).toMatchObject({ file: { version: (own.file as { version: string }).version } });
  utimesSync(join(root, 'data/a'), 1000, 1001);
  await expect(admit(taskOf(sent), confinement)).rejects.toMatchObject({ code: 'FILE_CHANGED' });
});

test('the partitions that a merge join reads are confined too, however they are listed', async () => {
  const [own, other] = [await locationOf('data/a'), await locationOf('database/a')];
  for (const reads of [[other], new Set([other])]) {
    const task = taskOf(own, [{ kind: 'mergeJoin', reads, steps: [] }]);
    await expect(admit(task, confinement)).rejects.toThrow(/may not read|only files and URLs/);
  }
});

test('a value from a task cannot put text into generated code', () => {
  const loop = new RowLoop();
  loop.bind({ constructor: { name: '\nreturn false;' } });
  expect(loop.run(1)).toBe(true);
});
