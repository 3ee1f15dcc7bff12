import { FLOAT64, isInstant, isNumber, NULL, type DataType } from '@ballpark/core';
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
