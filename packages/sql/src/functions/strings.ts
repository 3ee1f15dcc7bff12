import { A_STRING, AN_INTEGER, call, integerNode } from '@ballpark/operators';
import { engine } from './building.js';
import { takes, type SqlFunction, type Table } from './definition.js';

const ALL_THE_REST = integerNode(2 ** 32);

export const strings: Table<SqlFunction> = {
  'length char_length': takes([A_STRING], engine('length')),
  'lower lcase': takes([A_STRING], engine('lower')),
  'upper ucase': takes([A_STRING], engine('upper')),
  'trim btrim': takes([A_STRING], engine('trim')),
  'substring substr': takes(
    [A_STRING, AN_INTEGER, AN_INTEGER],
    ([text, start, length = ALL_THE_REST]) => call('substring', text, start, length),
    2,
  ),
  replace: takes([A_STRING, A_STRING, A_STRING], engine('replace')),
  'position strpos instr': takes([A_STRING, A_STRING], engine('position')),
  contains: takes([A_STRING, A_STRING], engine('contains')),
  'starts_with prefix': takes([A_STRING, A_STRING], engine('startsWith')),
  'ends_with suffix': takes([A_STRING, A_STRING], engine('endsWith')),
};
