import {
  decimal,
  FLOAT64,
  isExactNumber,
  isInstant,
  isNumber,
  precisionOf,
  scaleOf,
  ticksPerDay,
  type DataType,
  type TypeOf,
} from './data-type.js';
import { sameType } from './type-name.js';

/** The narrowest type that holds the values of both, if there is one. */
export function commonType(left: DataType, right: DataType): DataType | undefined {
  if (right.kind === 'null' || sameType(left, right)) return left;
  if (left.kind === 'null') return right;
  if (left.kind === 'integer' && right.kind === 'integer') return commonInteger(left, right);
  if (isExactNumber(left) && isExactNumber(right)) {
    const scale = Math.max(scaleOf(left), scaleOf(right));
    const whole = Math.max(precisionOf(left) - scaleOf(left), precisionOf(right) - scaleOf(right));
    return decimal(whole + scale, scale);
  }
  if (isNumber(left) && isNumber(right)) {
    if (left.kind === 'float' && right.kind === 'float') return FLOAT64;
    return left.kind === 'float' ? left : right;
  }
  if ((isInstant(left) && isInstant(right)) || (left.kind === 'time' && right.kind === 'time')) {
    return ticksPerDay(left) > ticksPerDay(right) ? left : right;
  }
  return undefined;
}

function commonInteger(left: TypeOf<'integer'>, right: TypeOf<'integer'>): DataType {
  const signed = left.signed || right.signed;
  const bitsOf = (type: TypeOf<'integer'>): number => type.bits * (type.signed === signed ? 1 : 2);
  const bits = Math.max(bitsOf(left), bitsOf(right)) as TypeOf<'integer'>['bits'];
  return { kind: 'integer', bits, signed };
}
