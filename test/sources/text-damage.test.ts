import { gzipSync } from 'node:zlib';
import { describe, test } from '@jest/globals';
import { readCsv, readJson } from 'ballpark';
import { expectToSurviveDamage } from './mutations.js';
import { useWorkspace } from './support.js';

const { write } = await useWorkspace();

const ROWS = Array.from({ length: 30 }, (_, id) => ({ id, note: `Zoë, 東京 😀\n${id}` }));
const CSV = `id,note\r\n${ROWS.map(({ id, note }) => `${id},"${note}"\r\n`).join('')}`;
const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');

describe.each([
  ['CSV', readCsv, CSV],
  ['JSON', readJson, JSON.stringify(ROWS, null, 1)],
])('damaged %s gives rows or a BallparkError', (_, read, text) => {
  test.each<[string, Uint8Array, (damaged: Uint8Array) => Uint8Array]>([
    ['in gzip', gzipSync(text), (bytes) => bytes],
    ['in gzip of two members', Buffer.concat([gzipSync(text), gzipSync('\n')]), (bytes) => bytes],
    ['before it was gzipped', Buffer.from(text), gzipSync],
    ['in UTF-16', utf16(text), (bytes) => bytes],
    ['in UTF-16 without a mark, then gzipped', utf16(text).subarray(2), gzipSync],
  ])('%s', (_name, whole, store) =>
    expectToSurviveDamage(whole, (bytes) => read(write('hit.txt', store(bytes))), 30),
  );
});
