import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import type { FileRef } from '../src/bytes/byte-source.js';
import { endpointOf } from '../src/bytes/http/endpoint.js';
import { lookUp, withLocalFile } from '../src/bytes/local-file.js';
import { remoteFile } from '../src/bytes/remote-file.js';
import { remoteSettings } from '../src/bytes/remote-options.js';
import { seenBy } from '../src/bytes/seen-files.js';
import { csvSource } from '../src/csv/source.js';

const CHANGED = { code: 'FILE_CHANGED' };
let folder: string;
const path = (name: string): string => join(folder, name);
const put = (name: string, x: number): void => fs.writeFileSync(path(name), `x\n${x}\n`);

beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), 'ballpark-'));
  put('a.csv', 1);
  put('b.csv', 1);
  fs.symlinkSync(path('a.csv'), path('link'));
});
afterEach(() => fs.rmSync(folder, { recursive: true }));

function open(name: string, subscription: object): Promise<unknown> {
  const { signal } = new AbortController();
  return csvSource(path(name), {}).open({ partitionRows: undefined, signal, subscription });
}

test.each<[string, string, string, () => void]>([
  ['rewritten', 'a.csv', 'a.csv', () => put('a.csv', 2)],
  ['rewritten', 'a.csv', '*.csv', () => put('a.csv', 2)],
  ['rewritten', 'link', 'a.csv', () => put('a.csv', 2)],
  ['replaced', 'a.csv', 'link', () => (put('c', 2), fs.renameSync(path('c'), path('a.csv')))],
  ['added', '.', '.', () => put('c.csv', 1)],
  ['deleted', '*.csv', '*.csv', () => fs.rmSync(path('b.csv'))],
])('a file is %s between the openings of %s and %s', async (_, first, second, change) => {
  const subscription = {};
  await open(first, subscription);
  await open(second, subscription);
  change();
  await expect(open(second, subscription)).rejects.toMatchObject(CHANGED);
  await open(second, {});
});

test('files that are rewritten while they are looked up are not mixed', async () => {
  const seen = seenBy({});
  const old = await lookUp(path('a.csv'));
  for (const name of ['a.csv', 'b.csv']) put(name, 2);
  const files = [old, await lookUp(path('b.csv'))] as FileRef[];
  await expect(seen.admit(folder, [], files)).rejects.toMatchObject(CHANGED);
});

test('a URL has one version for each set of headers', async () => {
  const [seen, url] = [seenBy({}), 'http://127.0.0.1/a.csv'];
  const admit = (etag: string, headers = {}): Promise<void> => {
    const version = { size: 1, etag, modified: undefined };
    const origin = { ...endpointOf(url, remoteSettings({ headers })), version };
    return seen.admit(url, [], [remoteFile(url, 1, { origin, held: [] })]);
  };
  await admit('"1"');
  await admit('"1"');
  await admit('"2"', { user: 'other' });
  await expect(admit('"2"')).rejects.toMatchObject(CHANGED);
});

test("a write right after a look-up is noticed, however coarse the file system's clock", async () => {
  for (let i = 0; i < 20; i++) {
    put('a.csv', 1);
    const file = (await lookUp(path('a.csv'))) as FileRef;
    put('a.csv', 2);
    // Another version is not read at all, so nothing of it can get into a cache.
    let wasRead = false;
    await expect(withLocalFile(file, async () => (wasRead = true))).rejects.toMatchObject(CHANGED);
    expect(wasRead).toBe(false);
  }
});
