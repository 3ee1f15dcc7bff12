import {
  checkOptionNames,
  invalidArgument,
  quote,
  type Flat,
  type NamedBound,
  type OutputRow,
} from '@ballpark/core';
import {
  bindAggregateFunction,
  identityOfAggregate,
  type NamedAggregate,
} from '../aggregates/aggregation.js';
import { bind, rowScope, type Scope } from '../binding/bind.js';
import { expectOrderable } from '../binding/coerce.js';
import { columnNode } from '../binding/nodes.js';
import { aggregateNode } from '../plan/aggregate-node.js';
import { namesOf, type Plan } from '../plan/plan.js';
import { projectNode } from '../plan/project-node.js';
import { extend, type Edf, type EdfWith } from '../runtime/edf.js';
import { captured } from './captured.js';
import {
  bindSelections,
  checkOutputNames,
  namedNodes,
  type NamesIn,
  type Outputs,
  type SelectedRow,
  type Selection,
} from './outputs.js';

export interface AggregateOptions<Keys extends readonly Selection[]> {
  /** The columns to group by. An object names computed keys. */
  readonly by?: Keys;
}

export type AggregatedRow<Row, Results, Keys extends readonly unknown[]> = Flat<
  SelectedRow<Keys, Row> &
    OutputRow<Results, Row, Keys extends readonly [unknown, ...unknown[]] ? never : null>
>;

export type AggregateOperator<Results, Keys extends readonly Selection[]> = <Row>(
  source: EdfWith<Row, NamesIn<Results | Keys[number]>>,
) => Edf<AggregatedRow<Row, Results, Keys>>;

/**
 * Gives one row for each group, or one row in all. Sums and counts are scaled to estimates of their
 * final values. An output may combine aggregates, as in a ratio of two sums.
 *
 * @example flights.pipe(aggregate({ n: rowCount(), mean: col('delay').avg() }, { by: ['origin'] }))
 */
export function aggregate<Results extends Outputs, const Keys extends readonly Selection[] = []>(
  outputs: Results,
  options: AggregateOptions<Keys> = {},
): AggregateOperator<Results, NoInfer<Keys>> {
  const given = [captured(outputs), captured(options, 3)] as const;
  return (source) => extend(source, (input) => planAggregate(input, ...given));
}

/** The scope of an output, where a column is a key or lies inside an aggregate. */
function groupScope(
  rows: Scope,
  keys: readonly NamedBound[],
  found: Map<string, NamedAggregate>,
  freshName: () => string,
): Scope {
  return {
    column: (name) => {
      const key = keys.find((candidate) => candidate.name === name);
      if (key) return columnNode({ name, type: key.expr.type });
      rows.column(name);
      throw invalidArgument(
        `In aggregate(), the column ${quote(name)} must be inside an aggregate such as ` +
          `col(${quote(name)}).sum(), or be listed in "by".`,
      );
    },
    aggregate: ({ name, args, settings }) => {
      const call = bindAggregateFunction(
        name,
        args.map((node) => bind(node, rows)),
        settings,
      );
      const identity = identityOfAggregate(call);
      const named = found.get(identity) ?? { name: freshName(), call };
      found.set(identity, named);
      return columnNode({ name: named.name, type: call.type });
    },
  };
}

export function planAggregate(
  input: Plan,
  outputs: unknown,
  options: AggregateOptions<readonly Selection[]>,
  isRaw = false,
): Plan {
  checkOptionNames('aggregate()', options, ['by']);
  const keys = bindSelections('"by"', [options.by ?? []].flat(), rowScope('"by"', input.schema));
  for (const { expr } of keys) expectOrderable('"by"', expr);
  const nodes = namedNodes('aggregate()', outputs);
  const names = [...namesOf(keys), ...nodes.map(([name]) => name)];
  checkOutputNames('aggregate()', names);

  const found = new Map<string, NamedAggregate>();
  const rows = rowScope('another aggregate', input.schema);
  const results = nodes.map(([name, node]) => {
    const freshName = (): string => {
      let fresh = node.kind === 'aggregate' ? name : `${name}#${found.size + 1}`;
      while (fresh !== name && names.includes(fresh)) fresh += '#';
      return fresh;
    };
    return { name, expr: bind(node, groupScope(rows, keys, found, freshName)) };
  });

  const grouped = aggregateNode(input, keys, [...found.values()], isRaw);
  const isPlain = results.every(({ name, expr }) => expr.kind === 'column' && expr.name === name);
  if (isPlain) return grouped;
  const keyColumns = keys.map(({ name, expr }) => ({
    name,
    expr: columnNode({ name, type: expr.type }),
  }));
  return projectNode(grouped, [...keyColumns, ...results]);
}
