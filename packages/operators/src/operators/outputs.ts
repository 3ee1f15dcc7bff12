import {
  describeValue,
  Expr,
  firstRepeated,
  invalidArgument,
  isRecord,
  nodeOf,
  quote,
  type ExprNode,
  type NamedBound,
  type NamesOf,
  type Operand,
  type OutputRow,
  type PickedRow,
} from '@ballpark/core';
import { bind, type Scope } from '../binding/bind.js';

/** New columns by name. */
export type Outputs = Readonly<Record<string, Operand>>;

/** A column's name, or new columns. */
export type Selection = string | Outputs;

export type NamesIn<Item> = Item extends string ? Item : NamesOf<Item[keyof Item]>;

export type SelectedRow<Items extends readonly unknown[], Row> = Items extends readonly [
  infer First,
  ...infer Rest,
]
  ? ([First] extends [string] ? PickedRow<Row, First> : OutputRow<First, Row>) &
      SelectedRow<Rest, Row>
  : Items extends readonly [...infer Others, infer Last]
    ? SelectedRow<Others, Row> & SelectedRow<[Last], Row>
    : Items extends readonly []
      ? unknown
      : Items[number] extends string
        ? Partial<PickedRow<Row, Items[number]>>
        : Record<string, unknown>;

export function namedNodes(owner: string, outputs: unknown): [string, ExprNode][] {
  if (outputs instanceof Expr || !isRecord(outputs)) {
    const found = outputs instanceof Expr ? 'an expression without a name' : describeValue(outputs);
    throw invalidArgument(
      `${owner} takes named expressions, as in { total: col('x').add(1) }, not ${found}.`,
    );
  }
  return Object.entries(outputs).map(([name, operand]) => [name, nodeOf(operand)]);
}

export function bindSelections(
  owner: string,
  items: readonly unknown[],
  scope: Scope,
): NamedBound[] {
  return items
    .flatMap((item): [string, ExprNode][] => {
      const isColumn = item instanceof Expr && item.node.kind === 'column';
      const name = isColumn ? (item.node as { name: string }).name : item;
      return typeof name === 'string'
        ? [[name, { kind: 'column', name }]]
        : namedNodes(owner, item);
    })
    .map(([name, node]) => ({ name, expr: bind(node, scope) }));
}

export function checkOutputNames(owner: string, names: readonly string[]): void {
  if (names.length === 0) throw invalidArgument(`${owner} needs at least one column.`);
  const repeated = firstRepeated(names);
  if (repeated !== undefined) {
    throw invalidArgument(`${owner} would give two columns called ${quote(repeated)}.`);
  }
}
