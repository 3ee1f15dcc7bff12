import {
  FLOAT64,
  INT32,
  isBytes,
  isInstant,
  isNested,
  isNumber,
  NULL,
  STRING,
  type DataType,
} from '@ballpark/core';
import type { Wanted } from '@ballpark/operators';

export const TIMESTAMP: DataType = { kind: 'timestamp', unit: 'us' };
export const TIME: DataType = { kind: 'time', unit: 'us' };

export const ANYTHING: Wanted = { name: 'a value', nullAs: NULL, test: () => true };
export const A_REAL: Wanted = { name: 'a number', nullAs: FLOAT64, test: isNumber };
export const A_MOMENT: Wanted = { name: 'a date or timestamp', nullAs: TIMESTAMP, test: isInstant };
export const A_MOMENT_OR_TIME: Wanted = {
  name: 'a date, timestamp or time',
  nullAs: TIMESTAMP,
  test: (type) => isInstant(type) || type.kind === 'time',
};
export const AN_ORDERABLE: Wanted = {
  name: 'a value that can be compared',
  nullAs: INT32,
  test: (type) => !isNested(type),
};
export const A_SUMMAND: Wanted = {
  name: 'a number',
  nullAs: INT32,
  test: (type) => isNumber(type) || type.kind === 'boolean',
};
export const SOMETHING_LONG: Wanted = {
  name: 'a string or a list',
  nullAs: STRING,
  test: (type) => isBytes(type) || type.kind === 'list' || type.kind === 'map',
};
export const A_LIST: Wanted = {
  name: 'a list',
  nullAs: { kind: 'list', item: STRING },
  test: (type) => type.kind === 'list',
};
export const A_LIST_OF_STRINGS: Wanted = {
  ...A_LIST,
  name: 'a list of strings',
  test: (type) => type.kind === 'list' && type.item.kind === 'string',
};
