import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import { Workbench, type Decoders, type Region } from '../src/wasm/workbench.js';

const PAGE_BYTES = 1 << 16;
const memory = new WebAssembly.Memory({ initial: 2 });
const bench = new Workbench(memory, 2 * PAGE_BYTES);
const SLACK = bench.decoders.SLACK.value as number;
const RUNS = { seed: 1, numRuns: 200 };

/** Runs a decoder, and checks that it wrote nowhere but in its target and the slack after it. */
function decode(
  input: ArrayLike<number>,
  size: number,
  run: (decoders: Decoders, source: Region, target: number) => number | void,
): { result: number | void; output: ArrayBuffer } {
  const all = Buffer.from(memory.buffer).fill(0xa5, PAGE_BYTES);
  const source = bench.clear().place(Uint8Array.from(input));
  const { at } = bench.reserve(size);
  const before = Buffer.from(all);
  const result = run(bench.decoders, source, at);
  const output = Uint8Array.from(all.subarray(at, at + size)).buffer;
  all.copy(before, at, at, at + size + SLACK);
  expect(all.equals(before)).toBe(true);
  return { result, output };
}

function varint(value: number | bigint): number[] {
  const [low, rest] = [Number(BigInt(value) & 127n), BigInt(value) >> 7n];
  return rest > 0n ? [low | 128, ...varint(rest)] : [low];
}

/** Values of `width` bits end to end, lowest bit first. */
function packed(values: readonly (number | bigint)[], width: number): number[] {
  const bits = values.reduceRight<bigint>((all, v) => (all << BigInt(width)) | BigInt(v), 0n);
  const length = Math.ceil((values.length * width) / 8);
  return Array.from({ length }, (_, i) => Number((bits >> BigInt(8 * i)) & 255n));
}

/** Sound input with a few bytes changed, and perhaps cut short. */
function damaged<Case extends { bytes: number[] }>(sound: fc.Arbitrary<Case>): fc.Arbitrary<Case> {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
  return fc.tuple(sound, edits, fc.nat(3)).map(([given, changes, cut]) => {
    const bytes = [...given.bytes];
    for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
    return { ...given, bytes: bytes.slice(0, bytes.length - cut) };
  });
}

