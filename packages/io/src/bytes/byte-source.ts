import type { PartitionLocation } from '@ballpark/core';

/** One version of a file, as plain data that any thread can open. */
export interface FileRef {
  /** As the user gave it, for messages. */
  readonly name: string;
  readonly path: string;
  readonly size: number;
  /** Differs once the contents have changed. */
  readonly version: string;
  /** The version is old enough that any further write would change it, so it can key a cache. */
  readonly isSettled: boolean;
}

/** Fills `target` with the bytes from `offset` on. */
export type ReadBytes = (offset: number, target: Uint8Array) => Promise<Uint8Array>;

export interface ByteSpan {
  readonly offset: number;
  readonly size: number;
}

/** A partition that lies in a file. */
export interface FileLocation extends PartitionLocation {
  readonly file: FileRef;
  /** The bytes that its reader expects to need, so that remote ones can be fetched ahead. */
  readonly spans?: readonly ByteSpan[] | undefined;
}
