import { expect, test } from '@jest/globals';
import { INT64, parseTypeName, type Bound, type TypeName } from '@ballpark/core';
import { mayFail } from '../src/functions/registry.js';
import { bindLiteral, call, callNode, columnNode } from '../src/planning.js';

function column(type: TypeName): Bound {
  return columnNode({ name: 'x', type: parseTypeName(type) });
}

test.each<[TypeName, TypeName, boolean]>([
  ['string', 'int32', true],
  ['int64', 'int32', true],
  ['int8', 'uint64', true],
  ['float64', 'int64', true],
  ['float64', 'float32', true],
  ['decimal(3,1)', 'decimal(2,0)', true],
  ['date', 'timestamp(ns)', true],
  ['decimal(3,1)', 'decimal(3,0)', false],
  ['int32', 'decimal(12,2)', false],
  ['uint32', 'int64', false],
  ['boolean', 'int8', false],
  ['int128', 'float32', false],
  ['timestamp', 'date', false],
  ['float64', 'string', false],
])('whether a cast from %s to %s may fail is %s', (from, to, expected) => {
  expect(mayFail(call('cast', column(from), bindLiteral(to)))).toBe(expected);
  expect(mayFail(call('tryCast', column(from), bindLiteral(to)))).toBe(false);
});

test('an expression may fail if any part of it may', () => {
  const [value, placeholder] = [column('int64'), callNode('outer', [], INT64)];
  expect(mayFail(call('add', value, call('ln', value)))).toBe(true);
  expect(mayFail(call('atMostOne', value, value))).toBe(true);
  expect(mayFail(call('add', call('exp', value), placeholder))).toBe(false);
});
