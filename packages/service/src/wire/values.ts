import {
  decodeUtf8,
  describeValue,
  encodeUtf8,
  formatScalar,
  toWhole,
  type DataType,
  type Scalar,
} from '@ballpark/core';
import type { Json } from './events.js';

const SPECIAL_FLOATS: readonly Json[] = ['NaN', 'Infinity', '-Infinity', '-0'];
// Each is an argument of one call.
const BYTES_AT_ONCE = 8192;

export function encodeFloat(value: number): Json {
  if (Object.is(value, -0)) return '-0';
  return Number.isFinite(value) ? value : String(value);
}

export function decodeFloat(value: Json): number {
  if (typeof value === 'number' || SPECIAL_FLOATS.includes(value)) return Number(value);
  throw new Error(`${describeValue(value)} is no number`);
}

function toBase64(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += BYTES_AT_ONCE)
    text += String.fromCharCode(...bytes.subarray(at, at + BYTES_AT_ONCE));
  return btoa(text);
}

/** A stored value as JSON, with nothing lost. */
export function encodeValue(value: Scalar, type: DataType): Json {
  if (value === null) return null;
  const parts = value as readonly Scalar[];
  switch (type.kind) {
    case 'boolean':
      return value !== 0;
    case 'float':
      return encodeFloat(value as number);
    case 'decimal':
      return formatScalar(value, type);
    case 'string':
      return decodeUtf8(value as Uint8Array);
    case 'binary':
      return toBase64(value as Uint8Array);
    case 'list':
      return parts.map((item) => encodeValue(item, type.item));
    case 'struct':
      return type.fields.map((field, i) => encodeValue(parts[i], field.type));
    case 'map':
      return (parts as Scalar[][]).map(([key, item]) => [
        encodeValue(key, type.key),
        encodeValue(item, type.value),
      ]);
    default:
      return typeof value === 'bigint' ? String(value) : (value as number);
  }
}

function textIn(value: Json): string {
  if (typeof value === 'string') return value;
  throw new Error(`${describeValue(value)} is no text`);
}

export function decodeValue(value: Json, type: DataType): Scalar {
  if (value === null) return null;
  const parts = value as readonly Json[];
  switch (type.kind) {
    case 'boolean':
      return value ? 1 : 0;
    case 'float':
      return decodeFloat(value);
    case 'decimal':
      return toWhole(BigInt(textIn(value).replace('.', '')));
    case 'string':
      return encodeUtf8(textIn(value));
    case 'binary':
      return Uint8Array.from(atob(textIn(value)), (character) => character.charCodeAt(0));
    case 'list':
      return parts.map((item) => decodeValue(item, type.item));
    case 'struct':
      return type.fields.map((field, i) => decodeValue(parts[i], field.type));
    case 'map':
      return (parts as Json[][]).map(([key, item]) => [
        decodeValue(key, type.key),
        decodeValue(item, type.value),
      ]);
    default:
      return typeof value === 'number' ? value : toWhole(BigInt(textIn(value)));
  }
}
