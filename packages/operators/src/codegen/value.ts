import { isBytes, isNested, type DataType } from '@ballpark/core';

/**
 * How generated code holds a value. A `number` of an exact type is a safe integer, and an
 * `approximate` is an estimate of one, which may be any double.
 */
export type Form = 'number' | 'approximate' | 'bigint' | 'bytes' | 'nested';

/** One row's value inside a generated loop. */
export interface Value {
  readonly form: Form;
  /** A variable's name. For bytes it is three, "data, start, end", ready to pass as arguments. */
  readonly code: string;
  /** Code that gives 0 for null and otherwise 1. Absent if the value is never null. */
  readonly valid?: string | undefined;
}

export function plainForm(type: DataType): Form {
  if (isBytes(type)) return 'bytes';
  return isNested(type) ? 'nested' : 'number';
}

export function partsOf(value: Value): string[] {
  return value.code.split(', ');
}

export function validityOf(value: Value): string {
  return value.valid ?? '1';
}

/** Code that gives 1 if a boolean is true, and 0 if it is false or null. */
export function isTrue(value: Value): string {
  return value.valid ? `(${value.valid} & ${value.code})` : value.code;
}

/** The one form that can hold all of these values of one type. */
export function commonForm(values: readonly Value[]): Form {
  const forms = values.map((value) => value.form);
  return (['approximate', 'bigint'] as const).find((form) => forms.includes(form)) ?? forms[0];
}

export function inForm(value: Value, form: Form): string {
  if (form === 'bigint') return value.form === 'bigint' ? value.code : `BigInt(${value.code})`;
  return value.form === 'bigint' ? `Number(${value.code})` : value.code;
}

/** Code for a count or a position as a number. An estimate of one is rounded. */
export function asWhole(value: Value): string {
  return `Math.round(${inForm(value, 'number')})`;
}

/** Code that tests, as 0 or 1, one of JavaScript's conditions without a branch. */
export function flag(condition: string): string {
  return `((${condition}) | 0)`;
}
