import { A_STRING, bindLiteral, call } from '@ballpark/operators';
import { inMicros } from './building.js';
import { unitIn } from './date-units.js';
import { takes, type SqlFunction, type Table } from './definition.js';
import { A_MOMENT } from './parameters.js';

export const dates: Table<SqlFunction> = {
  'date_trunc datetrunc': takes([A_STRING, A_MOMENT], ([unit, instant], name) =>
    inMicros(call('dateTrunc', instant, bindLiteral(unitIn(name, unit).name))),
  ),
};