describe('Snappy', () => {
  const unsnappy = (bytes: ArrayLike<number>, size: number): number[] | undefined => {
    const { result, output } = decode(bytes, size, (wasm, source, target) =>
      wasm.unsnappy(source.at, source.size, target, size),
    );
    return result ? [...new Uint8Array(output)] : undefined;
  };
  const element = fc.record({
    literal: fc.uint8Array({ minLength: 1, maxLength: 90, size: 'max' }),
    lengthBytes: fc.nat(4),
    distance: fc.oneof(fc.nat(20), fc.nat(3000)),
    size: fc.integer({ min: 1, max: 64 }),
    tag: fc.constantFrom(1, 2, 3),
  });
  // Written element by element, since no compressor uses every form.
  const streams = fc.array(element).map((elements) => {
    const [body, plain]: number[][] = [[], []];
    for (const { literal, lengthBytes, size, tag, ...copy } of elements) {
      const [last, extra] = [literal.length - 1, lengthBytes || Number(literal.length > 60)];
      body.push(...(extra ? [(59 + extra) << 2, ...packed([last], 8 * extra)] : [last << 2]));
      body.push(...literal);
      plain.push(...literal);
      const distance = 1 + (copy.distance % plain.length);
      if (tag === 1 && size >= 4 && size < 12 && distance < 2048) {
        body.push(1 | ((size - 4) << 2) | ((distance >> 8) << 5), distance & 255);
      } else
        body.push(Math.max(tag, 2) | ((size - 1) << 2), ...packed([distance], tag > 2 ? 32 : 16));
      for (let i = 0; i < size; i++) plain.push(plain[plain.length - distance]);
    }
    return { bytes: [...varint(plain.length), ...body], plain };
  });

  test('reads every form of literal and copy', () => {
    fc.assert(
      fc.property(streams, ({ bytes, plain }) => {
        expect(unsnappy(bytes, plain.length)?.join()).toBe(plain.join());
      }),
      RUNS,
    );
  });

  test("reads a real compressor's output", () => {
    const plain = Uint8Array.from({ length: 20_000 }, (_, i) => (i * i) % (1 + (i >> 7)));
    expect(unsnappy(snappyCompress(plain), plain.length)).toEqual([...plain]);
  });

  // Pairs and runs at whole words' distance, between others that put them out of step.
  const wordElement = fc.record({
    literal: fc.uint8Array({ maxLength: 7 }),
    distance: fc.oneof(
      fc.constant(8),
      fc.integer({ min: 1, max: 40 }).map((words) => 8 * words),
      fc.integer({ min: 1, max: 20 }),
    ),
    total: fc.constantFrom(8, 8, 8, 8, 8, 8, 7, 9, 15, 16, 17, 24, 64, 68),
    isShort: fc.boolean(),
  });
  const wordStreams = fc
    .tuple(fc.array(wordElement, { maxLength: 60, size: 'max' }), fc.uint8Array({ maxLength: 6 }))
    .map(([elements, last]) => {
      const plain = [1, 2, 3, 4, 5, 6, 7, 8];
      const body = [7 << 2, ...plain];
      const addLiteral = (bytes: Uint8Array): void => {
        if (bytes.length > 0) body.push((bytes.length - 1) << 2, ...bytes);
        plain.push(...bytes);
      };
      for (const { literal, total, isShort, ...copy } of elements) {
        addLiteral(literal);
        const size = Math.max(1, Math.min(64, total - literal.length));
        const distance = Math.min(copy.distance, plain.length);
        if (isShort && size >= 4 && size < 12)
          body.push(1 | ((size - 4) << 2) | ((distance >> 8) << 5), distance & 255);
        else body.push(2 | ((size - 1) << 2), ...packed([distance], 16));
        for (let i = 0; i < size; i++) plain.push(plain[plain.length - distance]);
      }
      addLiteral(last);
      return { bytes: [...varint(plain.length), ...body], plain };
    });

  test('reads the pairs and runs of 64-bit numbers, and no copy that lies after the end', () => {
    fc.assert(
      fc.property(wordStreams, ({ bytes, plain }) => {
        const copyOfFive = [1 | (1 << 2), 8];
        const { result, output } = decode(
          [...bytes, ...copyOfFive],
          plain.length,
          (wasm, { at }, target) => wasm.unsnappy(at, bytes.length, target, plain.length),
        );
        expect(result && new Uint8Array(output).join()).toBe(plain.join());
      }),
      RUNS,
    );
  });

  test.each([
    ['a wrong size', [2, 0, 7], 1],
    ['too little', [2, 0, 7], 2],
    ['too much', [1, 4, 7, 7], 1],
    ['a copy from before the start', [5, 0, 7, 1, 2], 5],
    ['a copy from nowhere', [5, 0, 7, 1, 0], 5],
    ['a literal of 4 GB', [1, 252, 255, 255, 255, 255, 7], 1],
  ])('refuses %s', (_, bytes, size) => expect(unsnappy(bytes, size)).toBeUndefined());

  /** The format, read byte by byte. */
  function plainly(bytes: number[], size: number): number[] | undefined {
    const plain: number[] = [];
    const header = varint(size);
    if (header.some((byte, i) => byte !== bytes[i])) return undefined;
    let at = header.length;
    const next = (count: number): number =>
      bytes.slice(at, (at += count)).reduceRight((high, byte) => high * 256 + byte, 0);
    while (at < bytes.length) {
      const tag = next(1);
      const [kind, rest] = [tag & 3, tag >> 2];
      if (kind === 0) {
        const length = 1 + (rest < 60 ? rest : next(rest - 59));
        plain.push(...bytes.slice(at, (at += length)));
        continue;
      }
      const distance = kind === 1 ? 256 * (tag >> 5) + next(1) : next(2 * kind - 2);
      if (distance === 0 || distance > plain.length) return undefined;
      for (let left = kind === 1 ? (rest & 7) + 4 : rest + 1; left > 0; left--)
        plain.push(plain[plain.length - distance]);
    }
    return at === bytes.length && plain.length === size ? plain : undefined;
  }

  test('keeps to its region on damage, and takes only what a plain reader takes', () => {
    const run = fc.property(damaged(fc.oneof(streams, wordStreams)), ({ bytes, plain }) => {
      expect(unsnappy(bytes, plain.length)?.join()).toBe(plainly(bytes, plain.length)?.join());
    });
    fc.assert(run, { ...RUNS, numRuns: 600 });
  });
});

