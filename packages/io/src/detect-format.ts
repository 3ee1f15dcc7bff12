import { decodeUtf8 } from '@ballpark/core';
import { findFiles } from './bytes/find-files.js';
import type { RemoteOptions } from './bytes/remote-options.js';
import { EXTENSIONS, type InputFormat } from './extensions.js';
import { AS_STORED, codingOf } from './text/head.js';
import { startsWith } from './text/signatures.js';
import { isStream, windowsOf, type ByteStream, type TextOrigin } from './text/windows.js';

const FORMATS = Object.keys(EXTENSIONS) as InputFormat[];
const BYTES_LOOKED_AT = 1024;
/** Blanks, comments, a Markdown fence and RFC 7464's separator. */
// eslint-disable-next-line no-control-regex
const BEFORE_JSON = /^(?:[\s\x1e]|\/\/.*|```.*)*/;
/** Not `[id],[name]` or `[2024-01-31]`, with which a line of CSV may start. */
const JSON_START =
  /^(?:\{\s*(?:["}]|\/\/)|\[\s*(?:[{[\]"]|\/\/|(?:null|true|false|-?[\d.]+)\s*,|$))/;

function formatOfNames(names: readonly string[]): InputFormat | undefined {
  const lower = names.map((name) => name.toLowerCase());
  return FORMATS.find((format) =>
    lower.some((name) => EXTENSIONS[format].some((extension) => name.endsWith(extension))),
  );
}

async function formatOfContents(origin: TextOrigin, signal: AbortSignal): Promise<InputFormat> {
  const { bytes } = await windowsOf(origin, AS_STORED, signal).read(0, BYTES_LOOKED_AT);
  if (startsWith(bytes, 'PAR1')) return 'parquet';
  if (startsWith(bytes, 'ARROW1') || startsWith(bytes, '\xff\xff\xff\xff')) return 'arrow';
  const [{ markLength }, windows] = await codingOf(origin, { encoding: undefined }, signal);
  const text = decodeUtf8((await windows.read(markLength, BYTES_LOOKED_AT)).bytes);
  return JSON_START.test(text.replace(BEFORE_JSON, '')) ? 'json' : 'csv';
}

/** By the name, or by those of the files that it stands for, or else by the first bytes. */
export async function detectFormat(
  input: string | ByteStream,
  options: RemoteOptions,
  signal: AbortSignal,
): Promise<InputFormat> {
  if (isStream(input)) return formatOfContents(input, signal);
  const named = formatOfNames([/^https?:/i.test(input) ? input.replace(/[?#].*/s, '') : input]);
  if (named) return named;
  const files = await findFiles(input, Object.values(EXTENSIONS).flat(), options, signal);
  return formatOfNames(files.map(({ name }) => name)) ?? formatOfContents(files[0], signal);
}
