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
