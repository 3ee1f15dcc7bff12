import {
  columnOf,
  dictionaryColumn,
  flatten,
  INT32,
  isBytes,
  isExactNumber,
  precisionOf,
  scaleOf,
  type Bound,
  type BoundCall,
  type BoundLiteral,
  type DataType,
  type FlatColumn,
  type NumberColumn,
  type Scalar,
} from '@ballpark/core';
import { expectOrderable, expectType, isTextLiteral, unify } from '../binding/coerce.js';
import { callNode, literalNode } from '../binding/nodes.js';
import { A_CONDITION } from '../binding/wanted.js';
import { loadColumn } from '../codegen/column-access.js';
import { compare } from '../codegen/compare.js';
import { firstOf, type Branch } from '../codegen/emitters.js';
import { isTrue, validityOf } from '../codegen/value.js';
import { castNode } from './casts.js';
import { bindComparison } from './comparisons.js';
import { testOf } from './logic.js';
import type { FunctionFamily, ScalarFunction } from './scalar-function.js';

/** The arguments of `when` are each condition followed by its value, and then the fallback. */
function isCondition(args: readonly Bound[], index: number): boolean {
  return index % 2 === 0 && index < args.length - 1;
}

function whenNode(conditions: readonly Bound[], values: readonly Bound[]): Bound {
  const args = values.flatMap((value, i) => (conditions[i] ? [conditions[i], value] : [value]));
  return callNode('when', args, values[0].type);
}

/** Whether even the widest type of a kind lacks room for some values of a coarser one. */
function mayOverflow(from: DataType, to: DataType): boolean {
  if (to.kind === 'timestamp') return to.unit === 'ns';
  if (!isExactNumber(from) || to.kind !== 'decimal') return false;
  return precisionOf(from) - scaleOf(from) > to.precision - to.scale;
}

/** Brings values to one type. Unlike the operands of a comparison, they must then fit in it. */
function alternatives(owner: string, exprs: readonly Bound[]): Bound[] {
  return unify(owner, exprs).map((value, i) =>
    mayOverflow(exprs[i].type, value.type) && !isTextLiteral(exprs[i])
      ? castNode(exprs[i], value.type)
      : value,
  );
}

function bindWhen(args: readonly Bound[]): Bound {
  const conditions = args
    .filter((_, i) => isCondition(args, i))
    .map((condition) => expectType('when()', condition, A_CONDITION));
  const values = alternatives(
    'when()',
    args.filter((_, i) => !isCondition(args, i)),
  );
  const { type } = values[0];
  if (!isBytes(type) || !values.every((value) => value.kind === 'literal')) {
    return whenNode(conditions, values);
  }
  // A choice among labels stays a dictionary, which groups and sorts without reading text.
  const indexes = values.map((_, i) => literalNode(i, INT32));
  const labels = literalNode(
    values.map(({ value }) => value),
    { kind: 'list', item: type },
  );
  return callNode('pick', [whenNode(conditions, indexes), labels], type);
}

function labelsOf({ args, type }: BoundCall): FlatColumn {
  return columnOf(type, (args[1] as BoundLiteral).value as Scalar[]);
}

function bindAlike(name: string, args: readonly Bound[]): Bound {
  const values = alternatives(`${name}()`, args);
  return callNode(name, values, values[0].type);
}

function extreme(comparison: 'le' | 'ge'): ScalarFunction {
  return {
    bind: (name, args) =>
      bindAlike(
        name,
        args.map((arg) => expectOrderable(`${name}()`, arg)),
      ),
    emit: ({ args, type }, loop) =>
      args
        .map((arg) => loop.emit(arg))
        .reduce((best, next) => {
          const wins = compare(loop, best, comparison, next, type);
          const stays = `${validityOf(next)} === 0 || (${validityOf(best)} & ${wins})`;
          return firstOf(loop, [
            { test: () => stays, value: () => best },
            { test: () => 'true', value: () => next },
          ]);
        }),
  };
}

export const choices: FunctionFamily = {
  when: {
    bind: (_, args) => bindWhen(args),
    emit: ({ args }, loop) =>
      firstOf(
        loop,
        args.flatMap((arg, i): Branch[] => {
          if (isCondition(args, i)) return [];
          const test = (): string => (i % 2 ? isTrue(loop.emit(testOf(args[i - 1]))) : 'true');
          return [{ test, value: () => loop.emit(arg) }];
        }),
      ),
  },
  pick: {
    emit: (call, loop) => loadColumn(loop, labelsOf(call), loop.emit(call.args[0]).code),
    asColumn: (call, evaluate) => {
      const { values } = flatten(evaluate(call.args[0])) as NumberColumn;
      return dictionaryColumn(values as Int32Array, labelsOf(call));
    },
  },
  coalesce: {
    bind: bindAlike,
    emit: ({ args }, loop) =>
      firstOf(
        loop,
        args.map((arg, i): Branch => {
          if (i === args.length - 1) return { test: () => 'true', value: () => loop.emit(arg) };
          return {
            test: () => validityOf(loop.emit(arg)),
            value: () => ({ ...loop.emit(arg), valid: undefined }),
          };
        }),
      ),
  },
  nullIf: {
    bind: (name, [value, other]) =>
      whenNode([bindComparison('eq', value, other, name)], [literalNode(null, value.type), value]),
  },
  least: extreme('le'),
  greatest: extreme('ge'),
};
