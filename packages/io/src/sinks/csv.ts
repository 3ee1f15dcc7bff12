import { encodeUtf8, isNested, type DataType } from '@ballpark/core';
import { orNull, type ColumnarRows, type Speller } from './cells.js';
import { escapeControls } from './controls.js';
import { asciiWithout, encodeRows, type ValueSyntax } from './encode-rows.js';
import { plainSpeller } from './json-values.js';

export interface CsvOptions {
  /** Leaves text that a spreadsheet would run as a formula as it is. */
  readonly keepsFormulas?: boolean | undefined;
  /** Spells out control characters, which changes the data but is safe on a terminal. */
  readonly escapesControls?: boolean | undefined;
}

const NEEDS_QUOTES = /[",\r\n]/;
const FORMULA_START = /^(?:[\t\r]|\s*[=+\-@])/;
const SIGN_OR_NUMBER = /^[+-]\d*(?:\.\d+)?$/;
const MAY_START_FORMULA = new Set(encodeUtf8('=+-@ '));
const needsNoQuotes = asciiWithout('",');

function isPlain(data: Uint8Array, start: number, end: number): boolean {
  return start < end && !MAY_START_FORMULA.has(data[start]) && needsNoQuotes(data, start, end);
}

function isFormula(text: string): boolean {
  return FORMULA_START.test(text) && !SIGN_OR_NUMBER.test(text);
}

/** The empty string is quoted, so that it differs from null. */
function textField(given: string, { keepsFormulas, escapesControls }: CsvOptions): string {
  const inert = !keepsFormulas && isFormula(given) ? `'${given}` : given;
  const text = escapesControls ? escapeControls(inert) : inert;
  return text === '' || NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function fieldSpeller(type: DataType, options: CsvOptions): Speller {
  const spell = plainSpeller(type);
  const isText = type.kind === 'string' || isNested(type);
  return orNull('', isText ? (value) => textField(spell(value), options) : spell);
}

/** CSV with a header, quoted as in RFC 4180. Lines end in a line feed. */
export function encodeCsv(rows: ColumnarRows, options: CsvOptions = {}): Iterable<Uint8Array> {
  const spellerFor = (type: DataType): Speller => fieldSpeller(type, options);
  const values: ValueSyntax = { spellerFor, isPlain, plainQuote: '' };
  const header = rows.fields.map(({ name }) => textField(name, options));
  return encodeRows(rows, values, {
    opening: `${header.join(',')}\n`,
    beforeCells: header.map((_, i) => (i > 0 ? ',' : '')),
    afterRow: '\n',
    betweenRows: '',
    closing: '',
  });
}
