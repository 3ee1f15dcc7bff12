import { findField, isExactNumber, NULL, type BoundCall, type DataType } from '@ballpark/core';
import { constantText, typeMismatch } from '../binding/coerce.js';
import { callNode, integerNode, literalNode } from '../binding/nodes.js';
import { strict, unlessNull } from '../codegen/emitters.js';
import type { ExpressionLoop } from '../codegen/expression-loop.js';
import { flag, plainForm, type Value } from '../codegen/value.js';
import type { FunctionFamily } from './scalar-function.js';

function mayBeBigInt(type: DataType): boolean {
  return isExactNumber(type) || type.kind === 'timestamp';
}

/** A `Scalar` that is not null, as a value of the loop. */
function unpack(loop: ExpressionLoop, scalar: string, type: DataType): Value {
  const form = plainForm(type);
  if (form === 'bytes') return loop.value(form, scalar, '0', `${scalar}.length`);
  if (!mayBeBigInt(type)) return { form, code: scalar };
  if (loop.isWide) return loop.value('bigint', `BigInt(${scalar})`);
  loop.line(`if (typeof ${scalar} === 'bigint') return false;`);
  return { form, code: scalar };
}

function emitMember([struct, index]: Value[], loop: ExpressionLoop, call: BoundCall): Value {
  const member = loop.value('nested', `${struct.code}[${index.code}]`);
  const valid = loop.define(flag(`${member.code} !== null`));
  return unlessNull(loop, [{ ...member, valid }], () => unpack(loop, member.code, call.type));
}

export const nested: FunctionFamily = {
  field: {
    bind: (name, [struct, member]) => {
      if (struct.type.kind === 'null') return literalNode(null, NULL);
      if (struct.type.kind !== 'struct') throw typeMismatch('field()', 'a struct', struct);
      const { fields } = struct.type;
      const field = findField(fields, constantText('field()', 'name', member));
      return callNode(name, [struct, integerNode(fields.indexOf(field))], field.type);
    },
    emit: strict(emitMember),
  },
  itemCount: {
    emit: strict(([list], loop) => loop.value('number', `${list.code}.length`)),
  },
};
