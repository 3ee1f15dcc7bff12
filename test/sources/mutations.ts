// Seeded damage to a sound file, and what a reader owes whoever brings the result.
import { expect } from '@jest/globals';
import { BallparkError, type Edf } from 'ballpark';
import fc from 'fast-check';
import { finalOf } from './support.js';

type Edit = (bytes: Buffer) => Buffer;

const EXTREMES = [0, 1, -1, -8, 255, 2 ** 16, 2 ** 27, 2 ** 30 - 8, 2 ** 31 - 1, -(2 ** 31)];
const LONG_VARINTS = ['ffffff0f', 'feffffff03', 'feffffff0f', 'ff'.repeat(12)];
const MOST_NEW_BYTES = 128 << 20;

function editsOf(size: number): fc.Arbitrary<Edit> {
  const place = fc.nat(size - 1);
  const overwrite =
    (at: number, patch: Uint8Array): Edit =>
    (bytes) => {
      bytes.set(patch.subarray(0, Math.max(0, bytes.length - at)), Math.min(at, bytes.length));
      return bytes;
    };
  const varint = fc.constantFrom(...LONG_VARINTS).map((hex) => Buffer.from(hex, 'hex'));
  const word = fc.constantFrom(...EXTREMES).map((n) => new Uint8Array(Int32Array.of(n).buffer));
  const inPlace = fc.oneof(
    fc.tuple(place, fc.nat(255)).map(([at, byte]) => overwrite(at, Uint8Array.of(byte))),
    fc.tuple(place, fc.nat(7)).map(
      ([at, bit]): Edit =>
        (bytes) =>
          overwrite(at, Uint8Array.of(bytes[at] ^ (1 << bit)))(bytes),
    ),
    fc.tuple(place, word).map(([at, patch]) => overwrite(at - (at % 4), patch)),
    fc.tuple(place, varint).map(([at, patch]) => overwrite(at, patch)),
    fc.tuple(place, place, fc.nat(64)).map(
      ([at, from, length]): Edit =>
        (bytes) =>
          overwrite(at, bytes.subarray(from, from + length))(bytes),
    ),
  );
  const resizing = fc.oneof(
    place.map(
      (at): Edit =>
        (bytes) =>
          bytes.subarray(0, at),
    ),
    fc.tuple(place, varint).map(
      ([at, patch]): Edit =>
        (bytes) =>
          Buffer.concat([bytes.subarray(0, at), patch, bytes.subarray(at + 1)]),
    ),
  );
  return fc.oneof({ arbitrary: inPlace, weight: 9 }, { arbitrary: resizing, weight: 1 });
}

/** `open` saves the bytes in a file whose name starts with "hit". `PROPERTY_RUNS` gives longer runs. */
export async function expectToSurviveDamage(
  whole: Uint8Array,
  open: (damaged: Uint8Array) => Edf<object>,
  runs: number,
): Promise<void> {
  const edits = fc.noBias(fc.array(editsOf(whole.length), { minLength: 1, maxLength: 3 }));
  await fc.assert(
    fc.asyncProperty(edits, fc.constantFrom(undefined, 7), async (changes, partitionRows) => {
      const edf = open(changes.reduce<Buffer>((bytes, edit) => edit(bytes), Buffer.from(whole)));
      const before = process.memoryUsage().arrayBuffers;
      const outcome = await finalOf(edf, { partitionRows }).catch((error: BallparkError) => error);
      expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(MOST_NEW_BYTES);
      if (outcome instanceof BallparkError) {
        expect(`${outcome.code} ${outcome.message}`).toMatch(/^(INVALID_FILE|UNSUPPORTED) .*hit\./);
      } else expect(outcome.rows()).toHaveLength(outcome.numRows);
    }),
    {
      seed: Number(process.env.PROPERTY_SEED ?? 1),
      numRuns: Number(process.env.PROPERTY_RUNS ?? runs),
    },
  );
}
