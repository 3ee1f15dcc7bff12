import { A_NUMBER, AN_INTEGER } from '@ballpark/operators';
import { doubleNode, engine } from './building.js';
import { takes, type SqlFunction, type Table } from './definition.js';
import { A_REAL } from './parameters.js';

export const numbers: Table<SqlFunction> = {
  abs: takes([A_NUMBER], engine('abs')),
  sign: takes([A_NUMBER], engine('sign')),
  round: takes([A_REAL, AN_INTEGER], engine('round'), 1),
  floor: takes([A_REAL], engine('floor')),
  'ceil ceiling': takes([A_REAL], engine('ceil')),
  mod: takes([A_NUMBER, A_NUMBER], engine('mod')),
  sqrt: takes([A_REAL], engine('sqrt')),
  'pow power': takes([A_REAL, A_REAL], engine('pow')),
  exp: takes([A_REAL], engine('exp')),
  ln: takes([A_REAL], engine('ln')),
  'log log10': takes([A_REAL], engine('log10')),
  pi: takes([], () => doubleNode(Math.PI)),
};
