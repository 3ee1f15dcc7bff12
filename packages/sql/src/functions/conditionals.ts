import { BOOLEAN, isNumber, type Bound } from '@ballpark/core';
import { A_CONDITION, call, castNode, unify } from '@ballpark/operators';
import { argument, takes, takesAtLeast, type SqlFunction, type Table } from './definition.js';
import { ANYTHING } from './parameters.js';

/** As in DuckDB, a number is true unless it is zero. */
function asCondition(value: Bound, name: string): Bound {
  return isNumber(value.type)
    ? castNode(value, BOOLEAN)
    : argument(`${name}()`, value, A_CONDITION);
}

/** Checks the values first, so that a mismatch is reported under the name that was typed. */
function choosing(engineName: string): SqlFunction {
  return (values, name) => {
    unify(`${name}()`, values);
    return call(engineName, ...values);
  };
}

export const conditionals: Table<SqlFunction> = {
  coalesce: takesAtLeast(1, choosing('coalesce')),
  ifnull: takes([ANYTHING, ANYTHING], choosing('coalesce')),
  nullif: takes([ANYTHING, ANYTHING], choosing('nullIf')),
  greatest: takesAtLeast(1, choosing('greatest')),
  least: takesAtLeast(1, choosing('least')),
  if: takes([ANYTHING, ANYTHING, ANYTHING], ([condition, ...values], name) => {
    unify(`${name}()`, values);
    return call('when', asCondition(condition, name), ...values);
  }),
};
