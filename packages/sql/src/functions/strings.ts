import { BINARY, INT32, INT64, STRING, type Bound } from '@ballpark/core';
import {
  A_STRING,
  AN_INTEGER,
  bindLiteral,
  call,
  callNode,
  castNode,
  integerNode,
  SOME_BYTES,
} from '@ballpark/operators';
import { engine, kernel, plus, scaled } from './building.js';
import { takes, takesAtLeast, type SqlFunction, type Table } from './definition.js';
import { SOMETHING_LONG } from './parameters.js';

const ALL_THE_REST = integerNode(2 ** 32);
const EMPTY = bindLiteral('');
const SPACE = bindLiteral(' ');

function substring([text, start, length = ALL_THE_REST]: readonly Bound[]): Bound {
  return call('substring', text, start, length);
}

/** Trims spaces, or else any of the characters of a second argument. */
function trimming(ofSpaces: string, ...ofCharacters: string[]): SqlFunction {
  const bind: SqlFunction = ([text, characters]) =>
    characters
      ? ofCharacters.reduce((rest, name) => callNode(name, [rest, characters], STRING), text)
      : call(ofSpaces, text);
  return takes([A_STRING, A_STRING], bind, 1);
}

function padding(atStart: boolean): SqlFunction {
  const bind: SqlFunction = ([text, length, fill = SPACE]) =>
    callNode('pad', [text, length, fill, bindLiteral(atStart)], STRING);
  return takes([A_STRING, AN_INTEGER, A_STRING], bind, 2);
}

function concatPresent(parts: readonly Bound[]): Bound {
  return call('concat', ...parts.map((part) => call('coalesce', castNode(part, STRING), EMPTY)));
}

/** Puts the separator before each part that is not null, and drops the first one again. */
function concatSeparated([given, ...parts]: readonly Bound[]): Bound {
  const separator = castNode(given, STRING);
  const all = concatPresent(parts.map((part) => call('concat', separator, part)));
  return substring([all, plus(call('length', separator), 1)]);
}

function overlay([text, insert, start, length = call('length', insert)]: readonly Bound[]): Bound {
  const before = substring([text, integerNode(1), plus(start, -1)]);
  return call('concat', before, insert, substring([text, call('add', start, length)]));
}

function byteCount(text: Bound): Bound {
  return callNode('byteCount', [text], INT64);
}

function codePoint(text: Bound): Bound {
  return callNode('codePoint', [text], INT32);
}

export const strings: Table<SqlFunction> = {
  'length len char_length character_length': takes([SOMETHING_LONG], engine('length')),
  'strlen octet_length': takes([SOME_BYTES], ([text]) => byteCount(text)),
  bit_length: takes([SOME_BYTES], ([text]) => scaled(byteCount(text), 8)),
  'lower lcase': takes([A_STRING], engine('lower')),
  'upper ucase': takes([A_STRING], engine('upper')),
  'trim btrim': trimming('trim', 'stripStart', 'stripEnd'),
  ltrim: trimming('trimStart', 'stripStart'),
  rtrim: trimming('trimEnd', 'stripEnd'),
  'substring substr': takes([A_STRING, AN_INTEGER, AN_INTEGER], substring, 2),
  left: takes([A_STRING, AN_INTEGER], kernel('left', STRING)),
  right: takes([A_STRING, AN_INTEGER], kernel('right', STRING)),
  split_part: takes([A_STRING, A_STRING, AN_INTEGER], kernel('splitPart', STRING)),
  lpad: padding(true),
  rpad: padding(false),
  repeat: takes([A_STRING, AN_INTEGER], kernel('repeat', STRING)),
  reverse: takes([A_STRING], kernel('reverse', STRING)),
  replace: takes([A_STRING, A_STRING, A_STRING], engine('replace')),
  translate: takes([A_STRING, A_STRING, A_STRING], kernel('translate', STRING)),
  overlay: takes([A_STRING, A_STRING, AN_INTEGER, AN_INTEGER], overlay, 3),
  concat: takesAtLeast(1, concatPresent),
  concat_ws: takesAtLeast(2, concatSeparated),
  'position strpos instr': takes([A_STRING, A_STRING], engine('position')),
  contains: takes([A_STRING, A_STRING], engine('contains')),
  'starts_with prefix': takes([A_STRING, A_STRING], engine('startsWith')),
  'ends_with suffix': takes([A_STRING, A_STRING], engine('endsWith')),
  'unicode ord': takes([A_STRING], ([text]) => codePoint(text)),
  ascii: takes([A_STRING], ([text]) => codePoint(call('concat', text, bindLiteral('\0')))),
  chr: takes([AN_INTEGER], kernel('character', STRING)),
  encode: takes([A_STRING], ([text]) => castNode(text, BINARY)),
  decode: takes([SOME_BYTES], ([bytes]) => castNode(bytes, STRING)),
};
