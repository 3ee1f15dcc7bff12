import { decodeUtf8, formatScalar, powerOfTen, type DataType, type Scalar } from '@ballpark/core';
import type { Speller } from './cells.js';

const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

function hexText(value: Scalar): string {
  let text = '\\x';
  for (const byte of value as Uint8Array) text += HEX[byte];
  return text;
}

/** Avoids the `bigint` arithmetic of `formatScalar` for all but the largest values. */
function exactNumberSpeller(type: DataType, scale: number): Speller {
  const unit = powerOfTen(scale);
  return (value) => {
    if (typeof value !== 'number') return formatScalar(value, type);
    if (scale === 0) return String(value);
    const size = Math.abs(value);
    const whole = Math.floor(size / unit);
    const sign = value < 0 ? '-' : '';
    return `${sign}${whole}.${String(size - whole * unit).padStart(scale, '0')}`;
  };
}

/** Spells a value that is neither null nor nested as SQL does, with every digit. */
export function flatSpeller(type: DataType): Speller {
  switch (type.kind) {
    case 'integer':
      return exactNumberSpeller(type, 0);
    case 'decimal':
      return exactNumberSpeller(type, type.scale);
    case 'string':
      return (value) => decodeUtf8(value as Uint8Array);
    case 'binary':
      return hexText;
    default:
      return (value) => formatScalar(value, type);
  }
}
