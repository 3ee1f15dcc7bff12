import type { Writable } from 'node:stream';
import { messageOf } from '@ballpark/core';
import { nextTurn } from '@ballpark/workers';

/** Text, or a chunk of it that is encoded already. */
export type Piece = string | Uint8Array;

const CHUNK_LENGTH = 2 ** 16;

/** A stream took no more: its reader has gone, or its disk is full. */
export class OutputError extends Error {
  readonly isClosedPipe: boolean;

  constructor(cause: NodeJS.ErrnoException) {
    super(`Could not write the result: ${messageOf(cause)}.`, { cause });
    // A socket, which is what Node gives a child as a pipe, may report a reset.
    this.isClosedPipe = cause.code === 'EPIPE' || cause.code === 'ECONNRESET';
  }
}

/** Joins small strings into chunks that are each worth a write. */
function* inChunks(pieces: Iterable<Piece>): Generator<Piece> {
  let text = '';
  for (const piece of pieces) {
    const isText = typeof piece === 'string';
    if (isText) text += piece;
    if (isText && text.length < CHUNK_LENGTH) continue;
    if (text !== '') yield text;
    text = '';
    if (!isText) yield piece;
  }
  if (text !== '') yield text;
}

function written(stream: Writable, chunk: Piece): Promise<void> {
  return new Promise((resolve, reject) => {
    stream.write(chunk, (error) => (error ? reject(new OutputError(error)) : resolve()));
  });
}

/** Makes text no faster than the stream takes it, and resolves when the system has all of it. */
export async function writeText(stream: Writable, pieces: Iterable<Piece>): Promise<void> {
  let sinceTurn = 0;
  for (const chunk of inChunks(pieces)) {
    await written(stream, chunk);
    sinceTurn += chunk.length;
    if (sinceTurn < CHUNK_LENGTH) continue;
    sinceTurn = 0;
    // Writes that all succeed at once would keep Ctrl-C waiting.
    await nextTurn();
  }
}
