import { decodeUtf8, type Whole } from '@ballpark/core';
import { strict } from '../codegen/emitters.js';
import { partsOf } from '../codegen/value.js';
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

const LONGEST_OFFSET = '+00:00'.length;
const [PLUS, MINUS, COLON] = [...'+-:'].map((character) => character.charCodeAt(0));

/** Where a timestamp's text ends without its offset from UTC, which is a sign after the clock. */
function beforeOffset(data: Uint8Array, start: number, end: number): number {
  for (let at = Math.max(start, end - LONGEST_OFFSET); at < end; at++) {
    if (data[at] !== PLUS && data[at] !== MINUS) continue;
    const hasClock = data.subarray(start, at).includes(COLON);
    if (hasClock && /^\d\d(:?\d\d)?$/.test(decodeUtf8(data, at + 1, end))) return at;
  }
  return end;
}

export const dateText: FunctionFamily = {
  withoutOffset: {
    emit: strict(([text], loop) => {
      const [data, start] = partsOf(text);
      return loop.value('bytes', data, start, loop.call(beforeOffset, text.code));
    }),
  },
  formatDate: plainly(formatDate),
  parseDate: refusing(parseDate, 'does not fit the format. try_strptime() would give null for it'),
  tryParseDate: refusing(parseDate, 'does not fit the format', true),
};
