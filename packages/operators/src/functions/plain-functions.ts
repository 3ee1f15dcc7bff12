// Ways to make a kernel of an ordinary function, for work that gains nothing from being inlined.

import {
  ByteWriter,
  decodeUtf8,
  encodeUtf8,
  isExactNumber,
  NO_BYTES,
  type Bound,
  type DataType,
  type Scalar,
} from '@ballpark/core';
import { required, strict, unlessNull, type Emitter } from '../codegen/emitters.js';
import type { ExpressionLoop } from '../codegen/expression-loop.js';
import type { Loop } from '../codegen/loop.js';
import { flag, inForm, plainForm, type Value } from '../codegen/value.js';
import type { Kernel } from './scalar-function.js';

/** A function that makes new text, in a buffer that each row reuses. */
export function writing(write: (writer: string, args: Value[], loop: Loop) => string[]): Emitter {
  return strict((args, loop) => {
    const writer = loop.bind(new ByteWriter());
    loop.line(`${writer}.length = 0;`);
    for (const statement of write(writer, args, loop)) loop.line(`${statement};`);
    return loop.value('bytes', `${writer}.data`, '0', `${writer}.length`);
  });
}

function mayBeBigInt(type: DataType): boolean {
  return isExactNumber(type) || type.kind === 'timestamp';
}

/** A `Scalar` that is not null, as a value of the loop. */
export function unpack(loop: ExpressionLoop, scalar: string, type: DataType): Value {
  const form = plainForm(type);
  if (form === 'bytes') return loop.value(form, scalar, '0', `${scalar}.length`);
  if (!mayBeBigInt(type)) return { form, code: scalar };
  if (loop.isWide) return loop.value('bigint', `BigInt(${scalar})`);
  loop.line(`if (typeof ${scalar} === 'bigint') return false;`);
  return { form, code: scalar };
}

/** A `Scalar` that may be null, as a value of the loop. */
export function unpackOrNull(loop: ExpressionLoop, code: string, type: DataType): Value {
  const scalar = loop.value('nested', code);
  const valid = loop.define(flag(`${scalar.code} !== null`));
  return unlessNull(loop, [{ ...scalar, valid }], () => unpack(loop, scalar.code, type));
}

/** Takes strings and numbers, and gives a string or a stored value. */
type PlainFunction<Refusal = never> = (...args: never[]) => string | Scalar | Refusal;

function copyOf(data: Uint8Array, start: number, end: number): Uint8Array {
  return data.slice(start, end);
}

function plainArgument(loop: Loop, value: Value, arg: Bound): string {
  if (value.form === 'approximate') return `Math.round(${value.code})`;
  if (value.form !== 'bytes') return inForm(value, 'number');
  if (arg.type.kind === 'binary') return loop.call(copyOf, value.code);
  if (arg.kind !== 'literal' || arg.value === null) return loop.call(decodeUtf8, value.code);
  return loop.bind(decodeUtf8(arg.value as Uint8Array));
}

function plainCall(
  loop: Loop,
  compute: PlainFunction<undefined>,
  values: readonly Value[],
  args: readonly Bound[],
): string {
  const codes = values.map((value, i) => plainArgument(loop, value, args[i]));
  return loop.define(loop.call(compute, ...codes));
}

function plainResult(loop: ExpressionLoop, code: string, type: DataType): Value {
  const stored = type.kind === 'string' ? loop.call(encodeUtf8, code) : code;
  return unpack(loop, loop.define(stored), type);
}

export function plainly(compute: PlainFunction): Kernel {
  return {
    emit: strict((values, loop, { args, type }) =>
      plainResult(loop, plainCall(loop, compute, values, args), type),
    ),
  };
}

/** Like `plainly`, for a function that gives `undefined` to refuse its arguments. */
export function refusing(
  compute: PlainFunction<undefined>,
  complaint: string,
  orNull = false,
): Kernel {
  return {
    mayFail: () => !orNull,
    emit: strict((values, loop, call) => {
      const answer = plainCall(loop, compute, values, call.args);
      const blank = call.type.kind === 'binary' ? loop.bind(NO_BYTES) : '0';
      const result = plainResult(loop, `${answer} ?? ${blank}`, call.type);
      const holds = `${answer} !== undefined`;
      return required(loop, result, { call, input: values[0], holds, complaint, orNull });
    }),
  };
}
