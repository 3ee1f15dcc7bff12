import {
  decodeUtf8,
  hasFraction,
  isExactNumber,
  parseScalar,
  powerOfTen,
  rangeOf,
  scaleOf,
  type DataType,
  type TypeOf,
} from '@ballpark/core';
import { convertBoolean, instantConverter, type Convert } from './convert.js';
import { Kind } from './kinds.js';
import { numberAt, SAFE_DIGITS } from './literals.js';
import { Token } from './tokens.js';
import { textOf } from './value-text.js';

const isNumberToken = (token: Token): boolean => token === Token.Integer || token === Token.Float;

/** Two numbers of few digits are equal if their doubles are, so a double can stand in for one. */
function shortExactConverter(type: TypeOf<'integer' | 'decimal'>): Convert {
  const factor = powerOfTen(scaleOf(type));
  const bound = powerOfTen(SAFE_DIGITS);
  const [least, greatest] = rangeOf(type).map((end) =>
    Math.max(-bound, Math.min(Number(end), bound)),
  );
  return ({ bytes }, { token, start, end }) => {
    if (!isNumberToken(token) || end - start > SAFE_DIGITS || factor > bound) return undefined;
    const number = numberAt(bytes, start, end);
    const unscaled = Math.round(number * factor) + 0;
    const fits = unscaled / factor === number && unscaled >= least && unscaled <= greatest;
    return fits ? unscaled : undefined;
  };
}

/** For the usual spellings, which need no trip through text. */
function quickConverter(type: DataType): Convert | undefined {
  if (isExactNumber(type)) return shortExactConverter(type);
  if (type.kind === 'boolean') return convertBoolean;
  if (type.kind === 'date') return instantConverter(type, Kind.Date);
  if (type.kind === 'timestamp' && (type.unit === 'us' || type.unit === 'ns')) {
    return instantConverter(type, Kind.Date | Kind.Timestamp);
  }
  if (type.kind !== 'float') return undefined;
  const round = type.bits === 32 ? Math.fround : Number;
  return ({ bytes }, { token, start, end }) =>
    isNumberToken(token) ? round(numberAt(bytes, start, end)) : undefined;
}

// Far beyond any number that a type holds. The time to parse one grows faster than its length.
const LONGEST_VALUE = 2000;

/** Reads a value, or the contents of a string, as a cast would. But an integer is never rounded. */
export function declaredConverter(type: DataType): Convert {
  const quick = quickConverter(type);
  return (scanner, span) => {
    const value = quick?.(scanner, span);
    if (value !== undefined || span.end - span.start > LONGEST_VALUE) return value;
    const text = decodeUtf8(textOf(scanner, span));
    return type.kind === 'integer' && hasFraction(text.trim())
      ? undefined
      : parseScalar(text, type);
  };
}