describe('the hybrid of runs and packed bits', () => {
  const unpack = (
    bytes: number[],
    width: number,
    count: number,
    limit: number,
  ): number[] | undefined => {
    const { result, output } = decode(bytes, 4 * count, (wasm, source, target) =>
      wasm.unpackHybrid(source.at, source.size, width, target, count, limit),
    );
    return result ? [...new Uint32Array(output)] : undefined;
  };
  const streams = (width: number, value = fc.nat(Math.min(2 ** width - 1, 2 ** 32 - 2))) => {
    const repeated = fc.tuple(value, fc.integer({ min: 1, max: 70 })).map(([v, count]) => ({
      bytes: [...varint(2 * count), ...packed([v], width)],
      values: new Array<number>(count).fill(v),
    }));
    const groups = fc.array(fc.array(value, { minLength: 8, maxLength: 8 }), {
      minLength: 1,
      maxLength: 4,
    });
    const bitPacked = groups.map((all) => ({
      bytes: [...varint(2 * all.length + 1), ...packed(all.flat(), width)],
      values: all.flat(),
    }));
    const parts = fc.array(fc.oneof(repeated, bitPacked), { minLength: 1, maxLength: 5 });
    return fc.tuple(parts, fc.nat(7)).map(([all, unused]) => {
      const values = all.flatMap((part) => part.values);
      const bytes = all.flatMap((part) => part.bytes);
      return { width, bytes, values: values.slice(0, Math.max(1, values.length - unused)) };
    });
  };

  test.each([...new Array(33).keys()])(
    'reads %i bits, and finds any value at the limit',
    (width) => {
      fc.assert(
        fc.property(streams(width), ({ bytes, values }) => {
          const largest = Math.max(...values);
          expect(unpack(bytes, width, values.length, largest + 1)).toEqual(values);
          expect(unpack(bytes, width, values.length, largest)).toBeUndefined();
          expect(unpack(bytes, width, values.length + 8, 2 ** 32 - 1)).toBeUndefined();
        }),
        { ...RUNS, numRuns: 15 },
      );
    },
  );

  const pick = (
    bytes: number[],
    width: number,
    rows: number[],
    limit: number,
  ): number[] | undefined => {
    const firstRow = -5;
    const input = [
      ...new Uint8Array(Int32Array.from(rows, (row) => row + firstRow).buffer),
      ...bytes,
    ];
    const { result, output } = decode(input, 4 * rows.length, (wasm, { at }, target) =>
      wasm.pickHybrid(
        at + 4 * rows.length,
        bytes.length,
        width,
        at,
        rows.length,
        firstRow,
        target,
        limit,
      ),
    );
    return result ? [...new Uint32Array(output)] : undefined;
  };

  test('picks what unpacking gives, also on damage, and nothing at the limit or past the end', () => {
    const sound = fc.nat(32).chain(streams);
    const places = fc.array(fc.nat(), { minLength: 1, maxLength: 30 });
    fc.assert(
      fc.property(fc.oneof(sound, damaged(sound)), places, ({ bytes, width, values }, given) => {
        const rows = given.map((row) => row % values.length).sort((a, b) => a - b);
        const all = unpack(bytes, width, Math.max(...rows) + 1, 2 ** 32 - 1);
        const picked = pick(bytes, width, rows, 2 ** 32 - 1);
        if (!all) return;
        expect(picked).toEqual(rows.map((row) => all[row]));
        expect(pick(bytes, width, rows, Math.max(...rows.map((row) => all[row])))).toBeUndefined();
        if (!unpack(bytes, width, 2000, 2 ** 32 - 1))
          expect(pick(bytes, width, [1999], 2 ** 32 - 1)).toBeUndefined();
      }),
      RUNS,
    );
  });

  test('isAscending finds any fall', () => {
    const rises = fc.array(fc.integer({ min: -1, max: 12 }), { maxLength: 20 });
    fc.assert(
      fc.property(fc.noBias(rises), (steps) => {
        let row = 0;
        const rows = Int32Array.from([0, ...steps], (step) => (row += step));
        const { result } = decode(new Uint8Array(rows.buffer), 0, (wasm, { at }) =>
          wasm.isAscending(at, rows.length),
        );
        expect(result).toBe(Number(!steps.includes(-1)));
      }),
      RUNS,
    );
  });

  test('isAllOnes agrees with the values', () => {
    const mostlyOne = fc.nat(40).map((n) => Number(n < 40));
    fc.assert(
      fc.property(streams(1, mostlyOne), ({ bytes, values }) => {
        const { result } = decode(bytes, 0, (wasm, { at, size }) =>
          wasm.isAllOnes(at, size, values.length),
        );
        expect(result).toBe(Number(!values.includes(0)));
      }),
      RUNS,
    );
  });

  test('gives no value beyond the limit on damage', () => {
    fc.assert(
      fc.property(
        damaged(fc.nat(12).chain(streams)),
        fc.nat(40),
        ({ bytes, width, values }, other) => {
          for (const claimed of [width, other]) {
            expect(Math.max(...(unpack(bytes, claimed, values.length, 1000) ?? []))).toBeLessThan(
              1000,
            );
          }
        },
      ),
      RUNS,
    );
  });
});

