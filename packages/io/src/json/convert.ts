import { decodeUtf8, encodeUtf8, toWhole, type Scalar, type TypeOf } from '@ballpark/core';
import type { Reading } from './decide.js';
import { integerKinds } from './evidence.js';
import { InstantReader } from './instants.js';
import { isWithin, Kind } from './kinds.js';
import { numberAt, SAFE_DIGITS } from './literals.js';
import { REPEATED_KEY } from './row-scanner.js';
import type { Scanner } from './scanner.js';
import { Byte, isString, Token, type Span } from './tokens.js';
import { textOf } from './value-text.js';

/**
 * Gives the stored form of a value that has been scanned, or nothing if it does not fit. The scanner
 * ends up after a list or an object that does.
 */
export type Convert = (scanner: Scanner, span: Span) => Scalar | undefined;

const instants = new InstantReader();

function convertNext(scanner: Scanner, convert: Convert): Scalar | undefined {
  return scanner.head() === Token.Null ? null : convert(scanner, scanner);
}

function listConverter(item: Convert): Convert {
  return (scanner, { token, start }) => {
    if (token !== Token.List) return undefined;
    const items: Scalar[] = [];
    for (
      let more = scanner.enter(start, Byte.CloseList);
      more;
      more = scanner.advance(Byte.CloseList)
    ) {
      const value = convertNext(scanner, item);
      if (value === undefined) return undefined;
      items.push(value);
    }
    return items;
  };
}

function structConverter({ fields }: TypeOf<'struct'>, readings: readonly Reading[]): Convert {
  const indexes = new Map(fields.map(({ name }, index) => [name, index]));
  const members = readings.map(converterFor);
  const nulls = fields.map((): Scalar => null);
  return (scanner, { token, start }) => {
    if (token !== Token.Object) return undefined;
    const values = nulls.slice();
    for (
      let more = scanner.enter(start, Byte.CloseObject);
      more;
      more = scanner.advance(Byte.CloseObject)
    ) {
      const index = indexes.get(scanner.key());
      if (index === undefined) return undefined;
      scanner.colon();
      const value = convertNext(scanner, members[index]);
      if (value === undefined) return undefined;
      if (values[index] !== null) scanner.warnings.add(REPEATED_KEY);
      values[index] = value;
    }
    return values;
  };
}

function mapConverter(convert: Convert | undefined): Convert {
  return (scanner, { token, start }) => {
    if (token !== Token.Object) return undefined;
    const entries = new Map<string, Scalar>();
    for (
      let more = scanner.enter(start, Byte.CloseObject);
      more;
      more = scanner.advance(Byte.CloseObject)
    ) {
      const key = scanner.key();
      scanner.colon();
      const value = convert && convertNext(scanner, convert);
      if (value === undefined) return undefined;
      if (entries.has(key)) scanner.warnings.add(REPEATED_KEY);
      entries.set(key, value);
    }
    return Array.from(entries, ([key, value]) => [encodeUtf8(key), value]);
  };
}

function integerConverter(kinds: number): Convert {
  return ({ bytes }, { token, start, end }) => {
    if (token !== Token.Integer) return undefined;
    // Adding 0 turns -0 into 0.
    if (end - start <= SAFE_DIGITS) return numberAt(bytes, start, end) + 0;
    if (!isWithin(integerKinds(bytes, start, end), kinds)) return undefined;
    return toWhole(BigInt(decodeUtf8(bytes, start, end)));
  };
}

function floatConverter(kinds: number): Convert {
  return ({ bytes }, { token, start, end }) =>
    token === Token.Float ||
    (token === Token.Integer && isWithin(integerKinds(bytes, start, end), kinds))
      ? numberAt(bytes, start, end)
      : undefined;
}

export function instantConverter(
  type: TypeOf<'date' | 'time' | 'timestamp'>,
  kinds: number,
): Convert {
  return ({ bytes }, span) => {
    if (!isString(span.token) || !isWithin(instants.read(bytes, span), kinds)) return undefined;
    return type.kind === 'date' ? instants.days() : instants.ticks(type.unit);
  };
}

export const convertBoolean: Convert = (_, { token }) =>
  token === Token.True ? 1 : token === Token.False ? 0 : undefined;

/** For values other than null. */
export function converterFor({ type, kinds, inner, members = [] }: Reading): Convert {
  const convertInner = inner && converterFor(inner);
  switch (type.kind) {
    case 'boolean':
      return convertBoolean;
    case 'integer':
      return integerConverter(kinds);
    case 'float':
      return floatConverter(kinds);
    case 'date':
    case 'time':
    case 'timestamp':
      return instantConverter(type, kinds);
    case 'string':
      return (scanner, span) =>
        kinds === Kind.All || isString(span.token) ? textOf(scanner, span) : undefined;
    case 'list':
      return listConverter(convertInner as Convert);
    case 'map':
      return mapConverter(convertInner);
    case 'struct':
      return structConverter(type, members);
    default:
      return () => undefined;
  }
}
