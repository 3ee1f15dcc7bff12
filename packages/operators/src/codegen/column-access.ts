import {
  allocate,
  BytesBuilder,
  isStoredInInt32,
  nestedColumn,
  numberColumn,
  wholeNumberColumn,
  type Column,
  type DataType,
  type FlatColumn,
  type Scalar,
} from '@ballpark/core';
import type { Loop } from './loop.js';
import { plainForm, type Value } from './value.js';

export function loadColumn(loop: Loop, column: Column, row = 'i'): Value {
  if (column.kind === 'dictionary') {
    return loadColumn(loop, column.entries, loop.define(loop.at(column.codes, row)));
  }
  const at = (array: ArrayLike<unknown>): string => loop.at(array, row);
  const valid = column.valid && loop.define(at(column.valid));
  if (column.kind === 'bytes') {
    const { data, starts, ends } = column;
    return { ...loop.value('bytes', loop.bind(data), at(starts), at(ends)), valid };
  }
  const form = column.kind === 'number' && column.isApproximate ? 'approximate' : column.kind;
  return { ...loop.value(form, at(column.values)), valid };
}

export function loadLiteral(loop: Loop, value: Scalar, type: DataType): Value {
  const form = typeof value === 'bigint' ? 'bigint' : plainForm(type);
  if (value === null) return loop.nullValue(form);
  if (form !== 'bytes') return { form, code: loop.bind(value) };
  return loop.value(form, loop.bind(value), '0', loop.bind((value as Uint8Array).length));
}

/** Has the loop write a value for each row. The result gives the column, once the loop has run. */
export function storeColumn(
  loop: Loop,
  value: Value,
  type: DataType,
  length: number,
): () => FlatColumn {
  const fill = <Values extends ArrayLike<unknown>>(array: Values, code = value.code): Values => {
    loop.line(`${loop.at(array)} = ${code};`);
    return array;
  };
  const flags = value.valid ? fill(allocate(Uint8Array, length), value.valid) : undefined;
  const valid = (): Uint8Array | undefined => (flags?.includes(0) ? flags : undefined);
  switch (value.form) {
    case 'bytes': {
      const builder = new BytesBuilder(length);
      loop.line(`${loop.bind(builder)}.push(${value.code});`);
      return () => builder.finish(valid());
    }
    case 'nested': {
      const values = fill(new Array<Scalar>(length));
      return () => nestedColumn(values, valid());
    }
    case 'bigint': {
      const values = fill(new Array<bigint>(length));
      return () => wholeNumberColumn(values, valid());
    }
    case 'approximate': {
      const values = fill(allocate(Float64Array, length));
      return () => numberColumn(values, valid(), true);
    }
    case 'number': {
      const values = fill(
        type.kind === 'boolean'
          ? allocate(Uint8Array, length)
          : isStoredInInt32(type)
            ? allocate(Int32Array, length)
            : allocate(Float64Array, length),
      );
      return () => numberColumn(values, valid());
    }
  }
}
