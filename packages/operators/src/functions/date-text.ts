import type { Whole } from '@ballpark/core';
import { dateFormat } from '../kernels/date-format.js';
import { dateReader } from '../kernels/date-reader.js';
import { remembering } from '../kernels/remembering.js';
import { plainly, refusing } from './plain-functions.js';
import type { FunctionFamily } from './scalar-function.js';

// A format is a constant, which has been checked.
const [formatFor, readerFor] = [remembering(dateFormat), remembering(dateReader)];

function formatDate(days: number, nanos: number, format: string): string {
  return formatFor(format)?.(days, nanos) ?? '';
}

function parseDate(text: string, format: string): Whole | undefined {
  return readerFor(format)?.(text);
}

export const dateText: FunctionFamily = {
  formatDate: plainly(formatDate),
  parseDate: refusing(parseDate, 'does not fit the format. try_strptime() would give null for it'),
  tryParseDate: refusing(parseDate, 'does not fit the format', true),
};
