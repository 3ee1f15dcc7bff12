import {
  isNested,
  perNode,
  type Bound,
  type BoundSortKey,
  type NamedBound,
  type NamedType,
} from '@ballpark/core';
import {
  aggregateNode,
  bindLiteral,
  call,
  columnNode,
  conditionsOfJoin,
  filterNode,
  joinOn,
  projectNode,
  sharedNode,
  unchanged,
  unionNode,
  windowNode,
  type AggregateNode,
  type NamedAggregate,
  type Plan,
} from '@ballpark/operators';
import { unsupported } from '../syntax/errors.js';
import type { Correlation } from './correlation.js';
import { firstRowsOfEach } from './first-rows.js';
import type { Lifted } from './lift-conditions.js';

const COUNTS = ['rowCount', 'count', 'countDistinct'];

/** An aggregate's column after an outer join, where no match means that there were no rows. */
export function totalOrEmpty({ name, call: aggregate }: NamedAggregate): Bound {
  const column = columnNode({ name, type: aggregate.type });
  return COUNTS.includes(aggregate.name) ? call('coalesce', column, bindLiteral(0)) : column;
}

function isSame(left: Bound, right: Bound): Bound {
  return call('not', call('isDistinctFrom', left, right));
}

/**
 * Runs a subquery for all distinct values of the outer columns at once. Those values are joined in
 * at its leaves, and every step above keeps them apart. It follows Neumann and Kemper, "Unnesting
 * Arbitrary Queries".
 */
class OuterValues {
  readonly columns: readonly Bound[];
  readonly #values: Plan;
  readonly #kept: readonly NamedBound[];
  readonly #standIns: ReadonlyMap<string, string>;

  constructor(
    private readonly correlation: Correlation,
    used: readonly NamedType[],
    outer: Plan,
  ) {
    const keys = used.map((field) => ({
      name: correlation.names.fresh(field.name),
      expr: columnNode(field),
    }));
    this.#standIns = new Map(used.map(({ name }, i) => [name, keys[i].name]));
    this.#values = sharedNode(aggregateNode(outer, keys, []));
    this.#kept = this.#values.schema.map(unchanged);
    this.columns = this.#kept.map(({ expr }) => expr);
  }

  /** The plan's rows for each of the values, which are among its columns. */
  readonly joinedInto: (plan: Plan) => Plan = perNode((plan) => {
    if (!this.#isCorrelated(plan)) return joinOn(plan, this.#values, 'inner', []);
    const input = (): Plan => this.joinedInto(plan.inputs[0]);
    switch (plan.kind) {
      case 'filter':
        return filterNode(input(), this.#inside(plan.predicate));
      case 'project':
        return projectNode(input(), this.#withValues(plan.outputs));
      case 'aggregate':
        return this.#aggregate(plan);
      case 'join':
        return this.#join(plan);
      case 'union':
        return unionNode(plan.inputs.map(this.joinedInto));
      case 'shared':
        return sharedNode(input());
      case 'limit': {
        const order = plan.inputs[0].kind === 'sort' ? plan.inputs[0].keys : [];
        return firstRowsOfEach(
          input(),
          this.columns,
          this.#order(order),
          plan,
          this.correlation.names,
        );
      }
      case 'window': {
        const groups = [...this.columns, ...plan.partitionBy.map(this.#inside)];
        return windowNode(input(), groups, this.#order(plan.orderBy), this.#calls(plan.outputs));
      }
      case 'sort':
        return input();
      default:
        throw new Error(`a ${plan.kind} node has an outer column`);
    }
  });

  readonly #inside = (expr: Bound): Bound =>
    this.correlation.outward(expr, (name) => this.#standIns.get(name) as string);

  #isCorrelated(plan: Plan): boolean {
    return this.correlation.usedBy(plan).length > 0;
  }

  #withValues(outputs: readonly NamedBound[]): NamedBound[] {
    return [
      ...outputs.map(({ name, expr }) => ({ name, expr: this.#inside(expr) })),
      ...this.#kept,
    ];
  }

  #order(keys: readonly BoundSortKey[]): BoundSortKey[] {
    return keys.map((key) => ({ ...key, expr: this.#inside(key.expr) }));
  }

  #calls<Call extends { readonly args: readonly Bound[] }>(
    outputs: readonly { name: string; call: Call }[],
  ): { name: string; call: Call }[] {
    return outputs.map(({ name, call: each }) => ({
      name,
      call: { ...each, args: each.args.map(this.#inside) },
    }));
  }

  /** A second copy of the values under other names, those columns, and what matches the copies up. */
  #copy(plan: Plan): [Plan, Bound[], Bound[]] {
    const copies = this.#kept.map(({ name, expr }) => ({
      name: this.correlation.names.fresh(name),
      expr,
    }));
    const own = plan.schema.filter(({ name }) => !this.#kept.some((value) => value.name === name));
    const columns = copies.map(({ name, expr }) => columnNode({ name, type: expr.type }));
    const matches = columns.map((column, i) => isSame(this.columns[i], column));
    return [projectNode(plan, [...own.map(unchanged), ...copies]), columns, matches];
  }

  #aggregate({ inputs, keys, aggregates }: AggregateNode): Plan {
    const groups = aggregateNode(
      this.joinedInto(inputs[0]),
      this.#withValues(keys),
      this.#calls(aggregates),
    );
    if (keys.length > 0) return groups;
    const [found, , matches] = this.#copy(groups);
    const totals = aggregates.map((each) => ({ name: each.name, expr: totalOrEmpty(each) }));
    return projectNode(joinOn(this.#values, found, 'left', matches), [...totals, ...this.#kept]);
  }

  #join({ inputs: [left, right], spec, schema }: Plan & { kind: 'join' }): Plan {
    const { how } = spec;
    const conditions = conditionsOfJoin(spec).map(this.#inside);
    if (how !== 'right' && how !== 'full' && !this.#isCorrelated(right))
      return joinOn(this.joinedInto(left), right, how, conditions);
    if (how === 'inner' && !this.#isCorrelated(left))
      return joinOn(left, this.joinedInto(right), how, conditions);

    const [other, copies, matches] = this.#copy(this.joinedInto(right));
    const joined = joinOn(this.joinedInto(left), other, how, [...matches, ...conditions]);
    if (how === 'semi' || how === 'anti') return joined;
    const values = this.#kept.map(({ name, expr }, i) => ({
      name,
      expr: how === 'right' || how === 'full' ? call('coalesce', expr, copies[i]) : expr,
    }));
    return projectNode(joined, [...schema.map(unchanged), ...values]);
  }
}

export function joinOuterValues(subquery: Plan, correlation: Correlation, outer: Plan): Lifted {
  const used = correlation.usedBy(subquery);
  if (used.some(({ type }) => isNested(type)))
    throw unsupported(
      "An outer query's list, struct or map in this subquery",
      'Select the part that it needs in a CTE first.',
    );
  const values = new OuterValues(correlation, used, outer);
  return {
    plan: values.joinedInto(subquery),
    conditions: used.map((field, i) =>
      isSame(values.columns[i], correlation.inward(columnNode(field))),
    ),
  };
}
