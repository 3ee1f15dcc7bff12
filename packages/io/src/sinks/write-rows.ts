import { describeValue, invalidArgument, type Batch, type NamedType } from '@ballpark/core';
import type { Encoder } from './encoder.js';
import { isGzipPath, encodingOf, type FileFormat, type FormatOptions } from './file-formats.js';
import { gzipped } from './files/gzip.js';
import { PendingFile } from './files/pending-file.js';

/** What was written. */
export interface WriteSummary {
  readonly rows: number;
  /** The size of the file. */
  readonly bytes: number;
  /** Those of the run's final state. */
  readonly warnings: readonly string[];
}

interface Receiver {
  /** Drops all that was added before. */
  start(fields: readonly NamedType[]): void;
  add(batch: Batch): void;
}

interface FileOutput extends FormatOptions {
  readonly format: FileFormat;
  /** On abort, the temporary file is gone before the listeners return. */
  readonly signal?: AbortSignal | undefined;
}

/** Writes the rows that `produce` gives. The file appears only if its promise, of warnings, resolves. */
export async function writeRows(
  target: string | URL,
  { format, signal, ...options }: FileOutput,
  produce: (receiver: Receiver) => Promise<readonly string[]>,
): Promise<WriteSummary> {
  const name: unknown = target instanceof URL ? target.href : target;
  if (typeof name !== 'string' || name === '') {
    throw invalidArgument(`A file to write is given by its path, not ${describeValue(name)}.`);
  }
  // Nothing is awaited before `produce` runs, or a stream that is live already would lose events.
  const { encoderFor, ready } = encodingOf(format, name, options);
  signal?.throwIfAborted();
  const file = new PendingFile(name);
  const discard = (): void => file.discard();
  signal?.addEventListener('abort', discard);

  let encoder: Encoder;
  let rows = 0;
  const write = (chunks: Iterable<Uint8Array>): void => {
    for (const chunk of chunks) file.write(chunk);
  };
  try {
    const warnings = await produce({
      start: (fields) => {
        file.empty();
        rows = 0;
        encoder = isGzipPath(name) ? gzipped(encoderFor(fields)) : encoderFor(fields);
      },
      add: (batch) => {
        write(encoder.add(batch));
        rows += batch.length;
      },
    });
    await ready;
    signal?.throwIfAborted();
    write(encoder!.end());
    await file.commit(signal);
    return { rows, bytes: file.size, warnings };
  } finally {
    signal?.removeEventListener('abort', discard);
    discard();
  }
}
