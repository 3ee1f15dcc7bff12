import { INT64, isNested, STRING, type Bound } from '@ballpark/core';
import { expectType } from '../binding/coerce.js';
import { callNode } from '../binding/nodes.js';
import { A_STRING, AN_INTEGER, SOME_BYTES } from '../binding/wanted.js';
import { calling, strict } from '../codegen/emitters.js';
import { asWhole, partsOf } from '../codegen/value.js';
import {
  afterSpaces,
  beforeSpaces,
  countCharacters,
  findBytes,
  skipCharacters,
  writeRecased,
  writeReplaced,
} from '../kernels/text.js';
import { castNode } from './casts.js';
import { writing } from './plain-functions.js';
import { signature, type FunctionFamily, type ScalarFunction } from './scalar-function.js';

function recasing(toUpper: boolean): ScalarFunction {
  return {
    bind: signature([A_STRING], STRING),
    emit: writing((writer, [text], loop) => [
      loop.call(writeRecased, writer, text.code, String(toUpper)),
    ]),
  };
}

function trimming(atStart: boolean, atEnd: boolean): ScalarFunction {
  return {
    bind: signature([A_STRING], STRING),
    emit: strict(([text], loop) => {
      const [data, start, end] = partsOf(text);
      const first = atStart ? loop.define(loop.call(afterSpaces, text.code)) : start;
      return loop.value(
        'bytes',
        data,
        first,
        atEnd ? loop.call(beforeSpaces, data, first, end) : end,
      );
    }),
  };
}

const emitSubstring = strict(([text, ...numbers], loop) => {
  const [data, start, end] = partsOf(text);
  const [position, length] = numbers.map((n) => loop.define(asWhole(n)));
  const fromEnd = `${loop.call(countCharacters, text.code)} + ${position}`;
  const anchor = loop.define(`${position} < 0 ? ${fromEnd} : ${position} - 1`);
  // A negative length takes the characters before the position.
  const bounds = ['min', 'max'].map((pick) =>
    loop.call(skipCharacters, data, start, end, `Math.${pick}(${anchor}, ${anchor} + ${length})`),
  );
  return loop.value('bytes', data, ...bounds);
});

function positionOf(
  data: Uint8Array,
  start: number,
  end: number,
  part: Uint8Array,
  partStart: number,
  partEnd: number,
): number {
  const found = findBytes(data, start, end, part, partStart, partEnd);
  return found < 0 ? 0 : countCharacters(data, start, found) + 1;
}

function byteCount(_: Uint8Array, start: number, end: number): number {
  return end - start;
}

function bindLength(value: Bound): Bound {
  if (isNested(value.type) && value.type.kind !== 'struct') {
    return callNode('itemCount', [value], INT64);
  }
  const text = expectType('length()', value, SOME_BYTES);
  return callNode(text.type.kind === 'binary' ? 'byteCount' : 'length', [text], INT64);
}

export const strings: FunctionFamily = {
  length: { bind: (_, [value]) => bindLength(value), emit: calling(countCharacters) },
  byteCount: { emit: calling(byteCount) },
  position: { bind: signature([A_STRING, A_STRING], INT64), emit: calling(positionOf) },
  upper: recasing(true),
  lower: recasing(false),
  trim: trimming(true, true),
  trimStart: trimming(true, false),
  trimEnd: trimming(false, true),
  substring: { bind: signature([A_STRING, AN_INTEGER, AN_INTEGER], STRING), emit: emitSubstring },
  concat: {
    bind: (name, args) =>
      callNode(
        name,
        args.map((arg) => castNode(arg, STRING)),
        STRING,
      ),
    emit: writing((writer, parts) => parts.map((part) => `${writer}.write(${part.code})`)),
  },
  replace: {
    bind: signature([A_STRING, A_STRING, A_STRING], STRING),
    emit: writing((writer, args, loop) => [
      loop.call(writeReplaced, writer, ...args.map((arg) => arg.code)),
    ]),
  },
};
