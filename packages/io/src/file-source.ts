import {
  checkFlag,
  checkOptionNames,
  quote,
  type BallparkError,
  type Guesses,
  type OpenRequest,
  type Partition,
  type Source,
  type SourceOptions,
  type Table,
} from '@ballpark/core';
import type { FileRef } from './bytes/byte-source.js';
import { findFiles, type FileInput } from './bytes/find-files.js';
import { REMOTE_OPTION_NAMES, type RemoteOptions } from './bytes/remote-options.js';
import { seenBy } from './bytes/seen-files.js';
import { partitionedTable } from './folders/partitioned-table.js';

/** What every reader of files takes. */
export interface FileOptions extends SourceOptions, RemoteOptions {
  /** Whether folders such as `year=2024/` become columns. They do by default. */
  readonly hivePartitioning?: boolean | undefined;
}

export type FilePartition = Partition & { readonly file: FileRef };

export interface FileGuesses extends Guesses {
  revise(signal: AbortSignal, error?: BallparkError): Promise<FileTable | undefined>;
}

export interface FileTable extends Table {
  readonly partitions: readonly FilePartition[];
  readonly guesses?: FileGuesses | undefined;
}

export interface FileFormat {
  /** The function that the user called, for messages. */
  readonly owner: string;
  /** Of the files that a folder stands for. The first is the usual one. */
  readonly extensions: readonly string[];
  /** Beyond those of `FileOptions`. */
  readonly optionNames: readonly string[];
  open(files: readonly FileRef[], request: OpenRequest): Promise<FileTable>;
}

export function labelOf(files: readonly Pick<FileRef, 'name'>[]): string {
  return `${quote(files[0].name)}${files.length > 1 ? ` and ${files.length - 1} more` : ''}`;
}

/** All that the formats have in common: checking options, finding the files, and their folders' columns. */
export function fileSource(input: FileInput, options: FileOptions, format: FileFormat): Source {
  return {
    clusteredBy: options?.clusteredBy,
    open: async (request) => {
      checkOptionNames(format.owner, options, [
        'clusteredBy',
        'hivePartitioning',
        ...REMOTE_OPTION_NAMES,
        ...format.optionNames,
      ]);
      const { hivePartitioning = true } = options;
      checkFlag('hivePartitioning', hivePartitioning);
      const warnings: string[] = [];
      const seen = seenBy(request.subscription ?? request);
      const files = await findFiles(input, format.extensions, options, request.signal, (warning) =>
        warnings.push(warning),
      );
      await seen.admit(input, format.extensions, files);
      const table = await format.open(files, request);
      return partitionedTable(table, hivePartitioning ? files : [], warnings);
    },
  };
}
