import { quote } from '@ballpark/core';
import type { Evidence } from './evidence.js';
import { Kind } from './kinds.js';

/** Spreadsheets count days from 1900, which gives five digits for the years 1927 to 2064. */
const SERIAL = /^[1-5]\d{4}(?:[.,]\d+)?$/;
const DATE_WORD =
  /\b(?:\w*(?<!up|candi|vali|man)date|datetime|timestamp|datum|fecha|dob|birthday|born)\b/;
/** These only speak of a date at the end of a name, unlike in `day_total` or `time_ms`. */
const LAST_WORD =
  /\b(?:(?<!per )(?:day|month|time)|created|updated|modified|due|deadline|expiry|expires)$| (?:at|on)$/;

/** `OrderDate` and `order_date` both give `order date`. */
function wordsOf(name: string): string {
  return name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/[^a-z]+/g, ' ')
    .trim();
}

/** A warning for a column of numbers, if its name and values are those of a spreadsheet's dates. */
export function serialDates(name: string, { examples }: Evidence): string[] {
  const example = examples.find(([kinds, text]) => kinds & Kind.number && SERIAL.test(text));
  const words = wordsOf(name);
  if (!example || !(DATE_WORD.test(words) || LAST_WORD.test(words))) return [];
  return [`is read as numbers, though ${quote(example[1])} may be a spreadsheet's count of days.`];
}
