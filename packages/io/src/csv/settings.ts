import {
  checkWholeNumber,
  DATE,
  describeValue,
  firstRepeated,
  invalidArgument,
  isRecord,
  quote,
  type DataType,
} from '@ballpark/core';
import type { TextSettings } from '../text/text-format.js';
import { dateReader, hasTimeOfDay } from './date-format.js';
import { MOST_COLUMNS, type DecimalMark } from './layout.js';
import { TIMESTAMP } from './plan.js';

/** Each of these replaces something that is otherwise detected. */
export interface CsvSyntaxOptions {
  /** One ASCII character. */
  readonly separator?: string | undefined;
  /** One ASCII character, or `false` if quotes are ordinary text. */
  readonly quote?: string | false | undefined;
  /** What goes before a quote within quotes, such as a backslash. A doubled quote always works. */
  readonly escape?: string | undefined;
  /** Lines that start with this are left out, wherever they are. */
  readonly comment?: string | undefined;
  /** Whether the first row holds the names of the columns. */
  readonly header?: boolean | undefined;
  /** Names for all columns, in the place of any header's. */
  readonly columns?: readonly string[] | undefined;
  /** How many lines come before the header, or before the first row if there is none. */
  readonly skipLines?: number | undefined;
  readonly decimalMark?: DecimalMark | undefined;
  /** A pattern such as `'%d/%m/%Y'`: for all columns that it fits, or by the name of a column. */
  readonly dateFormat?: string | Readonly<Record<string, string>> | undefined;
  /** What stands for null in any column, beside an empty field. */
  readonly nullValues?: readonly string[] | undefined;
  /** Whether spaces around text without quotes are dropped. */
  readonly trim?: boolean | undefined;
  /** Reads a row without any value as nulls, instead of leaving it out. */
  readonly keepEmptyRows?: boolean | undefined;
}

export interface CsvSettings extends Omit<CsvSyntaxOptions, 'dateFormat'> {
  readonly dateFormat?: string | undefined;
  readonly dateFormats?: readonly (readonly [column: string, format: string])[] | undefined;
}

type Check = readonly [expected: string, test: (value: unknown) => boolean];

const isText = (value: unknown): value is string => typeof value === 'string';
const isTexts = (value: unknown): value is string[] => Array.isArray(value) && value.every(isText);
const isCharacter = (value: unknown): boolean =>
  isText(value) && value.length === 1 && value < '\x80' && !'\0\r\n'.includes(value);
const CHARACTER: Check = ['one ASCII character', isCharacter];
const FLAG: Check = ['true or false', (value) => typeof value === 'boolean'];

const CHECKS: Record<keyof CsvSyntaxOptions, Check> = {
  separator: CHARACTER,
  quote: [
    'one ASCII character or false',
    (value) => value === false || (isCharacter(value) && value !== ' '),
  ],
  escape: CHARACTER,
  comment: ['some text on one line', (value) => isText(value) && /^[^\r\n]+$/.test(value)],
  header: FLAG,
  columns: [
    `a list of 1 to ${MOST_COLUMNS} names`,
    (value) => isTexts(value) && value.length > 0 && value.length <= MOST_COLUMNS,
  ],
  skipLines: ['a number', (value) => typeof value === 'number'],
  decimalMark: ['"." or ","', (value) => value === '.' || value === ','],
  dateFormat: [
    'a pattern such as "%d/%m/%Y", or an object with one for each column',
    (value) => isText(value) || (isRecord(value) && Object.values(value).every(isText)),
  ],
  nullValues: ['a list of strings', isTexts],
  trim: FLAG,
  keepEmptyRows: FLAG,
};

export const CSV_OPTION_NAMES = Object.keys(CHECKS) as (keyof CsvSyntaxOptions)[];

export function checkCsvOptions(
  options: CsvSyntaxOptions & { readonly types?: unknown },
): CsvSettings {
  const given = CSV_OPTION_NAMES.filter((name) => options[name] !== undefined);
  for (const name of given) {
    const [expected, test] = CHECKS[name];
    if (!test(options[name]))
      throw invalidArgument(`${name} must be ${expected}, not ${describeValue(options[name])}.`);
  }
  const { separator, columns, skipLines, dateFormat, nullValues } = options;
  if (skipLines !== undefined) checkWholeNumber('skipLines', skipLines, 0);
  if (separator !== undefined && [options.quote ?? '"', options.escape].includes(separator))
    throw invalidArgument(
      `${quote(separator)} cannot be both the separator and a quote or escape.`,
    );
  const repeated = firstRepeated(columns ?? []);
  if (repeated !== undefined) throw invalidArgument(`columns has ${quote(repeated)} twice.`);

  const dateFormats = isText(dateFormat) ? [] : Object.entries(dateFormat ?? {});
  for (const [, format] of dateFormats) dateReader(format);
  if (isText(dateFormat)) dateReader(dateFormat);
  if (isText(dateFormat) && /^(%[YymdHMS])+$/.test(dateFormat) && !options.types) {
    throw invalidArgument(
      `Dates as ${quote(dateFormat)} look like numbers. Give dateFormat by column, or name the date columns in types.`,
    );
  }
  return {
    ...Object.fromEntries(given.map((name) => [name, options[name]])),
    nullValues: nullValues?.map((value) => value.trim()),
    dateFormat: isText(dateFormat) ? dateFormat : undefined,
    dateFormats,
  };
}

/** What an option says about a column. A header's names may differ in case from file to file. */
function entryFor<Value>(
  name: string,
  entries: ReadonlyMap<string, Value>,
  { columns = [] }: CsvSettings,
): Value | undefined {
  const isAlike = (other: string): boolean =>
    other.toLowerCase() === name.toLowerCase() && !columns.includes(other);
  return entries.get(name) ?? [...entries].find(([other]) => isAlike(other))?.[1];
}

export function ownDateFormat(name: string, settings: CsvSettings): string | undefined {
  return entryFor(name, new Map(settings.dateFormats), settings);
}

/** A date format of its own declares a column's type, too. */
export function declaredType(
  name: string,
  settings: CsvSettings & TextSettings,
): DataType | undefined {
  const [type, format] = [entryFor(name, settings.types, settings), ownDateFormat(name, settings)];
  if (type || format === undefined) return type;
  return hasTimeOfDay(format) ? TIMESTAMP : DATE;
}
