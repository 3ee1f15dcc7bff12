import { decodeUtf8 } from '@ballpark/core';
import type { Text } from '../text/text-format.js';
import { classifier, TYPED } from './kinds.js';
import { BACKSLASH, COMMA, NO_BYTE, TAB, type Dialect } from './layout.js';
import { readNumber } from './numbers.js';
import { takeSample, usualWidth, withoutRemarks, type Sample } from './sample.js';
import type { CsvSettings } from './settings.js';

/** The rarer a character is in text, the more it means to find it in every row. */
const SEPARATORS = ['\t', ';', '|', ','];
const [DOUBLE_QUOTE, SINGLE_QUOTE] = [0x22, 0x27];
const SINGLE_QUOTED = /(?:^|[,;|\t]) ?'[^'\n]*'(?:[,;|\t]|$)/m;
const ESCAPED_QUOTE = /\\"[^,;|\t\r\n" ]/;
/** Signs of a way of quoting are looked for in more than the sample. */
const SEARCHED_BYTES = 1 << 17;
/** A wrong separator can leave a quote open for the rest of the file. */
const MOST_HEAD_BYTES = 1 << 20;
const TYPED_ROWS = 10;

const codeOf = (character: string): number => character.charCodeAt(0);

/** The ways of quoting that the text gives a reason to try, the likeliest first. */
function dialectsFor(separator: number, text: string, settings: CsvSettings): Dialect[] {
  const dialect = (quote: number, escape = quote, allowsStrayQuotes = false): Dialect => ({
    separator,
    quote,
    escape: settings.escape === undefined || quote === NO_BYTE ? escape : codeOf(settings.escape),
    allowsStrayQuotes,
  });
  if (settings.quote === false) return [dialect(NO_BYTE)];
  const isOpen = settings.quote === undefined;
  const quote = isOpen ? DOUBLE_QUOTE : codeOf(settings.quote);
  const mark = String.fromCharCode(quote);
  const hasQuotes = text.includes(mark);
  const escapes = text.includes(`\\${mark}`);
  return [
    isOpen && !hasQuotes && SINGLE_QUOTED.test(text) && dialect(SINGLE_QUOTE),
    escapes && ESCAPED_QUOTE.test(text) && dialect(quote, BACKSLASH),
    dialect(quote),
    escapes && dialect(quote, BACKSLASH),
    isOpen && hasQuotes && (separator === TAB ? dialect(NO_BYTE) : dialect(quote, quote, true)),
  ].filter((candidate) => candidate !== false);
}

/** The share of the rows that have the usual number of fields. */
function evenness({ rows }: Sample): number {
  const [width, table] = [usualWidth(rows), withoutRemarks(rows)];
  return table.filter((row) => row.width === width).length / Math.max(1, table.length);
}

function typedShare({ rows }: Sample): number {
  const classify = classifier({});
  const cells = rows.slice(-TYPED_ROWS).flatMap((row) => row.cells());
  return cells.filter((cell) => classify(cell) & TYPED).length / Math.max(1, cells.length);
}

/** The first of those that do best by the first measure on which they differ. */
function best(samples: readonly Sample[], ...measures: ((sample: Sample) => number)[]): Sample {
  for (const measure of measures) {
    if (samples.length === 1) break;
    const scores = samples.map(measure);
    samples = samples.filter((_, i) => scores[i] === Math.max(...scores));
  }
  return samples[0];
}

/** Whether the separator cuts up a table, and not just some values of a single column. */
function isTable(sample: Sample): boolean {
  const rows = withoutRemarks(sample.rows);
  if (rows.length === 0) return false;
  if (rows[0].width > 1) return !rows[0].isSpaced || usualWidth(rows) > 1;
  if (usualWidth(rows) === 1) return false;
  const body = rows.slice(1);
  if (sample.dialect.separator !== COMMA || rows[0].next < body[0]?.start) return true;
  const isNumber = (text: string): boolean =>
    Boolean(readNumber(text, ',') ?? readNumber(text, '.'));
  const isProse = body.every((row) => row.width === 1 || row.isSpaced) && typedShare(sample) === 0;
  return !isProse && !body.every((row) => isNumber(row.cells().join()));
}

/** Tries each separator and way of quoting on the first rows. It may ask for more bytes. */
export function detectDialect(
  head: Text,
  from: number,
  settings: CsvSettings,
  likelySeparator: string | undefined,
): Sample | undefined {
  if (!head.isEnd && head.bytes.length < from + SEARCHED_BYTES) return undefined;
  const text = decodeUtf8(head.bytes, from, from + SEARCHED_BYTES);
  const tried: Sample[] = [];
  const sampleWith = (separator: number): Sample => {
    const samples = dialectsFor(separator, text, settings).map((dialect) =>
      takeSample(head, from, dialect, settings.comment),
    );
    tried.push(...samples);
    return best(samples, evenness);
  };
  const choose = (): Sample => {
    if (settings.separator !== undefined) return sampleWith(codeOf(settings.separator));
    const tables = SEPARATORS.filter(
      (character) => text.includes(character) && character !== settings.quote,
    )
      .map((character) => sampleWith(codeOf(character)))
      .filter(isTable);
    if (tables.length === 0) return sampleWith(NO_BYTE);
    return best(
      tables,
      (sample) => (usualWidth(sample.rows) > 1 ? evenness(sample) : 0),
      ({ dialect }) => Number(String.fromCharCode(dialect.separator) === likelySeparator),
      typedShare,
      ({ rows }) => usualWidth(rows),
    );
  };
  const chosen = choose();
  const mayChange = head.bytes.length - from < MOST_HEAD_BYTES && tried.some(({ isCut }) => isCut);
  return mayChange || (chosen.isCut && chosen.rows.length < 2) ? undefined : chosen;
}
