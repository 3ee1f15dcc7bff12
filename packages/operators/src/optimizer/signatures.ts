import { identityOf, perNode, replaceColumns, type Bound } from '@ballpark/core';
import { identityOfAggregate } from '../aggregates/aggregation.js';
import { conditionsOfJoin } from '../plan/conditions.js';
import { namesOf, type Plan } from '../plan/plan.js';

/** What a plan computes, apart from its names. Two plans with one `rows` have the same rows. */
export interface Signature {
  readonly rows: number;
  /** By name. Within the same rows, columns with one number have the same values. */
  readonly columns: ReadonlyMap<string, number>;
}

export function signer(): (plan: Plan) => Signature {
  const numbers = new Map<unknown, number>();
  const numberOf = (thing: unknown): number =>
    numbers.get(thing) ?? numbers.set(thing, numbers.size).size - 1;
  const listed = (...parts: unknown[]): number => numberOf(JSON.stringify(parts));
  const anonymous = (expr: Bound, columns: Signature['columns']): Bound =>
    replaceColumns(expr, (name) => ({
      kind: 'column',
      name: String(columns.get(name)),
      type: expr.type,
    }));
  const valueOf = (expr: Bound, columns: Signature['columns']): number =>
    expr.kind === 'column'
      ? (columns.get(expr.name) as number)
      : listed(identityOf(anonymous(expr, columns)));
  const own = (rows: number, { schema }: Plan): Signature => ({
    rows,
    columns: new Map(namesOf(schema).map((name) => [name, listed(rows, name)])),
  });

  const signatureOf: (plan: Plan) => Signature = perNode((plan) => {
    if (plan.kind === 'scan') return own(listed(numberOf(plan.table), plan.kept), plan);
    if (plan.kind === 'shared') return own(numberOf(plan.token), plan);
    if (!['project', 'filter', 'aggregate', 'join'].includes(plan.kind))
      return own(numberOf(plan), plan);
    const { rows, columns } = signatureOf(plan.inputs[0]);
    const value = (expr: Bound): number => valueOf(expr, columns);
    if (plan.kind === 'filter')
      return { rows: listed('filter', rows, value(plan.predicate)), columns };
    if (plan.kind === 'project')
      return { rows, columns: new Map(plan.outputs.map(({ name, expr }) => [name, value(expr)])) };
    if (plan.kind === 'aggregate') {
      const keys = plan.keys.map(({ name, expr }) => [name, value(expr)] as const);
      const totals = plan.aggregates.map(({ name, call }) => {
        const args = call.args.map((arg) => anonymous(arg, columns));
        return [name, listed('total', identityOfAggregate({ ...call, args }))] as const;
      });
      const groups = listed(
        'groups',
        rows,
        plan.isRaw,
        keys.map(([, key]) => key),
      );
      return { rows: groups, columns: new Map([...keys, ...totals]) };
    }
    const { spec } = plan as Plan & { kind: 'join' };
    const right = signatureOf(plan.inputs[1]);
    const ofRight = [...right.columns].map(
      ([name, column]) => [name, listed('right', rows, column)] as const,
    );
    const both = new Map([...ofRight, ...columns]);
    const on = conditionsOfJoin(spec).map((condition) => valueOf(condition, both));
    const joined = listed(spec.how, rows, right.rows, on);
    return {
      rows: joined,
      columns: new Map(namesOf(plan.schema).map((name) => [name, both.get(name) as number])),
    };
  });
  return signatureOf;
}
