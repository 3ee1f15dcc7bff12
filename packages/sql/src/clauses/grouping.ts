import type { FuncCall, Node, SelectStmt } from 'libpg-query';
import {
  BallparkError,
  columnsOf,
  identityOf,
  INT64,
  perNode,
  quote,
  type Bound,
  type NamedBound,
} from '@ballpark/core';
import {
  aggregateNode,
  bindAggregateFunction,
  bindLiteral,
  columnNode,
  identityOfAggregate,
  type NamedAggregate,
  type Plan,
} from '@ballpark/operators';
import { insideAggregate } from '../aliases.js';
import { bindExpr } from '../expressions/bind.js';
import { bindAggregateCall, isAggregateCall } from '../expressions/calls.js';
import { expectKey } from '../expressions/intervals.js';
import { rowScope, withAttachments, type Relation, type Scope } from '../scope.js';
import { outerColumnsOf } from '../subqueries/correlation.js';
import { invalidSql, unsupported } from '../syntax/errors.js';
import { columnNamesIn, hasNode, hasSubquery, lastNameOf, locationOf } from '../syntax/tree.js';
import { isOverManyRows, plainTargets } from './group-by-all.js';
import { groupingSetsOf, planGroupingSets, type GroupingSets } from './grouping-sets.js';
import type { Level } from './select.js';
import { isAll, isBound, targetAtOrdinal, type Target } from './targets.js';
import { overKeys } from './over-keys.js';

export function isGrouped(query: SelectStmt): boolean {
  const { groupClause, havingClause, targetList, sortClause, windowClause } = query;
  const hasAggregate = hasNode([targetList, sortClause, windowClause], isAggregateCall);
  return Boolean(groupClause ?? havingClause) || hasAggregate;
}

/** The keys of GROUP BY, and the aggregates that the later clauses turn out to need. */
export class Grouping {
  readonly #rows: Scope;
  readonly #keys = new Map<string, NamedBound>();
  readonly #aggregates = new Map<string, NamedAggregate>();
  /** A key with a subquery would be a new one each time that it is bound, so it is known by its text. */
  readonly #keysWithSubqueries = new Map<string, Bound>();
  readonly #keyOfTarget = new Map<Node, Bound>();
  readonly #sets: GroupingSets['sets'];
  readonly #levels = new Map<string, readonly string[]>();

  constructor(
    clause: readonly Node[],
    private readonly from: Relation,
    private readonly level: Level,
  ) {
    this.#rows = level.scope;
    const { script } = this.#rows.statement;
    const addKeys = perNode((node: Node) => script.at(locationOf(node), () => this.#addKeys(node)));
    this.#sets = script
      .at(locationOf(clause), () => groupingSetsOf(clause))
      .map((set) => set.flatMap(addKeys));
    for (const target of level.targets) {
      const bound = level.bound.known(target);
      if (bound && !isBound(target.value)) this.#remember(target.value, bound);
    }
  }

  /** An expression over the rows as one over the groups, if the keys are all that it needs. */
  ofColumn(expr: Bound): Bound | undefined {
    return overKeys(expr, (part) => this.#keyFor(part));
  }

  /** The key that a whole expression is. */
  keyOf(node: Node): Bound | undefined {
    if (this.#keyOfTarget.has(node)) return this.#keyOfTarget.get(node);
    if (hasSubquery(node))
      return this.#keysWithSubqueries.get(this.#rows.statement.script.signatureOf(node));
    const hasComputedKey = [...this.#keys.values()].some(({ expr }) => expr.kind === 'call');
    if (!hasComputedKey || 'ColumnRef' in node || hasNode(node, isOverManyRows)) return undefined;
    try {
      return this.#keyFor(bindExpr(node, this.#rows));
    } catch (error) {
      // It may use the alias of an aggregate. If it is really wrong, it fails again over the groups.
      if (error instanceof BallparkError) return undefined;
      throw error;
    }
  }

  aggregate(given: FuncCall): Bound {
    const { statement, attachments } = this.#rows;
    const inner = {
      ...rowScope(statement, 'another aggregate', insideAggregate(this.#rows)),
      attachments,
    };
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

  /** What GROUPING gives for these keys. */
  levelOf(keys: readonly Node[]): Bound {
    const names = keys.map((node) => {
      const key = this.#keys.get(identityOf(bindExpr(node, this.#rows)));
      if (!key) throw invalidSql('GROUPING takes only the keys of GROUP BY.');
      return key.name;
    });
    if (this.#sets.length === 1) return bindLiteral(0);
    const name = this.#rows.statement.names.fresh('grouping');
    this.#levels.set(name, names);
    return columnNode({ name, type: INT64 });
  }

  /** Once every clause has been bound. */
  plan(input: Plan): Plan {
    const rows = withAttachments(input, this.#rows);
    const [keys, aggregates] = [[...this.#keys.values()], [...this.#aggregates.values()]];
    return this.#sets.length === 1
      ? aggregateNode(rows, keys, aggregates)
      : planGroupingSets(rows, { keys, aggregates, sets: this.#sets, levels: this.#levels });
  }

  /** Adds what an item of GROUP BY stands for, and gives the names of those keys. */
  #addKeys(node: Node): string[] {
    const { script } = this.#rows.statement;
    const { targets, bound } = this.level;
    const target = targetAtOrdinal(node, targets, script);
    const listed = isAll(node, script)
      ? plainTargets(targets, this.from).filter((each) => this.#varies(each))
      : target && [target];
    if (listed) return listed.map((each) => this.#addKey(bound.bind(each), each.name));
    const expr = bindExpr(node, this.#rows);
    const name = this.#addKey(expr, script.tokens[locationOf(node) ?? 0].value);
    this.#keysWithSubqueries.set(script.signatureOf(node), columnNode({ name, type: expr.type }));
    return [name];
  }

  /** Only binding it shows whether a lone subquery is correlated. */
  #varies(target: Target): boolean {
    if (isBound(target.value) || columnNamesIn(target.value).length > 0) return true;
    const scope: Scope = { ...this.#rows, attachments: [] };
    bindExpr(target.value, scope);
    return scope.attachments.some(({ needs }) => needs.length > 0);
  }

  #addKey(expr: Bound, wanted: string): string {
    const identity = identityOf(expectKey('GROUP BY', expr));
    const name =
      this.#keys.get(identity)?.name ??
      (expr.kind === 'column' ? expr.name : this.#rows.statement.names.fresh(wanted));
    this.#keys.set(identity, { name, expr });
    return name;
  }

  #remember(target: Node, bound: Bound): void {
    const key = this.#keyFor(bound);
    if (!key) return;
    this.#keyOfTarget.set(target, key);
    this.#keysWithSubqueries.set(this.#rows.statement.script.signatureOf(target), key);
  }

  #keyFor(expr: Bound): Bound | undefined {
    const key = this.#keys.get(identityOf(expr));
    // A constant stays one, unless some grouping set leaves it out.
    const isConstant = expr.kind === 'literal' && this.#sets.length === 1;
    return key && (isConstant ? expr : columnNode({ name: key.name, type: expr.type }));
  }
}

export function ungroupedColumn(name: string): BallparkError {
  return invalidSql(`The column ${quote(name)} must be in GROUP BY or inside an aggregate.`);
}
