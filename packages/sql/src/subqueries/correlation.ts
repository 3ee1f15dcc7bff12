import { perNode, type Bound, type NamedType } from '@ballpark/core';
import { callNode, columnNode, expressionsOf, type Plan } from '@ballpark/operators';
import type { UniqueNames } from '../names.js';
import type { Lookup } from '../scope.js';

// Inside a subquery's plan, a column of an outer query is a call without arguments. So it has a
// type and belongs to no input. None is left once the subquery has been decorrelated.
const PREFIX = 'outer ';

function outerNameOf(expr: Bound): string | undefined {
  return expr.kind === 'call' && expr.name.startsWith(PREFIX)
    ? expr.name.slice(PREFIX.length)
    : undefined;
}

export const outerColumnsOf: (expr: Bound) => readonly string[] = perNode((expr) => {
  const name = outerNameOf(expr);
  if (name !== undefined) return [name];
  return expr.kind === 'call' ? [...new Set(expr.args.flatMap(outerColumnsOf))] : [];
});

const outerColumnsIn: (plan: Plan) => readonly string[] = perNode((plan) => [
  ...new Set([
    ...expressionsOf(plan).flatMap(outerColumnsOf),
    ...plan.inputs.flatMap(outerColumnsIn),
  ]),
]);

/** A subquery's view of the rows around it. It notes which of their columns are used. */
export class Correlation implements Lookup {
  readonly columns = new Map<string, NamedType>();

  constructor(
    private readonly outer: Lookup,
    readonly names: UniqueNames,
  ) {}

  readonly find: Lookup['find'] = (name) => {
    const found = this.outer.find(name);
    return found && this.inward(found);
  };

  readonly known: Lookup['known'] = () => this.outer.known();

  readonly outerAggregate: Lookup['outerAggregate'] = (given) => {
    const found = this.outer.outerAggregate?.(given);
    return found && this.inward(found);
  };

  /** An expression over the outer rows, for use in the subquery. */
  inward(expr: Bound): Bound {
    if (expr.kind === 'literal') return expr;
    if (expr.kind === 'call') return { ...expr, args: expr.args.map((arg) => this.inward(arg)) };
    this.columns.set(expr.name, { name: expr.name, type: expr.type });
    return callNode(PREFIX + expr.name, [], expr.type);
  }

  /** The reverse, for use where the outer rows, or stand-ins with other names, have been joined. */
  outward(expr: Bound, rename: (name: string) => string = String): Bound {
    if (expr.kind !== 'call' || !this.isIn(expr)) return expr;
    const name = outerNameOf(expr);
    if (name !== undefined) return columnNode({ name: rename(name), type: expr.type });
    return { ...expr, args: expr.args.map((arg) => this.outward(arg, rename)) };
  }

  isIn(expr: Bound): boolean {
    return outerColumnsOf(expr).some((name) => this.columns.has(name));
  }

  /** The outer columns that a plan uses anywhere. */
  usedBy(plan: Plan): NamedType[] {
    if (this.columns.size === 0) return [];
    return outerColumnsIn(plan).flatMap((name) => this.columns.get(name) ?? []);
  }
}
