import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { parquetMetadata } from 'hyparquet/src/metadata.js';
import { xxhash64 } from 'hyparquet/src/xxhash.js';
import { ZSTDDecoder } from 'zstddec';
import type { ZstdDecoder } from '../src/compression/zstd.js';
import { bodyOf, pagesIn } from '../src/parquet/pages.js';
import { Workbench } from '../src/wasm/workbench.js';
import { BINARY } from '../src/wasm/zstd.generated.js';

const PAGE_BYTES = 1 << 16;
const PAGES = 64;
const MAGIC = [0x28, 0xb5, 0x2f, 0xfd];
const memory = new WebAssembly.Memory({ initial: PAGES });
const bench = new Workbench(memory, PAGES * PAGE_BYTES);
const { unzstd } = bench.exportsOf<ZstdDecoder>(new WebAssembly.Module(BINARY));
const library = new ZSTDDecoder();
await library.init();

/** Also checks that the bytes on both sides of the room and of the target stay as they were. */
function expand(frames: ArrayLike<number>, size: number): Buffer | undefined {
  const fence = (): Uint8Array => bench.bytes(bench.reserve(256)).fill(0xa5);
  const source = bench.clear().place(Uint8Array.from(frames));
  const [first, room, second] = [fence(), bench.reserve(128 << 10), fence()];
  const [target, third] = [bench.reserve(size), fence()];
  const isSound = unzstd(source.at, source.size, target.at, size, room.at);
  expect([first, second, third].every((bytes) => bytes.every((byte) => byte === 0xa5))).toBe(true);
  return isSound ? Buffer.from(bench.bytes(target)) : undefined;
}

interface Sample {
  readonly frames: Uint8Array;
  readonly size: number;
}

/** Pages of many kinds of data, since each has the compressor choose other forms. */
async function samplesOf(rows: number, level: number): Promise<Sample[]> {
  const folder = mkdtempSync(join(tmpdir(), 'ballpark-'));
  const path = join(folder, 'pages.parquet');
  const db = await (await DuckDBInstance.create()).connect();
  await db.run(`COPY (SELECT i, hash(i) AS noise, 7::BIGINT AS same, (hash(i) % 11)::BIGINT AS few,
      (hash(i) % 99999)::DOUBLE / 100 AS price, i // 5 AS runs, md5(i::TEXT) AS hex,
      repeat('ab', (hash(i) % 9)::INT) || ' word' || hash(i) % 300 AS words,
      chr(1 + (hash(i) % 3)::INT) || chr(1 + (hash(i + 9) % 7)::INT) AS low
    FROM range(${rows}) t(i)) TO '${path}'
    (COMPRESSION zstd, COMPRESSION_LEVEL ${level}, DICTIONARY_SIZE_LIMIT 0)`);
  db.closeSync();
  const bytes = new Uint8Array(readFileSync(path));
  rmSync(folder, { recursive: true });
  const window = { offset: 0, bytes };
  return parquetMetadata(bytes).row_groups[0].columns.flatMap(({ meta_data: stated }) => {
    const [offset, size] = [stated?.data_page_offset, stated?.total_compressed_size].map(Number);
    return pagesIn(window, { offset, size, codec: 'ZSTD', valueCount: rows }, rows).map((page) => ({
      frames: bodyOf(page, window),
      size: page.header.uncompressed_page_size,
    }));
  });
}

test.each([
  [3, 3],
  [40, 19],
  [700, 1],
  [700, 22],
  [40_000, -5],
  [40_000, 3],
  [20_000, 9],
])('gives what the reference decoder does for %i rows at level %i', async (rows, level) => {
  for (const { frames, size } of await samplesOf(rows, level)) {
    expect(expand(frames, size)?.equals(library.decode(frames, size))).toBe(true);
    for (const wrong of [size - 1, size + 1]) expect(expand(frames, wrong)).toBeUndefined();
  }
});

test('on damage it keeps to its regions, and takes only what the reference decoder takes', async () => {
  const samples = [...(await samplesOf(40, 3)), ...(await samplesOf(400, 19))];
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
  let taken = 0;
  const property = fc.property(fc.constantFrom(...samples), edits, ({ frames, size }, changes) => {
    const damaged = frames.slice();
    for (const [at, byte] of changes) damaged[at % damaged.length] = byte;
    const output = expand(damaged, size);
    if (!output) return;
    taken++;
    expect(output.equals(library.decode(damaged, size))).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 3000, unbiased: true });
  expect(taken).toBeGreaterThan(100);
});

function block(kind: number, size: number, isLast: boolean): number[] {
  const header = Number(isLast) | (kind << 1) | (size << 3);
  return [header & 255, (header >> 8) & 255, header >> 16];
}

test('checks a checksum', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 200, size: 'max' }), (plain) => {
      const sum = new Uint8Array(BigUint64Array.of(xxhash64(plain)).buffer).subarray(0, 4);
      const frame = [...MAGIC, 4, 0, ...block(0, plain.length, true), ...plain, ...sum];
      expect(expand(frame, plain.length)?.equals(plain)).toBe(true);
      frame[frame.length - 1] ^= 1;
      expect(expand(frame, plain.length)).toBeUndefined();
    }),
    { seed: 1 },
  );
});

test('reads several frames, passes skippable ones, and refuses one with a dictionary', () => {
  const blocks = [...block(1, 3, false), 7, ...block(0, 1, true), 8];
  const frame = [...MAGIC, 32, 4, ...blocks];
  const skippable = [0x53, 0x2a, 0x4d, 0x18, 2, 0, 0, 0, 1, 2];
  expect(expand([...frame, ...skippable, ...frame], 8)?.join('')).toBe('77787778');
  expect(expand([...frame, ...skippable.slice(0, -1)], 4)).toBeUndefined();
  expect(expand([...MAGIC, 33, 9, 4, ...blocks], 4)).toBeUndefined();
});

test('a match reaches into no earlier frame', () => {
  const first = [...MAGIC, 32, 4, ...block(0, 4, true), 1, 2, 3, 4];
  // No literals, and one sequence whose tables have one symbol each: three bytes from one back.
  const match = [...block(2, 7, true), 0, 1, 0x54, 0, 2, 0, 4];
  const together = [...MAGIC, 32, 7, ...block(0, 4, false), 1, 2, 3, 4, ...match];
  expect(expand(together, 7)?.join('')).toBe('1234444');
  expect(expand([...first, ...MAGIC, 32, 3, ...match], 7)).toBeUndefined();
});
