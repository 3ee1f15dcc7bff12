import type { FuncCall, Node, SelectStmt } from 'libpg-query';
import {
  BallparkError,
  columnsOf,
  identityOf,
  quote,
  type Bound,
  type NamedBound,
} from '@ballpark/core';
import {
  aggregateNode,
  bindAggregateFunction,
  columnNode,
  expectOrderable,
  identityOfAggregate,
  type NamedAggregate,
  type Plan,
} from '@ballpark/operators';
import { bindExpr } from '../expressions/bind.js';
import { bindAggregateCall, isAggregateCall } from '../expressions/calls.js';
import { rowScope, withAttachments, type Scope } from '../scope.js';
import { outerColumnsOf } from '../subqueries/correlation.js';
import { invalidSql, unsupported } from '../syntax/errors.js';
import { bodyOf, hasNode, hasSubquery, itemsOf, lastNameOf, locationOf } from '../syntax/tree.js';
import { isAll, isBound, targetAtOrdinal, type BoundTargets, type Target } from './targets.js';

export function isGrouped(query: SelectStmt): boolean {
  const { groupClause, havingClause, targetList, sortClause, windowClause } = query;
  const hasAggregate = hasNode([targetList, sortClause, windowClause], isAggregateCall);
  return Boolean(groupClause ?? havingClause) || hasAggregate;
}

function isOverManyRows(node: Node): boolean {
  return isAggregateCall(node) || bodyOf('FuncCall', node)?.over !== undefined;
}

/** The keys of GROUP BY, and the aggregates that the later clauses turn out to need. */
export class Grouping {
  readonly #keys = new Map<string, NamedBound>();
  readonly #aggregates = new Map<string, NamedAggregate>();
  /** A key with a subquery would be a new one each time that it is bound. */
  readonly #keyOfNode = new Map<Node, Bound>();

  constructor(
    clause: readonly Node[],
    targets: readonly Target[],
    private readonly rows: Scope,
    rowTargets: BoundTargets,
  ) {
    const { script } = rows.statement;
    const isPlain = ({ value }: Target): boolean =>
      isBound(value) ||
      (!hasNode(value, isOverManyRows) && hasNode(value, (part) => 'ColumnRef' in part));
    for (const node of clause.flatMap(itemsOf)) {
      if (bodyOf('GroupingSet', node)?.kind === 'GROUPING_SET_EMPTY') continue;
      const target = targetAtOrdinal(node, targets, script);
      const listed = isAll(node, script) ? targets.filter(isPlain) : target && [target];
      script.at(locationOf(node), () => {
        if (!listed) this.#addKey(bindExpr(node, rows), script.tokens[locationOf(node) ?? 0].value);
        for (const each of listed ?? []) this.#addKey(rowTargets.bind(each), each.name);
      });
    }
    for (const target of targets) {
      const bound = rowTargets.known(target);
      const key = bound && this.#keyFor(bound);
      if (key && !isBound(target.value)) this.#keyOfNode.set(target.value, key);
    }
  }

  /** An expression over the rows as one over the groups, if the keys are all that it needs. */
  ofColumn(expr: Bound): Bound | undefined {
    const key = this.#keyFor(expr);
    if (key || expr.kind !== 'call') return key ?? (expr.kind === 'literal' ? expr : undefined);
    const args = expr.args.map((arg) => this.ofColumn(arg));
    return args.every((arg) => arg !== undefined) ? { ...expr, args } : undefined;
  }

  /** The key that a whole expression is. */
  keyOf(node: Node): Bound | undefined {
    if (this.#keyOfNode.has(node)) return this.#keyOfNode.get(node);
    const hasComputedKey = [...this.#keys.values()].some(({ expr }) => expr.kind === 'call');
    if (
      !hasComputedKey ||
      'ColumnRef' in node ||
      hasSubquery(node) ||
      hasNode(node, isOverManyRows)
    )
      return undefined;
    try {
      return this.#keyFor(bindExpr(node, this.rows));
    } catch (error) {
      // It may use the alias of an aggregate. If it is really wrong, it fails again over the groups.
      if (error instanceof BallparkError) return undefined;
      throw error;
    }
  }

  aggregate(given: FuncCall): Bound {
    const { statement, attachments } = this.rows;
    const inner = { ...rowScope(statement, 'another aggregate', this.rows), attachments };
    return bindAggregateCall(given, inner, (name, args, settings) => {
      if (args.flatMap(columnsOf).length === 0 && args.flatMap(outerColumnsOf).length > 0)
        throw unsupported(
          "An aggregate of only an outer query's columns",
          'Compute it in that query.',
        );
      const call = bindAggregateFunction(name, args, settings);
      const identity = identityOfAggregate(call);
      const output = this.#aggregates.get(identity) ?? {
        name: statement.names.fresh(lastNameOf(given.funcname)),
        call,
      };
      this.#aggregates.set(identity, output);
      return columnNode({ name: output.name, type: call.type });
    });
  }

  /** Once every clause has been bound. */
  plan(input: Plan): Plan {
    const rows = withAttachments(input, this.rows);
    return aggregateNode(rows, [...this.#keys.values()], [...this.#aggregates.values()]);
  }

  #addKey(expr: Bound, wanted: string): void {
    if (this.#keyFor(expectOrderable('GROUP BY', expr))) return;
    const name = expr.kind === 'column' ? expr.name : this.rows.statement.names.fresh(wanted);
    this.#keys.set(identityOf(expr), { name, expr });
  }

  #keyFor(expr: Bound): Bound | undefined {
    const key = this.#keys.get(identityOf(expr));
    return (
      key && (expr.kind === 'literal' ? expr : columnNode({ name: key.name, type: expr.type }))
    );
  }
}

export function ungroupedColumn(name: string): BallparkError {
  return invalidSql(`The column ${quote(name)} must be in GROUP BY or inside an aggregate.`);
}
