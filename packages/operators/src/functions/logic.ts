import { BOOLEAN, conjunctsOf, type Bound } from '@ballpark/core';
import { expectType } from '../binding/coerce.js';
import { callNode, connect } from '../binding/nodes.js';
import { A_CONDITION } from '../binding/wanted.js';
import type { ExpressionLoop } from '../codegen/expression-loop.js';
import { isTrue, validityOf, type Value } from '../codegen/value.js';
import { signature, type FunctionFamily, type ScalarFunction } from './scalar-function.js';

/** Takes in each operand. Once the result is settled, none that is costly or may fail is computed. */
function eachUntilSettled(
  loop: ExpressionLoop,
  [first, ...rest]: readonly Bound[],
  isOpen: string,
  takeIn: (operand: Value) => void,
): void {
  takeIn(loop.emit(first));
  for (const arg of rest) loop.guardIfRisky(isOpen, () => takeIn(loop.emit(arg)));
}

/** A condition of which it only matters whether it is true. Then a null settles an `and` just as false does. */
export function testOf(condition: Bound): Bound {
  const parts = conjunctsOf(condition);
  return parts.length > 1 ? callNode('allTrue', parts, BOOLEAN) : condition;
}

/** Three-valued: one operand with the deciding value settles it, and otherwise a null makes null. */
function connective(name: 'and' | 'or'): ScalarFunction {
  const flip = name === 'and' ? ' ^ 1' : '';
  return {
    bind: (_, args) =>
      connect(
        name,
        args.map((arg) => expectType(`${name}()`, arg, A_CONDITION)),
      ),
    emit: ({ args }, loop) => {
      const [isSettled, allValid] = [loop.define('0'), loop.define('1')];
      let mayBeNull = false;
      eachUntilSettled(loop, args, `${isSettled} === 0`, (operand) => {
        loop.line(`${isSettled} |= ${validityOf(operand)} & (${operand.code}${flip});`);
        if (operand.valid) loop.line(`${allValid} &= ${operand.valid};`);
        mayBeNull ||= operand.valid !== undefined;
      });
      const valid = mayBeNull ? loop.define(`${isSettled} | ${allValid}`) : undefined;
      return { ...loop.value('number', `${isSettled}${flip}`), valid };
    },
  };
}

function nullTest(test: (value: Value) => string): ScalarFunction {
  return {
    bind: (name, args) => callNode(name, args, BOOLEAN),
    emit: ({ args }, loop) => loop.value('number', test(loop.emit(args[0]))),
  };
}

export const logic: FunctionFamily = {
  and: connective('and'),
  or: connective('or'),
  allTrue: {
    emit: ({ args }, loop) => {
      const all = loop.value('number', '1');
      eachUntilSettled(loop, args, `${all.code} !== 0`, (operand) => {
        loop.line(`${all.code} &= ${isTrue(operand)};`);
      });
      return all;
    },
  },
  not: {
    bind: signature([A_CONDITION], BOOLEAN),
    emit: ({ args }, loop) => {
      const { code, valid } = loop.emit(args[0]);
      return { ...loop.value('number', `${code} ^ 1`), valid };
    },
  },
  isNull: nullTest((value) => `${validityOf(value)} ^ 1`),
  isNotNull: nullTest(validityOf),
};
