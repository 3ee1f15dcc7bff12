import { dataViewOf } from '@ballpark/core';
import type { ByteSpan } from '../bytes/byte-source.js';
import { FlatTable } from './flatbuffer.js';

export const MESSAGE_KINDS = { schema: 1, dictionary: 2, batch: 3 };
/** The most bytes that come before a message's metadata. */
export const PREFIX_BYTES = 8;

export interface Message {
  readonly kind: number;
  readonly version: number;
  readonly header: FlatTable;
  readonly body: ByteSpan;
}

/** A message that a file's footer lists: where its metadata lies, with the prefix. */
export interface Block extends ByteSpan {
  readonly bodySize: number;
}

export interface Contents {
  /** In the order that a stream has them. */
  readonly messages: readonly Message[];
  /** All record batches, if those among the messages are only a sample. */
  readonly unread?: readonly Block[] | undefined;
}

const MESSAGE = { version: 0, kind: 1, header: 2, bodyLength: 3 };
const CONTINUATION = -1;

/** Where a message's metadata lies, counted from its first bytes. A size of 0 ends a stream. */
export function metadataSpan(prefix: Uint8Array): ByteSpan {
  const view = dataViewOf(prefix);
  // Before Arrow 0.15, the size came without a marker.
  const offset = prefix.length >= 4 && view.getInt32(0, true) === CONTINUATION ? 8 : 4;
  if (prefix.length < offset) throw new Error('it is truncated, or still being written');
  return { offset, size: view.getUint32(offset - 4, true) };
}

export function checkWithin({ offset, size }: ByteSpan, fileSize: number): void {
  if (!(offset >= 0 && size >= 0 && offset + size <= fileSize))
    throw new Error('a message runs past its end. It may be truncated, or still being written');
}

export function parseMessage(metadata: Uint8Array, bodyOffset: number, fileSize: number): Message {
  // The header is kept, and a view would keep all that was read along with it.
  const message = FlatTable.rootOf(metadata.slice());
  const body = { offset: bodyOffset, size: message.integer(MESSAGE.bodyLength, 64) };
  checkWithin(body, fileSize);
  return {
    kind: message.integer(MESSAGE.kind, 8),
    version: message.integer(MESSAGE.version, 16),
    header: message.requiredTable(MESSAGE.header),
    body,
  };
}
