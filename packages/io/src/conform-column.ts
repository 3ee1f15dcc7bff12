import {
  columnOf,
  isNested,
  sameType,
  scalarsOf,
  widenColumn,
  widenScalar,
  type Column,
  type DataType,
  type Scalar,
} from '@ballpark/core';
import { memberSpellings } from './merge-fields.js';

type Convert = (value: Scalar) => Scalar;

function unlessNull(convert: (parts: Scalar[]) => Scalar): Convert {
  return (value) => (value === null ? null : convert(value as Scalar[]));
}

function converter(from: DataType, to: DataType): Convert {
  if (sameType(from, to)) return (value) => value;
  if (from.kind === 'list' && to.kind === 'list') {
    const item = converter(from.item, to.item);
    return unlessNull((items) => items.map(item));
  }
  if (from.kind === 'map' && to.kind === 'map') {
    const [key, value] = [converter(from.key, to.key), converter(from.value, to.value)];
    const entry = unlessNull((pair) => [key(pair[0]), value(pair[1])]);
    return unlessNull((entries) => entries.map(entry));
  }
  if (from.kind === 'struct' && to.kind === 'struct') {
    const spellings = memberSpellings(to, from);
    const names = from.fields.map(({ name }) => spellings.get(name) ?? name);
    const members = to.fields.map(({ name, type }): ((stored: Scalar[]) => Scalar) => {
      const index = names.indexOf(name);
      if (index < 0) return () => null;
      const convert = converter(from.fields[index].type, type);
      return (stored) => convert(stored[index]);
    });
    return unlessNull((stored) => members.map((member) => member(stored)));
  }
  return (value) => widenScalar(value, from, to);
}

/** Converts one file's column to the type that `mergeFields` chose for all of them. */
export function conformColumn(column: Column, from: DataType, to: DataType): Column {
  if (!isNested(to)) return widenColumn(column, from, to);
  return sameType(from, to) ? column : columnOf(to, scalarsOf(column).map(converter(from, to)));
}
