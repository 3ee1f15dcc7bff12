import {
  BOOLEAN,
  commonType,
  isStoredAlike,
  STRING,
  type Bound,
  type DataType,
  type TypeOf,
} from '@ballpark/core';
import {
  A_STRING,
  AN_INTEGER,
  call,
  callNode,
  coerce,
  expectOrderable,
  integerNode,
  isTextLiteral,
  typeMismatch,
} from '@ballpark/operators';
import { engine, kernel } from './building.js';
import { unsupported } from '../syntax/errors.js';
import { argument, takes, type SqlFunction, type Table } from './definition.js';
import { A_LIST, A_LIST_OF_STRINGS, ANYTHING } from './parameters.js';

function itemType(list: Bound): DataType {
  return (list.type as TypeOf<'list'>).item;
}

/** What `value[index]` gives: an item, a character or a member. */
const subscript: SqlFunction = ([value, index], name) => {
  if (value.type.kind === 'struct') return call('field', value, index);
  if (value.type.kind === 'map') throw unsupported('A subscript on a map');
  const position = argument('A subscript', index, AN_INTEGER);
  if (value.type.kind === 'string') return call('substring', value, position, integerNode(1));
  const list = argument(name === 'list_extract' ? 'A subscript' : `${name}()`, value, A_LIST);
  return callNode('item', [list, position], itemType(list));
};

const hasItem: SqlFunction = ([list, value], name) => {
  const item = itemType(list);
  const type = isTextLiteral(value) ? item : commonType(item, value.type);
  // The items are compared as they are stored.
  if (!type || !isStoredAlike(item, type)) {
    throw typeMismatch(`${name}()`, "a value of the type of the list's items", value);
  }
  return callNode('hasItem', [list, expectOrderable(`${name}()`, coerce(value, type))], BOOLEAN);
};

export const lists: Table<SqlFunction> = {
  'list_extract list_element array_extract struct_extract': takes([ANYTHING, ANYTHING], subscript),
  'array_length cardinality': takes([A_LIST], engine('length')),
  'list_contains list_has array_contains array_has': takes([A_LIST, ANYTHING], hasItem),
  'string_split str_split string_to_array split': takes(
    [A_STRING, A_STRING],
    kernel('split', A_LIST_OF_STRINGS.nullAs),
  ),
  array_to_string: takes([A_LIST_OF_STRINGS, A_STRING], kernel('joinItems', STRING)),
};
