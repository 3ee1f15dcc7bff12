import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import * as arrow from 'apache-arrow';
import { readArrow, select } from 'ballpark';
import { field, fixture, int32, MIXED_FILES, tableOf } from './arrow-support.js';
import { expectToSurviveDamage } from './mutations.js';
import { failureOf, finalOf, useWorkspace, valuesOf } from './support.js';

const { write } = await useWorkspace();

const ipc = (table: arrow.Table, form: 'file' | 'stream' = 'stream'): Buffer =>
  Buffer.from(arrow.tableToIPC(table, form));
const int64s = (...values: number[]): Buffer =>
  Buffer.from(BigInt64Array.from(values, BigInt).buffer);
const int32s = (...values: number[]): Buffer => Buffer.from(Int32Array.from(values).buffer);

/** Every occurrence, so that the file tells one lie throughout. */
function replaced(whole: Buffer, from: Buffer, to: Buffer): Buffer {
  expect(whole.includes(from)).toBe(true);
  for (let at = whole.indexOf(from); at >= 0; at = whole.indexOf(from, at + 1)) whole.set(to, at);
  return whole;
}

const numbers = tableOf(int32, new Array(777).fill(5));
const texts = tableOf(new arrow.Utf8(), ['abc', 'de', 'f']);
const lists = tableOf(new arrow.List(field('item', int32)), [[9, 9, 9], [9, 9], [9]]);
const views = tableOf(new arrow.Utf8View(), ['thirteen byte']);
const sizeOf = (name: string, size: number): Buffer => {
  const whole = readFileSync(fixture(name));
  whole.set(int64s(size), whole.lastIndexOf(int64s(300_000)));
  return whole;
};

test.each<[string, () => Uint8Array | string, RegExp]>([
  ['is empty', () => '', /is empty/],
  ['is text', () => 'a,b\n1,2\n3,4\n5,6\n', /not an Arrow file/],
  ['is only magic', () => 'ARROW1', /truncated/],
  ['lacks its footer', () => ipc(numbers, 'file').subarray(0, -1), /truncated/],
  ['ends inside a batch', () => ipc(numbers).subarray(0, -20), /truncated/],
  ['goes on after its end', () => Buffer.concat([ipc(texts), ipc(texts)]), /follow the end/],
  ['claims a trillion rows', () => replaced(ipc(numbers), int64s(777), int64s(1e12)), /too small/],
  [
    'claims a few more rows',
    () => replaced(ipc(numbers), int64s(777), int64s(999)),
    /"x" in rows 1 to 999.*shorter/,
  ],
  [
    'has offsets that fall',
    () => replaced(ipc(texts), int32s(3, 5, 6), int32s(5, 3, 6)),
    /ends before/,
  ],
  [
    'has text beyond its buffer',
    () => replaced(ipc(texts), int32s(3, 5, 6), int32s(3, 5, 2e9)),
    /shorter/,
  ],
  [
    'has items beyond their array',
    () => replaced(ipc(lists), int32s(3, 5, 6), int32s(3, 5, 7)),
    /too few/,
  ],
  [
    'has a view beyond its buffer',
    () => replaced(ipc(views), Buffer.from('\r\0\0\0thir'), int32s(2e9)),
    /shorter/,
  ],
  [
    'has a view of no buffer',
    () => replaced(ipc(views), Buffer.from('thir\0'), Buffer.from('thir\x01')),
    /outside/,
  ],
  ['overstates an LZ4 buffer', () => sizeOf('long-lz4.feather', 1e9), /cannot hold/],
  ['overstates it a little', () => sizeOf('long-lz4.feather', 300_001), /stated size/],
  ['overstates a Zstandard buffer', () => sizeOf('long-zstd.feather', 1e9), /cannot hold/],
])('a file that %s is refused by name', async (_, contents, message) => {
  const error = await failureOf(readArrow(write('bad.arrow', contents())));
  expect(error.code).toBe('INVALID_FILE');
  expect(error.message).toContain('bad.arrow');
  expect(error.message).toMatch(message);
});

test('a compressed batch that claims very many rows is not split into as many partitions', async () => {
  const honest = readArrow(fixture('long-zstd.feather'));
  const { numRows } = await finalOf(honest);
  const bytes = replaced(readFileSync(fixture('long-zstd.feather')), int64s(numRows), int64s(2e7));
  const edf = readArrow(write('vast.arrow', bytes));
  expect((await failureOf(edf, { partitionRows: 1 })).message).toMatch(
    /20000000 rows of .*vast\.arrow.* partitionRows to 77 or more/,
  );
  expect((await failureOf(edf, { partitionRows: 1000 })).code).toBe('INVALID_FILE');
});

test('damage to one column does not stop a query of another', async () => {
  const both = new arrow.Table({
    n: arrow.vectorFromArray([7, 8, 9], int32),
    s: texts.getChildAt(0) as arrow.Vector,
  });
  const edf = readArrow(write('half.arrow', replaced(ipc(both), int32s(3, 5, 6), int32s(5, 3, 6))));
  expect(await valuesOf(edf.pipe(select('n')))).toEqual([7, 8, 9]);
  expect((await failureOf(edf)).message).toMatch(/column "s"/);
});

test('types may be nested 100 deep, and no deeper', async () => {
  const nested = (depth: number): string => {
    let type: arrow.DataType = int32;
    for (let i = 0; i < depth; i++) type = new arrow.List(field('item', type));
    return write('deep.arrow', ipc(tableOf(type, [[[]]])));
  };
  expect(await valuesOf(readArrow(nested(100)))).toEqual([[[]]]);
  expect((await failureOf(readArrow(nested(101)))).message).toMatch(/nested more than 100 deep/);
});

test('random damage is survived where the tasks read the headers of a remote file', () => {
  const [batch] = tableOf(new arrow.Dictionary(new arrow.Utf8(), int32), ['a', null]).batches;
  const whole = ipc(new arrow.Table(new Array(33).fill(batch)), 'file');
  return expectToSurviveDamage(
    whole,
    (bytes) => readArrow(new File([Buffer.from(bytes)], 'hit.arrow')),
    40,
  );
});

test.each([...MIXED_FILES, 'deltas.arrow', 'deltas.arrows'])(
  'random damage to %s gives a readable state or an error that names the file',
  (name) =>
    expectToSurviveDamage(
      readFileSync(fixture(name)),
      (bytes) => readArrow(write('hit.arrow', bytes)),
      150,
    ),
);