describe('deltas', () => {
  const zigzag = (value: bigint): number[] => varint(value < 0n ? -2n * value - 1n : 2n * value);
  const [BLOCK, MINIBLOCK] = [128, 32];

  function encode(values: readonly bigint[], bits: number): number[] {
    const bytes = [
      ...[BLOCK, BLOCK / MINIBLOCK, values.length].flatMap(varint),
      ...zigzag(values[0]),
    ];
    const deltas = values.slice(1).map((value, i) => BigInt.asIntN(bits, value - values[i]));
    for (let start = 0; start < deltas.length; start += BLOCK) {
      const block = deltas.slice(start, start + BLOCK);
      const least = block.reduce((a, b) => (a < b ? a : b));
      const [widths, body]: number[][] = [[], []];
      for (let at = 0; at < BLOCK; at += MINIBLOCK) {
        const rises = Array.from({ length: MINIBLOCK }, (_, i) => (block[at + i] ?? least) - least);
        const any = rises.reduce((a, b) => a | b);
        const width = any === 0n ? 0 : any.toString(2).length;
        // The width of a miniblock that is not needed may be anything.
        widths.push(at < block.length ? width : 255);
        body.push(...packed(rises, width));
      }
      bytes.push(...zigzag(least), ...widths, ...body);
    }
    return bytes;
  }

  const streams = fc.tuple(fc.constantFrom(32, 64), fc.nat(63)).chain(([bits, spread]) => {
    const most = 1n << BigInt(spread % bits);
    return fc
      .array(fc.bigInt(-most, most - 1n), { minLength: 1, maxLength: 300, size: 'max' })
      .map((values) => ({ stride: bits / 8, values, bytes: encode(values, bits) }));
  });
  const unpack = (bytes: number[], count: number, stride: number): ReturnType<typeof decode> =>
    decode(bytes, stride * count, (wasm, source, target) =>
      wasm.unpackDeltas(source.at, source.size, target, count, stride),
    );

  test('reads both widths with wrap-around, and says where they end', () => {
    fc.assert(
      fc.property(streams, ({ stride, values, bytes }) => {
        const { result, output } = unpack([...bytes, 1, 2, 3], values.length, stride);
        expect(result).toBe(bytes.length);
        expect(new (stride === 4 ? Int32Array : BigInt64Array)(output).join()).toBe(values.join());
      }),
      RUNS,
    );
  });

  test('claims no more bytes than there are on damage', () => {
    fc.assert(
      fc.property(damaged(streams), ({ stride, values, bytes }) => {
        expect(unpack(bytes, values.length, stride).result).toBeLessThanOrEqual(bytes.length);
      }),
      RUNS,
    );
  });
});

describe('plain values', () => {
  const nearEdges = fc
    .tuple(fc.constantFrom(0n, 31n, 32n, 53n, 63n), fc.constantFrom(1n, -1n), fc.bigInt(-1n, 1n))
    .map(([power, sign, step]) => sign * 2n ** power + step);
  const lists = fc.array(fc.oneof({ arbitrary: fc.bigInt(-9n, 9n), weight: 6 }, nearEdges));

  test.each([
    ['narrowToInt32', Int32Array, (v: bigint) => BigInt.asIntN(32, v) === v],
    ['narrowToDouble', Float64Array, (v: bigint) => Number.isSafeInteger(Number(v))],
  ] as const)('%s succeeds exactly when all fit', (name, Type, fits) => {
    fc.assert(
      fc.property(lists, (given) => {
        const values = BigInt64Array.from(given);
        const size = values.length * Type.BYTES_PER_ELEMENT;
        const { result, output } = decode(
          new Uint8Array(values.buffer),
          size,
          (wasm, { at }, target) => wasm[name](at, values.length, target),
        );
        expect(result && new Type(output).join()).toBe(values.every(fits) ? values.join() : 0);
      }),
      RUNS,
    );
  });

  test('swapToInt64 reads every width, unless a value needs more than 64 bits', () => {
    fc.assert(
      fc.property(lists, fc.integer({ min: 1, max: 16 }), (given, width) => {
        const values = given.map((value) => BigInt.asIntN(8 * width, value));
        const bytes = values.flatMap((v) =>
          packed([BigInt.asUintN(8 * width, v)], 8 * width).reverse(),
        );
        const { result, output } = decode(bytes, 8 * values.length, (wasm, { at }, target) =>
          wasm.swapToInt64(at, values.length, width, target),
        );
        const fits = values.every((value) => BigInt.asIntN(64, value) === value);
        expect(result && new BigInt64Array(output).join()).toBe(fits ? values.join() : 0);
      }),
      RUNS,
    );
  });

  test('findSpans gives no span outside its source', () => {
    const strings = fc.array(fc.uint8Array(), { minLength: 1 }).map((all) => ({
      count: all.length,
      bytes: all.flatMap((value) => [...packed([value.length], 32), ...value]),
    }));
    fc.assert(
      fc.property(damaged(strings), ({ count, bytes }) => {
        const { result, output } = decode(bytes, 8 * count, (wasm, { at, size }, target) =>
          wasm.findSpans(at, size, count, target, target + 4 * count),
        );
        expect(result && Math.max(...new Uint32Array(output))).toBeLessThanOrEqual(bytes.length);
      }),
      RUNS,
    );
  });
});
