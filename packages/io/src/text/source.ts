import { checkFlag, invalidArgument, type OpenRequest, type Source } from '@ballpark/core';
import type { FileInput } from '../bytes/find-files.js';
import { declaredTypes, type DeclaredTypes } from '../declared-types.js';
import { fileSource, type FileFormat, type FileOptions, type FileTable } from '../file-source.js';
import { TextDataset } from './dataset.js';
import { checkedEncoding } from './encodings.js';
import { isStream, type ByteStream, type TextOrigin } from './windows.js';

/** What every reader of text takes. */
export interface TextOptions extends Omit<FileOptions, 'clusteredBy'> {
  /** Types for some columns, in place of those that their values suggest. */
  readonly types?: DeclaredTypes | undefined;
  /** Such as `'utf-16le'`, `'windows-1250'` or `'shift_jis'`. A byte-order mark outranks it. */
  readonly encoding?: string | undefined;
  /** Leaves out rows that cannot be read, and counts them in `warnings`. */
  readonly skipMalformed?: boolean | undefined;
}

export type TextInput = FileInput | ByteStream;

export interface TextDialect extends Omit<FileFormat, 'open'> {
  /** Its key in `TEXT_FORMATS`. */
  readonly format: string;
  /** Checks the format's own options. */
  settings(): object;
}

export function textSource(
  input: TextInput,
  options: TextOptions,
  { owner, extensions, format, ...dialect }: TextDialect,
): Source {
  const optionNames = ['types', 'encoding', 'skipMalformed', ...dialect.optionNames];
  const open = async (origins: readonly TextOrigin[], request: OpenRequest): Promise<FileTable> => {
    const {
      types,
      encoding,
      skipMalformed = false,
      clusteredBy,
    } = options as TextOptions & FileOptions;
    if (clusteredBy !== undefined)
      throw invalidArgument(`${owner} takes no clusteredBy. Write the rows as Parquet first.`);
    checkFlag('skipMalformed', skipMalformed);
    const settings = {
      ...dialect.settings(),
      types: declaredTypes(types),
      skipsMalformed: skipMalformed,
    };
    return new TextDataset(origins, {
      syntax: format,
      settings,
      encoding: checkedEncoding(encoding),
    }).open(request);
  };
  if (!isStream(input))
    return fileSource(input, options, {
      owner,
      optionNames,
      open,
      extensions,
    });
  return { open: async (request) => open([input], request) };
}
