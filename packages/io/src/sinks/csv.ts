import { encodeUtf8, isNested, type DataType, type NamedType } from '@ballpark/core';
import { orNull, type ColumnarRows, type Speller } from './cells.js';
import { escapeControls } from './controls.js';
import { asciiWithout, textEncoder, type ValueSyntax } from './encode-rows.js';
import { encodeAll, type Encoder } from './encoder.js';
import { plainSpeller } from './json-values.js';

/** None of these occurs in a number, a date or a time, which are never quoted. */
export const SEPARATORS = [',', '\t', ';', '|'] as const;

export interface CsvOptions {
  readonly separator?: (typeof SEPARATORS)[number] | undefined;
  /** Leaves text that a spreadsheet would run as a formula as it is. */
  readonly keepsFormulas?: boolean | undefined;
  /** Spells out control characters, which changes the data but is safe on a terminal. */
  readonly escapesControls?: boolean | undefined;
}

// Commas in any case, since a spreadsheet may split at them whatever the separator is.
// Spaces at an end too, since readers trim them from a bare field.
const NEEDS_QUOTES = /[",\r\n]|^[ \t]|[ \t]$/;
// Spreadsheets for East Asia take the full-width signs too.
const FORMULA_START = /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
const SIGN_OR_NUMBER = /^[+-]\d*(?:\.\d+)?$/;
const SPACE = 0x20;
const MAY_START_FORMULA = new Set(encodeUtf8('=+-@ '));

function plainTest(separator: string): ValueSyntax['isPlain'] {
  const needsNoQuotes = asciiWithout(`",${separator}`);
  return (data, start, end) =>
    start < end &&
    !MAY_START_FORMULA.has(data[start]) &&
    data[end - 1] > SPACE &&
    needsNoQuotes(data, start, end);
}

function isFormula(text: string): boolean {
  return FORMULA_START.test(text) && !SIGN_OR_NUMBER.test(text);
}

/** The empty string is quoted, so that it differs from null. */
function textField(
  given: string,
  { separator = ',', keepsFormulas, escapesControls }: CsvOptions,
): string {
  const inert = !keepsFormulas && isFormula(given) ? `'${given}` : given;
  const text = escapesControls ? escapeControls(inert) : inert;
  const needsQuotes = text === '' || NEEDS_QUOTES.test(text) || text.includes(separator);
  return needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
}

function fieldSpeller(type: DataType, options: CsvOptions): Speller {
  const spell = plainSpeller(type);
  const isText = type.kind === 'string' || isNested(type);
  return orNull('', isText ? (value) => textField(spell(value), options) : spell);
}

/** CSV with a header, quoted as in RFC 4180. Lines end in a line feed. */
export function csvEncoder(fields: readonly NamedType[], options: CsvOptions): Encoder {
  const { separator = ',' } = options;
  const spellerFor = (type: DataType): Speller => fieldSpeller(type, options);
  const values: ValueSyntax = { spellerFor, isPlain: plainTest(separator), plainQuote: '' };
  const header = fields.map(({ name }) => textField(name, options));
  return textEncoder(fields, values, {
    opening: `${header.join(separator)}\n`,
    beforeCells: header.map((_, i) => (i > 0 ? separator : '')),
    afterRow: '\n',
    betweenRows: '',
    closing: '',
  });
}

export function encodeCsv(rows: ColumnarRows, options: CsvOptions = {}): Iterable<Uint8Array> {
  return encodeAll(csvEncoder(rows.fields, options), rows.batches);
}
