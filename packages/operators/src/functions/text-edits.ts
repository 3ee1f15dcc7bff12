import { strict } from '../codegen/emitters.js';
import { asWhole, partsOf } from '../codegen/value.js';
import {
  characterOf,
  firstCodePoint,
  pad,
  repeat,
  reverse,
  translate,
} from '../kernels/text-edits.js';
import { afterAny, beforeAny, FieldFinder, offsetOf } from '../kernels/text-parts.js';
import { plainly, refusing } from './plain-functions.js';
import type { FunctionFamily } from './scalar-function.js';

export const textEdits: FunctionFamily = {
  left: {
    emit: strict(([text, count], loop) => {
      const [data, start] = partsOf(text);
      return loop.value('bytes', data, start, loop.call(offsetOf, text.code, asWhole(count)));
    }),
  },
  right: {
    emit: strict(([text, count], loop) => {
      const [data, , end] = partsOf(text);
      const kept = loop.define(asWhole(count));
      const start = `${kept} === 0 ? ${end} : ${loop.call(offsetOf, text.code, `-${kept}`)}`;
      return loop.value('bytes', data, start, end);
    }),
  },
  stripStart: {
    emit: strict(([text, unwanted], loop) => {
      const [data, , end] = partsOf(text);
      return loop.value('bytes', data, loop.call(afterAny, text.code, unwanted.code), end);
    }),
  },
  stripEnd: {
    emit: strict(([text, unwanted], loop) => {
      const [data, start] = partsOf(text);
      return loop.value('bytes', data, start, loop.call(beforeAny, text.code, unwanted.code));
    }),
  },
  splitPart: {
    emit: strict(([text, separator, position], loop) => {
      const field = loop.bind(new FieldFinder());
      loop.line(`${field}.find(${text.code}, ${separator.code}, ${asWhole(position)});`);
      return loop.value('bytes', partsOf(text)[0], `${field}.start`, `${field}.end`);
    }),
  },
  pad: refusing(pad, 'cannot be padded to this length with this text'),
  repeat: refusing(repeat, 'is repeated too often'),
  translate: plainly(translate),
  reverse: plainly(reverse),
  codePoint: plainly(firstCodePoint),
  character: refusing(characterOf, 'is not a code point'),
};
