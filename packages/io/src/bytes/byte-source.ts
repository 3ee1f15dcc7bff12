import { BallparkError, quote, type PartitionLocation } from '@ballpark/core';
import type { RemoteObject } from './http/endpoint.js';

/** One version of a file, as plain data that any thread can open. */
export interface FileRef {
  /** As the user gave it, for messages. A URL is without its credentials and its query. */
  readonly name: string;
  /** For a URL or a Blob, only a key that no other opening has. */
  readonly path: string;
  readonly size: number;
  /** Differs once the contents have changed. */
  readonly version: string;
  /** When a local file was last written, which a faithful copy of it keeps. */
  readonly modifiedMs?: number;
  /** When a local file was last changed in any way, at the latest. No program can set this. */
  readonly changedByMs?: number;
  /** The version is old enough that any further write would change it, so it can key a cache. */
  readonly isSettled: boolean;
  /** Only for a URL or a Blob. */
  readonly remote?: Remote | undefined;
}

/** Some of a file's bytes, and where they start. */
export interface Window {
  readonly offset: number;
  readonly bytes: Uint8Array;
}

export interface Remote {
  readonly held: readonly Window[];
  /** Where other bytes come from. A task that a scheduler supplies has none. */
  readonly origin?: RemoteObject | Blob | undefined;
  /** What such a task tried to read and did not hold. It runs again once it has them. */
  readonly missing?: MissingSpan[] | undefined;
}

/** Fills `target` with the bytes from `offset` on. */
export type ReadBytes = (offset: number, target: Uint8Array) => Promise<Uint8Array>;

export interface ByteSpan {
  readonly offset: number;
  readonly size: number;
}

export interface MissingSpan extends ByteSpan {
  /** Other tasks will want the very same span. */
  readonly isShared?: boolean;
}

/** A partition that lies in a file. */
export interface FileLocation extends PartitionLocation {
  readonly file: FileRef;
  /** The bytes that its reader expects to need, so that remote ones can be fetched ahead. */
  readonly spans?: readonly ByteSpan[] | undefined;
}

export function fileChanged({ name }: Pick<FileRef, 'name'>): BallparkError {
  return new BallparkError(
    'FILE_CHANGED',
    `${quote(name)} was changed or removed while it was being read. Run the query again.`,
  );
}

export function checkWithin(file: FileRef, offset: number, size: number): void {
  if (!(offset >= 0 && offset + size <= file.size)) {
    throw new Error('it refers to bytes beyond its end');
  }
}
