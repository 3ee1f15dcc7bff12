import { Inflater } from './inflater.js';

// One step inflates to no more than 1,032 times this.
const BYTES_PER_STEP = 64 << 10;
const MAGIC = [0x1f, 0x8b, 8];

/** The same bytes, cut before each place where a member may start, which includes a chunk's last two. */
function* stepsIn(chunk: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < chunk.length;) {
    const window = chunk.subarray(0, at + BYTES_PER_STEP);
    let end = window.indexOf(MAGIC[0], at + 1);
    while (end >= 0 && !mayStartMember(chunk, end)) end = window.indexOf(MAGIC[0], end + 1);
    yield chunk.subarray(at, (at = end < 0 ? window.length : end));
  }
}

function mayStartMember(bytes: Uint8Array, at: number): boolean {
  return MAGIC.every((byte, i) => (bytes[at + i] ?? byte) === byte);
}

/**
 * Inflates gzip of any number of members. A browser takes only one, and does not say where it ends:
 * that is where the size so far, which closes a member, is followed by the start of another.
 */
export async function* inflateMembers(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  onTaken?: (count: number) => void,
): AsyncGenerator<Uint8Array> {
  let member = new Inflater('gzip');
  let lastWord = -1;
  for await (const chunk of chunks) {
    for (const step of stepsIn(chunk)) {
      if (lastWord >= 0 && mayStartMember(step, 0)) {
        await member.settle();
        if (lastWord === member.size % 2 ** 32) {
          await member.end();
          yield* member.take();
          member = new Inflater('gzip');
        }
      }
      await member.write(step);
      for (const byte of step.subarray(-4)) lastWord = ((lastWord >>> 8) | (byte << 24)) >>> 0;
      onTaken?.(step.length);
      yield* member.take();
    }
  }
  await member.end();
  yield* member.take();
}
