import {
  BOOLEAN,
  DATE,
  INT32,
  isBytes,
  isInstant,
  isNumber,
  STRING,
  type DataType,
} from '@ballpark/core';

/** A family of types that an argument must belong to. */
export interface Wanted {
  readonly name: string;
  /** The type that an untyped null takes. */
  readonly nullAs: DataType;
  test(type: DataType): boolean;
}

export const A_CONDITION: Wanted = {
  name: 'a condition',
  nullAs: BOOLEAN,
  test: (type) => type.kind === 'boolean',
};
export const A_NUMBER: Wanted = { name: 'a number', nullAs: INT32, test: isNumber };
export const AN_INTEGER: Wanted = {
  name: 'an integer',
  nullAs: INT32,
  test: (type) => type.kind === 'integer',
};
export const A_STRING: Wanted = {
  name: 'a string',
  nullAs: STRING,
  test: (type) => type.kind === 'string',
};
export const SOME_BYTES: Wanted = { name: 'a string', nullAs: STRING, test: isBytes };
export const AN_INSTANT: Wanted = { name: 'a date or timestamp', nullAs: DATE, test: isInstant };
