import { BOOLEAN, encodeUtf8, invalidArgument, quote, STRING, type Bound } from '@ballpark/core';
import { constantText, expectType, isTextLiteral } from '../binding/coerce.js';
import { bindLiteral } from '../binding/literals.js';
import { callNode } from '../binding/nodes.js';
import { A_STRING } from '../binding/wanted.js';
import { strict } from '../codegen/emitters.js';
import type { Loop } from '../codegen/loop.js';
import { flag, partsOf, type Value } from '../codegen/value.js';
import { LikePattern } from '../kernels/like.js';
import { remembering } from '../kernels/remembering.js';
import { findBytes, occursAt, recase } from '../kernels/text.js';
import { refusing } from './plain-functions.js';
import { signature, type FunctionFamily, type ScalarFunction } from './scalar-function.js';

function patternIn(name: string, args: readonly Bound[]): [pattern: string, escape: string] {
  const escape = constantText(`${name}()`, 'escape', args[2]);
  if ([...escape].length > 1) {
    throw invalidArgument(`The escape of ${name}() is one character, unlike ${quote(escape)}.`);
  }
  return [constantText(`${name}()`, 'pattern', args[1]), escape];
}

function likeNode(text: Bound, pattern: string, escape: string): Bound {
  // Made here so that a bad pattern fails before any data is read.
  new LikePattern(pattern, escape);
  return callNode('like', [text, bindLiteral(pattern), bindLiteral(escape)], BOOLEAN);
}

/** A search for plain text, which is a pattern if the text is constant. */
function plainSearch(
  toPattern: (escaped: string) => string,
  test: (loop: Loop, text: Value, part: Value) => string,
): ScalarFunction {
  return {
    bind: (name, args) => {
      if (!isTextLiteral(args[1])) return signature([A_STRING, A_STRING], BOOLEAN)(name, args);
      const escaped = constantText(name, 'text', args[1]).replace(/[%_\\]/g, '\\$&');
      return likeNode(expectType(`${name}()`, args[0], A_STRING), toPattern(escaped), '\\');
    },
    emit: strict(([text, part], loop) => loop.value('number', flag(test(loop, text, part)))),
  };
}

const likePatterns = remembering((escape) =>
  remembering((pattern) => new LikePattern(pattern, escape)),
);

function isLike(text: string, pattern: string, escape: string): number | undefined {
  const bytes = encodeUtf8(text);
  return likePatterns(escape)?.(pattern)?.test(bytes, 0, bytes.length);
}

export const patterns: FunctionFamily = {
  like: {
    bind: (name, args) =>
      likeNode(expectType('like()', args[0], A_STRING), ...patternIn(name, args)),
    emit: (call, loop) => {
      const pattern = new LikePattern(...patternIn(call.name, call.args));
      const [tested] = call.args;
      const view = tested.kind === 'column' ? loop.frame.lazy(tested.name).view() : undefined;
      const screened = view?.column.kind === 'bytes' && pattern.screen(view.column, view.rows);
      const test = strict(([text]) => {
        const matches = `${loop.bind(pattern)}.test(${text.code})`;
        return loop.value(
          'number',
          screened ? `${loop.at(screened)} < 0 ? 0 : ${matches}` : matches,
        );
      });
      return test({ ...call, args: call.args.slice(0, 1) }, loop);
    },
  },
  ilike: {
    bind: (name, args) => {
      const text = callNode('lower', [expectType('ilike()', args[0], A_STRING)], STRING);
      const [pattern, escape] = patternIn(name, args);
      return likeNode(text, recase(pattern, false), recase(escape, false));
    },
  },
  /** `like` with a pattern that may differ from row to row. */
  likeEach: {
    ...refusing(isLike, 'is compared with a pattern that ends in its escape'),
    mayFail: ({ args }) => constantText('LIKE', 'escape', args[2]) !== '',
  },
  contains: plainSearch(
    (escaped) => `%${escaped}%`,
    (loop, text, part) => `${loop.call(findBytes, text.code, part.code)} >= 0`,
  ),
  startsWith: plainSearch(
    (escaped) => `${escaped}%`,
    (loop, text, part) => loop.call(occursAt, text.code, part.code),
  ),
  endsWith: plainSearch(
    (escaped) => `%${escaped}`,
    (loop, text, part) => {
      const [[data, start, end], [, partStart, partEnd]] = [partsOf(text), partsOf(part)];
      const at = loop.define(`${end} - (${partEnd} - ${partStart})`);
      return `${at} >= ${start} && ${loop.call(occursAt, data, at, end, part.code)}`;
    },
  ),
};
