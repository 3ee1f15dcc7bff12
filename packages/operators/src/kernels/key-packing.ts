// Most of a key's bits never vary. Packed, ten small integers take one word and not twenty, and a
// table of such keys stays in the cache for far longer.

import { allocate, RowLoop } from '@ballpark/core';
import { boundsOf } from './bounds.js';
import type { Lane } from './key-encoder.js';

/** Where a lane goes: its distance from `least`, in `bits` bits of one word. */
interface Slot {
  readonly least: number;
  readonly bits: number;
  readonly word: number;
  readonly shift: number;
}

export interface Packing {
  readonly slots: readonly Slot[];
  /** The words in each row. */
  readonly width: number;
}

export interface PackedRows {
  readonly words: Int32Array;
  /** 0 for each row that fits the packing. Absent if all do. */
  readonly misfits: Int32Array | undefined;
}

function rangeFor(lane: Lane, earlier: Slot | undefined): Pick<Slot, 'least' | 'bits'> {
  const [low, high] = typeof lane === 'number' ? [lane, lane] : boundsOf(lane);
  if (!earlier) return { least: low, bits: 32 - Math.clz32(high - low) };
  const top = earlier.least + 2 ** earlier.bits - 1;
  if (earlier.bits === 32 || (low >= earlier.least && high <= top)) return earlier;
  // With room to spare on both sides, a table is repacked only a few times however its keys drift.
  const [least, span] = [
    Math.min(low, earlier.least),
    Math.max(high, top) - Math.min(low, earlier.least),
  ];
  const bits = Math.ceil(Math.log2(span + 1)) + 2;
  return bits >= 32
    ? { least: 0, bits: 32 }
    : { least: least - Math.floor((2 ** bits - 1 - span) / 2), bits };
}

/** A packing that holds these lanes, and all that an earlier one held. */
export function packingFor(lanes: readonly Lane[], earlier?: Packing): Packing {
  const used = [0];
  const slots = lanes.map((lane, i): Slot => {
    const { least, bits } = rangeFor(lane, earlier?.slots[i]);
    const fitting = used.findIndex((taken) => taken + bits <= 32);
    const word = fitting < 0 ? used.push(0) - 1 : fitting;
    used[word] += bits;
    return { least, bits, word, shift: used[word] - bits };
  });
  return { slots, width: used.length };
}

/** Code for each word of a row. */
export function wordsOf(loop: RowLoop, words: Int32Array, width: number, row: string): string[] {
  // A table may come from a queue, so nothing but a number is let into the code.
  const first = width === 1 ? row : loop.define(`Math.imul(${row}, ${width | 0})`);
  return Array.from({ length: width }, (_, w) => loop.at(words, `(${first} + ${w})`));
}

function maskOf(bits: number): number {
  return (2 ** bits - 1) | 0;
}

export function pack(
  lanes: readonly Lane[],
  { slots, width }: Packing,
  length: number,
): PackedRows {
  const [words, misfits, anyMisfit] = [
    allocate(Int32Array, length * width),
    allocate(Int32Array, length),
    new Int32Array(1),
  ];
  const loop = new RowLoop();
  const parts: string[][] = Array.from({ length: width }, () => []);
  const overflows: string[] = [];
  let constantOverflow = 0;
  const constants = new Int32Array(width);
  slots.forEach(({ least, bits, word, shift }, i) => {
    const lane = lanes[i];
    if (typeof lane === 'number') {
      constants[word] |= (lane - least) << shift;
      constantOverflow |= (lane - least) & ~maskOf(bits);
      return;
    }
    const gap = loop.define(`(${loop.at(lane)} - ${loop.bindInt(least)}) | 0`);
    parts[word].push(`(${gap} << ${loop.bindInt(shift)})`);
    overflows.push(`(${gap} & ${loop.bindInt(~maskOf(bits))})`);
  });
  wordsOf(loop, words, width, 'i').forEach((cell, w) =>
    loop.line(`${cell} = ${[loop.bindInt(constants[w]), ...parts[w]].join(' | ')};`),
  );
  loop.line(
    `${loop.carry(anyMisfit)} |= ${loop.at(misfits)} = ${[loop.bindInt(constantOverflow), ...overflows].join(' | ')};`,
  );
  loop.run(length);
  return { words, misfits: anyMisfit[0] === 0 ? undefined : misfits };
}

export function unpack(words: Int32Array, { slots, width }: Packing, length: number): Lane[] {
  return slots.map(({ least, bits, word, shift }) => {
    if (bits === 0) return least;
    const lane = allocate(Int32Array, length);
    for (let i = 0; i < length; i++)
      lane[i] = ((words[i * width + word] >>> shift) & maskOf(bits)) + least;
    return lane;
  });
}
