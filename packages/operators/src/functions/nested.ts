import {
  compareBytes,
  decodeUtf8,
  encodeUtf8,
  findField,
  NO_BYTES,
  type Scalar,
  type Whole,
} from '@ballpark/core';
import { constantText, typeMismatch } from '../binding/coerce.js';
import { callNode, integerNode } from '../binding/nodes.js';
import { strict } from '../codegen/emitters.js';
import { inForm } from '../codegen/value.js';
import { plainly, unpackOrNull } from './plain-functions.js';
import type { FunctionFamily } from './scalar-function.js';

/** Positions count from 1, or from the end if they are negative. */
function itemAt(list: readonly Scalar[], position: number): Scalar {
  return position === 0 ? null : (list.at(position < 0 ? position : position - 1) ?? null);
}

function hasNumber(list: readonly (Whole | null)[], value: Whole): number {
  // `==` is meant: it compares a number with a bigint by value.
  return Number(list.some((item) => item == value || Object.is(item, value)));
}

function hasBytes(
  list: readonly (Uint8Array | null)[],
  data: Uint8Array,
  start: number,
  end: number,
): number {
  return Number(list.some((item) => item && !compareBytes(item, 0, item.length, data, start, end)));
}

function joinItems(list: readonly (Uint8Array | null)[], separator: string): string {
  return list.flatMap((item) => (item ? decodeUtf8(item) : [])).join(separator);
}

function splitText(text: string, separator: string): Scalar {
  if (text === '') return [NO_BYTES];
  return (separator === '' ? [...text] : text.split(separator)).map(encodeUtf8);
}

export const nested: FunctionFamily = {
  field: {
    bind: (name, [struct, member]) => {
      if (struct.type.kind === 'null') return struct;
      if (struct.type.kind !== 'struct') throw typeMismatch('field()', 'a struct', struct);
      const { fields } = struct.type;
      const field = findField(fields, constantText('field()', 'name', member));
      return callNode(name, [struct, integerNode(fields.indexOf(field))], field.type);
    },
    emit: strict(([struct, index], loop, { type }) =>
      unpackOrNull(loop, `${struct.code}[${index.code}]`, type),
    ),
  },
  /** A struct of whole numbers, which is null if any of them is. */
  wholeStruct: plainly((...members: number[]) => members),
  item: {
    emit: strict(([list, position], loop, { type }) =>
      unpackOrNull(loop, loop.call(itemAt, list.code, inForm(position, 'number')), type),
    ),
  },
  hasItem: {
    emit: strict(([list, value], loop) =>
      loop.value(
        'number',
        loop.call(value.form === 'bytes' ? hasBytes : hasNumber, list.code, value.code),
      ),
    ),
  },
  joinItems: plainly(joinItems),
  split: plainly(splitText),
  itemCount: {
    emit: strict(([list], loop) => loop.value('number', `${list.code}.length`)),
  },
};
