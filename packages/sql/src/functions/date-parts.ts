import { INT64 } from '@ballpark/core';
import { A_STRING, call, coerce } from '@ballpark/operators';
import { unitIn } from './date-units.js';
import { takes, type SqlFunction, type Table } from './definition.js';
import { A_MOMENT_OR_TIME } from './parameters.js';

export const dateParts: Table<SqlFunction> = {
  'extract date_part datepart': takes([A_STRING, A_MOMENT_OR_TIME], ([part, value], name) =>
    coerce(call(unitIn(name, part).name, value), INT64),
  ),
  'year quarter month week day hour minute second': takes([A_MOMENT_OR_TIME], ([value], name) =>
    coerce(call(name, value), INT64),
  ),
};
