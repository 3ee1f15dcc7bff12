import {
  BOOLEAN,
  Frame,
  replaceColumns,
  type Bound,
  type BoundCall,
  type Column,
  type ColumnStatistics,
  type Scalar,
} from '@ballpark/core';
import { callNode, columnNode, connect, literalNode } from '../binding/nodes.js';
import { scalarFunction } from '../functions/registry.js';
import { rowsWhere } from '../steps/filter.js';
import { mayGiveWhereConstant, type Parts } from './constant-partitions.js';

// The predicate is rewritten as one over the statistics, with a row for each partition, and run by
// the same kernels. So bounds compare exactly as values do.

const MAYBE = literalNode(1, BOOLEAN);

const MIRRORED: Readonly<Record<string, string>> = {
  eq: 'eq',
  ne: 'ne',
  lt: 'gt',
  le: 'ge',
  gt: 'lt',
  ge: 'le',
};
const NEGATED: Readonly<Record<string, string>> = {
  eq: 'ne',
  ne: 'eq',
  lt: 'ge',
  le: 'gt',
  gt: 'le',
  ge: 'lt',
  isNull: 'isNotNull',
  isNotNull: 'isNull',
};

/** The one column of an expression that rises with it. */
function risingColumn(expr: Bound): Extract<Bound, { kind: 'column' }> | undefined {
  if (expr.kind !== 'call') return expr.kind === 'column' ? expr : undefined;
  const [first, ...rest] = expr.args;
  const rises =
    scalarFunction(expr.name).isMonotonic && rest.every((arg) => arg.kind === 'literal');
  return rises ? risingColumn(first) : undefined;
}

class StatisticsTest {
  readonly columns = new Map<string, Column>();

  constructor(private readonly parts: Parts) {}

  /** A condition that is false only for a partition in which no row gives `wanted`. */
  mayGive(expr: Bound, wanted: boolean): Bound {
    if (expr.kind === 'literal') return literalNode(Number(expr.value === Number(wanted)), BOOLEAN);
    if (expr.kind === 'column')
      return this.#mayCompare(expr, 'eq', literalNode(Number(wanted), BOOLEAN));
    if (expr.name === 'not') return this.mayGive(expr.args[0], !wanted);
    if (expr.name === 'and' || expr.name === 'or') {
      const needsAll = (expr.name === 'and') === wanted;
      return connect(
        needsAll ? 'and' : 'or',
        expr.args.map((arg) => this.mayGive(arg, wanted)),
      );
    }
    const byBounds = this.#mayHold(wanted ? expr.name : NEGATED[expr.name], expr);
    const isLoose = byBounds === MAYBE || expr.name === 'inSorted';
    const computed = isLoose && mayGiveWhereConstant(this.parts, expr, wanted);
    if (!computed) return byBounds;
    const name = `computed ${this.columns.size}`;
    this.columns.set(name, computed);
    return connect('and', [byBounds, columnNode({ name, type: BOOLEAN })]);
  }

  #mayHold(name: string | undefined, { args: [left, right] }: BoundCall): Bound {
    if (name === 'isNull' || name === 'isNotNull') {
      const part = name === 'isNull' ? 'hasNulls' : 'hasValues';
      return left.kind === 'column' ? orUnknown(this.#statistic(left.name, part, BOOLEAN)) : MAYBE;
    }
    if (name === 'inSorted' && right.kind === 'literal') {
      const sorted = right.value as Scalar[];
      return connect('and', [
        this.#mayCompare(left, 'ge', literalNode(sorted[0], left.type)),
        this.#mayCompare(left, 'le', literalNode(sorted[sorted.length - 1], left.type)),
      ]);
    }
    if (name === undefined || !Object.hasOwn(MIRRORED, name)) return MAYBE;
    if (right.kind === 'literal') return this.#mayCompare(left, name, right);
    return left.kind === 'literal' ? this.#mayCompare(right, MIRRORED[name], left) : MAYBE;
  }

  #mayCompare(value: Bound, name: string, constant: Extract<Bound, { kind: 'literal' }>): Bound {
    const column = risingColumn(value);
    if (!column) return MAYBE;
    const test = (part: 'min' | 'max', comparison: string): Bound => {
      const bound = replaceColumns(value, () => this.#statistic(column.name, part, column.type));
      return orUnknown(callNode(comparison, [bound, constant], BOOLEAN));
    };
    const hasValues = orUnknown(this.#statistic(column.name, 'hasValues', BOOLEAN));
    // Statistics leave out NaN, which is above every number, so it may pass where they do not.
    const passesNan = Number.isNaN(constant.value) ? ['eq', 'ge', 'le'] : ['ne', 'gt', 'ge'];
    if (column.type.kind === 'float' && passesNan.includes(name)) return hasValues;
    const inRange =
      name === 'eq'
        ? connect('and', [test('min', 'le'), test('max', 'ge')])
        : name === 'ne'
          ? connect('or', [test('min', 'ne'), test('max', 'ne')])
          : test(name === 'lt' || name === 'le' ? 'min' : 'max', name);
    return connect('and', [hasValues, inRange]);
  }

  #statistic(column: string, part: keyof ColumnStatistics, type: Bound['type']): Bound {
    const values = this.parts.statistics(column)?.[part];
    if (!values) return literalNode(null, type);
    const name = `${part} of ${column}`;
    this.columns.set(name, values);
    return columnNode({ name, type });
  }
}

function orUnknown(condition: Bound): Bound {
  return callNode('coalesce', [condition, MAYBE], BOOLEAN);
}

export function partsPassing(parts: Parts, predicate: Bound): number[] {
  const test = new StatisticsTest(parts);
  const condition = test.mayGive(predicate, true);
  const statistics = Frame.of({ length: parts.count, columns: test.columns });
  return Array.from(rowsWhere(statistics, condition, { isProvisional: true }));
}
