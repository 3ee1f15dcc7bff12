import type { CsvReadOptions, FileOptions, InputFormat, JsonReadOptions } from '@ballpark/io';
import type { Flag } from './flags.js';
import { UsageError } from './usage-error.js';
import { badValue, parseChoice, parseDuration, parsePair, parseWholeNumber } from './values.js';

/** The options for reading, by the formats that they apply to. */
export interface ReadSettings {
  readonly format?: InputFormat | undefined;
  readonly file: FileOptions;
  readonly text: Pick<JsonReadOptions, 'types' | 'encoding' | 'skipMalformed'>;
  readonly csv: CsvReadOptions;
}

type Group = 'file' | 'text' | 'csv';

interface ReadFlag extends Flag {
  readonly sets: readonly [Group, keyof CsvReadOptions];
  /** From all the values that it was given. The default is the last. */
  readonly parse?: (values: readonly string[], flag: string) => unknown;
}

const INPUT_FORMATS: readonly InputFormat[] = ['parquet', 'arrow', 'csv', 'json'];

function last(parse: (text: string, flag: string) => unknown): NonNullable<ReadFlag['parse']> {
  return (values, flag) => values.map((value) => parse(value, flag)).at(-1);
}

const character = last((text) => (/^(\\t|tab)$/i.test(text) ? '\t' : text));
const trueOrFalse = last((text, flag) => parseChoice(flag, ['true', 'false'], text) === 'true');

function parseTypes(values: readonly string[], flag: string): object {
  return Object.fromEntries(
    values.map((text) => parsePair(flag, 'a column and a type, such as zip=string', text)),
  );
}

function parseDateFormats(values: readonly string[], flag: string): unknown {
  const isByColumn = (text: string): boolean => /^[^%]+=/.test(text);
  if (!values.some(isByColumn)) return values.at(-1);
  const wanted = 'one pattern, or else a column and a pattern each time';
  const other = values.find((text) => !isByColumn(text));
  if (other !== undefined) throw badValue(flag, wanted, other);
  return Object.fromEntries(values.map((text) => parsePair(flag, wanted, text)));
}

/** curl takes an HTTP header by this name, and that may be a secret. */
function parseHasHeader(values: readonly string[], flag: string): unknown {
  if (!values.some((text) => text.includes(':'))) return trueOrFalse(values, flag);
  throw new UsageError(
    '--header takes true or false, for CSV. An HTTP header goes with --http-header.',
  );
}

/** The value may be a secret, so no message repeats it. */
function parseHeader(text: string): [name: string, value: string] {
  const colon = text.indexOf(':');
  if (colon < 1 || text.slice(colon + 1).trim() === '')
    throw new UsageError("--http-header takes 'Name: value', in quotes.");
  return [text.slice(0, colon), text.slice(colon + 1)];
}

export const READ_FLAGS = {
  type: {
    value: 'COLUMN=TYPE',
    help: 'Declare a type, such as zip=string; may be repeated',
    sets: ['text', 'types'],
    parse: parseTypes,
  },
  encoding: {
    value: 'NAME',
    help: 'Such as utf-16le, windows-1250 or shift_jis',
    sets: ['text', 'encoding'],
  },
  'skip-malformed': {
    help: 'Leave out rows that cannot be read, and count them',
    sets: ['text', 'skipMalformed'],
    parse: () => true,
  },
  separator: {
    value: 'CHAR',
    help: 'What parts the fields of CSV, such as ; or tab',
    sets: ['csv', 'separator'],
    parse: character,
  },
  quote: {
    value: 'CHAR',
    help: 'What encloses a field, or false for nothing',
    sets: ['csv', 'quote'],
    parse: last((text) => text !== 'false' && text),
  },
  escape: {
    value: 'CHAR',
    help: 'What goes before a quote within quotes',
    sets: ['csv', 'escape'],
  },
  comment: {
    value: 'TEXT',
    help: 'Leave out the lines that start with this',
    sets: ['csv', 'comment'],
  },
  header: {
    value: 'true|false',
    help: 'Whether the first row names the columns',
    sets: ['csv', 'header'],
    parse: parseHasHeader,
  },
  columns: {
    value: 'A,B,C',
    help: 'Name all of the columns',
    sets: ['csv', 'columns'],
    parse: last((text) => text.split(',')),
  },
  'skip-lines': {
    value: 'N',
    help: 'Leave out this many lines above the header',
    sets: ['csv', 'skipLines'],
    parse: last((text, flag) => parseWholeNumber(flag, text)),
  },
  'decimal-mark': { value: 'CHAR', help: 'A point or a comma', sets: ['csv', 'decimalMark'] },
  'date-format': {
    value: 'PATTERN',
    help: 'Such as %d/%m/%Y, or COLUMN=PATTERN for each',
    sets: ['csv', 'dateFormat'],
    parse: parseDateFormats,
  },
  null: {
    value: 'TEXT',
    help: 'Read this as null; may be repeated',
    sets: ['csv', 'nullValues'],
    parse: (values) => values,
  },
  trim: {
    value: 'true|false',
    help: 'Whether to drop spaces around unquoted text',
    sets: ['csv', 'trim'],
    parse: trueOrFalse,
  },
  'keep-empty-rows': {
    help: 'Read a row without any value as nulls',
    sets: ['csv', 'keepEmptyRows'],
    parse: () => true,
  },
  hive: {
    value: 'true|false',
    help: 'Whether folders such as year=2024 become columns',
    sets: ['file', 'hivePartitioning'],
    parse: trueOrFalse,
  },
  'http-header': {
    value: 'HEADER',
    help: "Send 'Name: value' to URLs; may be repeated",
    sets: ['file', 'headers'],
    parse: (values) => Object.fromEntries(values.map(parseHeader)),
  },
  timeout: {
    value: 'TIME',
    help: 'How long a server may stay silent (default 30s)',
    sets: ['file', 'timeoutMs'],
    parse: last((text, flag) => Math.ceil(parseDuration(flag, text))),
  },
  retries: {
    value: 'N',
    help: 'How often a request is tried again (default 5)',
    sets: ['file', 'retries'],
    parse: last((text, flag) => parseWholeNumber(flag, text)),
  },
} as const satisfies Record<string, ReadFlag>;

export function readSettingsOf(flags: ReadonlyMap<string, readonly string[]>): ReadSettings {
  const groups: Record<Group, Record<string, unknown>> = { file: {}, text: {}, csv: {} };
  for (const [name, { sets, parse = last(String) }] of Object.entries<ReadFlag>(READ_FLAGS)) {
    const values = flags.get(name);
    if (values) groups[sets[0]][sets[1]] = parse(values, name);
  }
  const format = flags
    .get('input-format')
    ?.map((text) => parseChoice('input-format', INPUT_FORMATS, text))
    .at(-1);
  return { ...groups, format };
}

/** The library's messages name its options, which have other names here. */
export function inTermsOfFlags(message: string): string {
  for (const [name, { sets }] of Object.entries<ReadFlag>(READ_FLAGS))
    message = message.replaceAll(`\`${sets[1]}\``, `--${name}`);
  return message.replaceAll('`memoryLimit`', '--memory-limit');
}
