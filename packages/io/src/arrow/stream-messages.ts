import { NO_BYTES } from '@ballpark/core';
import type { ReadBytes } from '../bytes/byte-source.js';
import { checkWithin, metadataSpan, parseMessage, PREFIX_BYTES, type Message } from './message.js';
import { SMALL_GAP } from './spans.js';

const [LEAST_AHEAD, MOST_AHEAD] = [4 << 10, 4 << 20];
const MOST_PADDING = 64;

/** A stream has no index, so each message is found from the one before. Bodies are passed over. */
export async function streamMessages(read: ReadBytes, fileSize: number): Promise<Message[]> {
  let [start, window, ahead, lastBody] = [0, NO_BYTES, LEAST_AHEAD, 0];
  const held = (offset: number, size: number): Uint8Array | undefined =>
    offset + size <= start + window.length
      ? window.subarray(offset - start, offset - start + size)
      : undefined;
  // Reads grow for as long as the bodies between the headers are small.
  const fetch = async (offset: number, size: number): Promise<Uint8Array> => {
    ahead = lastBody <= SMALL_GAP ? Math.min(2 * ahead, MOST_AHEAD) : LEAST_AHEAD;
    start = offset;
    window = await read(offset, new Uint8Array(Math.min(size + ahead, fileSize - offset)));
    return window.subarray(0, size);
  };

  const messages: Message[] = [];
  for (let at = 0; at < fileSize;) {
    const prefixSize = Math.min(PREFIX_BYTES, fileSize - at);
    const { offset, size } = metadataSpan(held(at, prefixSize) ?? (await fetch(at, prefixSize)));
    at += offset;
    if (size === 0) {
      const rest = fileSize - at;
      if (rest > MOST_PADDING || (held(at, rest) ?? (await fetch(at, rest))).some(Boolean))
        throw new Error('more bytes follow the end of its stream');
      break;
    }
    checkWithin({ offset: at, size }, fileSize);
    const message = parseMessage(held(at, size) ?? (await fetch(at, size)), at + size, fileSize);
    messages.push(message);
    lastBody = message.body.size;
    at += size + lastBody;
  }
  return messages;
}
