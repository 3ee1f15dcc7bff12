import type { FileRef, ReadBytes } from './byte-source.js';
import { withLocalFile } from './local-file.js';

/** Lets `use` read a file, and fails unless all that it read was of the expected version. */
export function withFile<Result>(
  file: FileRef,
  use: (read: ReadBytes) => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  signal?.throwIfAborted();
  return withLocalFile(file, use);
}
