import type { Batch, NamedType } from '@ballpark/core';

/** Turns batches into the bytes of one file. Each chunk is made when it is asked for. */
export interface Encoder {
  add(batch: Batch): Iterable<Uint8Array>;
  end(): Iterable<Uint8Array>;
}

/** A format with its options. */
export interface Encoding {
  encoderFor(fields: readonly NamedType[]): Encoder;
  /** An encoder takes batches at once, but can end only once this has resolved. */
  readonly ready?: Promise<unknown>;
}

export function* encodeAll(encoder: Encoder, batches: readonly Batch[]): Generator<Uint8Array> {
  for (const batch of batches) yield* encoder.add(batch);
  yield* encoder.end();
}
