import type { FileRef, ReadBytes } from './byte-source.js';
import { withLocalFile } from './local-file.js';
import { remoteReader } from './remote-reader.js';

/** Lets `use` read a file, and fails unless all that it read was of the expected version. */
export function withFile<Result>(
  file: FileRef,
  use: (read: ReadBytes) => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  signal?.throwIfAborted();
  return file.remote ? use(remoteReader(file, signal)) : withLocalFile(file, use);
}
