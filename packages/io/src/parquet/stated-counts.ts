// A few bytes of runs or deltas can stand for any number of values. So before memory is set aside
// for a large count, the headers of the runs or the blocks must bear it out.
import { unsupported } from '../damage.js';

/** Up to here a wrong count costs little, and the decoder itself finds it out. */
export const MOST_TRUSTED_COUNT = 2 ** 20;
const MOST_PAGE_VALUES = 2 ** 28;

/** A damaged header can lack any field. */
export function checkedCount(count: number): number {
  if (!Number.isInteger(count) || count < 0) throw new Error('a page states an impossible number');
  return count;
}

export function checkedValueCount(count: number): number {
  if (checkedCount(count) <= MOST_PAGE_VALUES) return count;
  throw unsupported(`A page of more than ${MOST_PAGE_VALUES} values`);
}

class Varints {
  at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  /** 0 beyond the end. */
  next(): number {
    let value = 0;
    for (let factor = 1; factor < 2 ** 70; factor *= 128) {
      const byte = this.bytes[this.at++] ?? 0;
      value += (byte & 127) * factor;
      if (byte < 128) break;
    }
    return value;
  }
}

export function runsHold(bytes: Uint8Array, width: number, count: number): boolean {
  const varints = new Varints(bytes);
  let held = 0;
  while (held < count && varints.at < bytes.length) {
    const header = varints.next();
    const length = Math.floor(header / 2);
    const isPacked = header % 2 === 1;
    const bitsLeft = 8 * (bytes.length - varints.at);
    held += isPacked ? Math.min(8 * length, width > 0 ? bitsLeft / width : Infinity) : length;
    varints.at += isPacked ? length * width : Math.ceil(width / 8);
  }
  return held >= count;
}

export function deltasHold(bytes: Uint8Array, count: number): boolean {
  const varints = new Varints(bytes);
  const [blockSize, miniblocks, total] = [varints.next(), varints.next(), varints.next()];
  return total === count && count <= 1 + (blockSize * bytes.length) / (1 + miniblocks);
}
