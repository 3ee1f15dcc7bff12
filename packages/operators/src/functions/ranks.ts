import {
  BINARY,
  BOOLEAN,
  ByteWriter,
  type Bound,
  type BoundLiteral,
  type BoundSortKey,
} from '@ballpark/core';
import { callNode, literalNode } from '../binding/nodes.js';
import type { ExpressionLoop } from '../codegen/expression-loop.js';
import { validityOf } from '../codegen/value.js';
import {
  doublesIn,
  writeBytes,
  writeNull,
  writeNumber,
  writeOffset,
} from '../kernels/ranked-values.js';
import type { FunctionFamily } from './scalar-function.js';

/** A value behind its sort keys, for the aggregates that take ranked values. It is never null. */
export function rankedNode(value: Bound, keys: readonly BoundSortKey[]): Bound {
  const keyArgs = keys.flatMap(({ expr, descending, nullsFirst }) => [
    expr,
    literalNode(Number(descending), BOOLEAN),
    literalNode(Number(nullsFirst), BOOLEAN),
  ]);
  return callNode('ranked', [value, ...keyArgs], BINARY);
}

function emitKey(loop: ExpressionLoop, writer: string, [expr, ...flags]: readonly Bound[]): void {
  const [descending, nullsFirst] = flags.map((flag) => (flag as BoundLiteral).value);
  const [value, flip] = [loop.emit(expr), descending ? '255' : '0'];
  const write =
    value.form === 'bytes'
      ? loop.call(writeBytes, writer, value.code, flip)
      : loop.call(writeNumber, writer, value.code, String(doublesIn(expr.type)), flip);
  loop.line(`if (${validityOf(value)}) ${write};`);
  loop.line(`else ${loop.call(writeNull, writer, nullsFirst ? '1' : '0')};`);
}

export const ranks: FunctionFamily = {
  ranked: {
    emit: ({ args: [value, ...keys] }, loop) => {
      const writer = loop.bind(new ByteWriter());
      loop.line(`${writer}.length = 0;`);
      for (let i = 0; i < keys.length; i += 3) emitKey(loop, writer, keys.slice(i, i + 3));
      const offset = loop.define(`${writer}.length`);
      emitKey(loop, writer, [value]);
      loop.line(`${loop.call(writeOffset, writer, offset)};`);
      return loop.value('bytes', `${writer}.data`, '0', `${writer}.length`);
    },
  },
};
