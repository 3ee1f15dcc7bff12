export type TimeUnit = 's' | 'ms' | 'us' | 'ns';

/** A column or a struct's member. */
export interface NamedType {
  readonly name: string;
  readonly type: DataType;
}

/** What a column's values mean. How they are stored may differ from one batch to the next. */
export type DataType =
  | { readonly kind: 'null' }
  | { readonly kind: 'boolean' }
  | { readonly kind: 'integer'; readonly bits: 8 | 16 | 32 | 64 | 128; readonly signed: boolean }
  | { readonly kind: 'decimal'; readonly precision: number; readonly scale: number }
  | { readonly kind: 'float'; readonly bits: 32 | 64 }
  | { readonly kind: 'date' }
  | { readonly kind: 'time'; readonly unit: TimeUnit }
  | { readonly kind: 'timestamp'; readonly unit: TimeUnit }
  | { readonly kind: 'string' }
  | { readonly kind: 'binary' }
  | { readonly kind: 'list'; readonly item: DataType }
  | { readonly kind: 'struct'; readonly fields: readonly NamedType[] }
  | { readonly kind: 'map'; readonly key: DataType; readonly value: DataType };

export type TypeOf<Kind extends DataType['kind']> = Extract<DataType, { kind: Kind }>;

export const NULL: DataType = Object.freeze({ kind: 'null' });
export const BOOLEAN: DataType = Object.freeze({ kind: 'boolean' });
export const INT32: DataType = Object.freeze({ kind: 'integer', bits: 32, signed: true });
export const INT64: DataType = Object.freeze({ kind: 'integer', bits: 64, signed: true });
export const INT128: DataType = Object.freeze({ kind: 'integer', bits: 128, signed: true });
export const FLOAT32: DataType = Object.freeze({ kind: 'float', bits: 32 });
export const FLOAT64: DataType = Object.freeze({ kind: 'float', bits: 64 });
export const DATE: DataType = Object.freeze({ kind: 'date' });
export const STRING: DataType = Object.freeze({ kind: 'string' });
export const BINARY: DataType = Object.freeze({ kind: 'binary' });

export const MAX_PRECISION = 38;
export const SECONDS_PER_DAY = 86_400;
export const MILLIS_PER_DAY = 86_400_000;
export const TICKS_PER_SECOND: Readonly<Record<TimeUnit, number>> = {
  s: 1,
  ms: 1e3,
  us: 1e6,
  ns: 1e9,
};

export function decimal(precision: number, scale: number): DataType {
  return { kind: 'decimal', precision: Math.max(scale, Math.min(precision, MAX_PRECISION)), scale };
}

export function isExactNumber(type: DataType): type is TypeOf<'integer' | 'decimal'> {
  return type.kind === 'integer' || type.kind === 'decimal';
}

export function isNumber(type: DataType): type is TypeOf<'integer' | 'decimal' | 'float'> {
  return isExactNumber(type) || type.kind === 'float';
}

export function isInstant(type: DataType): type is TypeOf<'date' | 'timestamp'> {
  return type.kind === 'date' || type.kind === 'timestamp';
}

export function isBytes(type: DataType): type is TypeOf<'string' | 'binary'> {
  return type.kind === 'string' || type.kind === 'binary';
}

export function isNested(type: DataType): type is TypeOf<'list' | 'struct' | 'map'> {
  return type.kind === 'list' || type.kind === 'struct' || type.kind === 'map';
}

export function scaleOf(type: DataType): number {
  return type.kind === 'decimal' ? type.scale : 0;
}

/** The most decimal digits that a value of an exact type can have. */
export function precisionOf(type: TypeOf<'integer' | 'decimal'>): number {
  return type.kind === 'decimal' ? type.precision : String(rangeOf(type)[1]).length;
}

/** The least and greatest stored value of an exact type. */
export function rangeOf(type: TypeOf<'integer' | 'decimal'>): [bigint, bigint] {
  if (type.kind === 'decimal') {
    const greatest = 10n ** BigInt(type.precision) - 1n;
    return [-greatest, greatest];
  }
  const size = 1n << BigInt(type.bits);
  return type.signed ? [-size / 2n, size / 2n - 1n] : [0n, size - 1n];
}

export function ticksPerDay(type: TypeOf<'date' | 'time' | 'timestamp'>): number {
  return type.kind === 'date' ? 1 : SECONDS_PER_DAY * TICKS_PER_SECOND[type.unit];
}

/**
 * The whole number by which a stored value is multiplied to go to a type with finer steps, such as
 * a decimal with more places, or a timestamp in a smaller unit.
 */
export function refinementFactor(from: DataType, to: DataType): bigint {
  const stepsPerUnit = (type: DataType): bigint =>
    isInstant(type) || type.kind === 'time'
      ? BigInt(ticksPerDay(type))
      : 10n ** BigInt(scaleOf(type));
  return stepsPerUnit(to) / stepsPerUnit(from);
}

export function isStoredInInt32(type: DataType): boolean {
  return type.kind === 'date' || (type.kind === 'integer' && type.bits <= (type.signed ? 32 : 16));
}
