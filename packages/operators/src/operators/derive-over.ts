import {
  checkOptionNames,
  describeValue,
  identityOf,
  invalidArgument,
  type AggregateExprNode,
  type Bound,
  type NamedBound,
  type OutputRow,
  type WindowExprNode,
} from '@ballpark/core';
import { identityOfSettings } from '../aggregates/aggregation.js';
import { bind, rowScope, type Scope } from '../binding/bind.js';
import { columnNode } from '../binding/nodes.js';
import { namesOf, type Plan } from '../plan/plan.js';
import { projectNode, unchanged } from '../plan/project-node.js';
import { windowNode } from '../plan/window-node.js';
import { extend, type Edf, type EdfWith } from '../runtime/edf.js';
import { bindWindowCall } from '../windows/bind-window-call.js';
import { UP_TO_PEERS, type NamedWindowCall, type WindowFrame } from '../windows/window.js';
import { captured } from './captured.js';
import type { DerivedRow } from './derive.js';
import { bindOrdering, type Ordering, type OrderingNames } from './order-by.js';
import {
  bindSelections,
  namedNodes,
  type NamesIn,
  type Outputs,
  type Selection,
} from './outputs.js';

type RowOffsets = readonly [start: number, end: number];

export interface DeriveOverOptions<
  Keys extends readonly Selection[] = readonly Selection[],
  Order extends readonly Ordering[] = readonly Ordering[],
  Rows extends RowOffsets | undefined = RowOffsets | undefined,
> {
  /** The columns that split the rows into partitions. An object names computed keys. */
  readonly by?: Keys;
  /** The order within a partition. It makes aggregates run up to the current row and its ties. */
  readonly orderBy?: Order;
  /** The rows that aggregates see, as offsets from the current one: `[-6, 0]` is the last seven. */
  readonly rows?: Rows;
}

/** Only a frame of given rows can be empty. */
type EmptyFrame<Rows> = Rows extends RowOffsets ? null : never;

/**
 * Adds columns that depend on other rows: SQL's window functions. Its outputs may use `rowNumber`,
 * `rank`, `denseRank`, `lag`, `lead` and aggregates. The rows keep their order.
 *
 * @example totals.pipe(deriveOver({ place: rank() }, { orderBy: [col('total').desc()] }))
 * @see {@link derive} for columns that depend on their own row alone.
 */
export function deriveOver<
  Added extends Outputs,
  const Keys extends readonly Selection[] = [],
  const Order extends readonly Ordering[] = [],
  Rows extends RowOffsets | undefined = undefined,
>(
  outputs: Added,
  options: DeriveOverOptions<Keys, Order, Rows> = {},
): <Row>(
  source: EdfWith<Row, NoInfer<NamesIn<Added | Keys[number]> | OrderingNames<Order[number]>>>,
) => Edf<DerivedRow<Row, OutputRow<Added, Row, NoInfer<EmptyFrame<Rows>>>>> {
  const given = [captured(outputs), captured(options, 3)] as const;
  return (source) => extend(source, (input) => planWindow(input, ...given));
}

function frameOfRows(rows: unknown): WindowFrame {
  if (rows === undefined) return UP_TO_PEERS;
  if (!Array.isArray(rows) || rows.length !== 2) {
    const found = Array.isArray(rows) ? `${rows.length} of them` : describeValue(rows);
    throw invalidArgument(`"rows" takes two offsets, such as [-6, 0], not ${found}.`);
  }
  const [start, end] = rows as [number, number];
  if (start > end) throw invalidArgument(`"rows" starts at ${start}, after its end at ${end}.`);
  return { unit: 'rows', start, end };
}

function planWindow(input: Plan, outputs: unknown, options: DeriveOverOptions): Plan {
  checkOptionNames('deriveOver()', options, ['by', 'orderBy', 'rows']);
  const { schema } = input;
  const keys = bindSelections('"by"', [options.by ?? []].flat(), rowScope('"by"', schema));
  const order = [options.orderBy ?? []]
    .flat()
    .map((key) => bindOrdering(key, rowScope('"orderBy"', schema)));
  const frame = frameOfRows(options.rows);

  const rows = rowScope('a window function', schema);
  const taken = new Set(namesOf(schema));
  const found = new Map<string, NamedWindowCall>();
  const scopeFor = (output: string): Scope => {
    const window = (node: AggregateExprNode | WindowExprNode): Bound => {
      const args = node.args.map((arg) => bind(arg, rows));
      const call = bindWindowCall(node.name, args, frame, node.settings);
      const identity = `${call.name}(${call.args.map(identityOf).join()})${identityOfSettings(call.settings)}`;
      let name = output;
      while (taken.has(name)) name += '#';
      const named = found.get(identity) ?? { name, call };
      found.set(identity, named);
      taken.add(named.name);
      return columnNode({ name: named.name, type: call.type });
    };
    return { column: rows.column, aggregate: window, window };
  };
  const added = namedNodes('deriveOver()', outputs).map(([name, node]): NamedBound => ({
    name,
    expr: bind(node, scopeFor(name)),
  }));
  // An empty array's columns stay unknown, so that later operators may still name any.
  if (schema.length === 0) return input;

  const partitionBy = keys.map(({ expr }) => expr);
  const columns = new Map([...schema.map(unchanged), ...added].map((each) => [each.name, each]));
  return projectNode(windowNode(input, partitionBy, order, [...found.values()]), [
    ...columns.values(),
  ]);
}
