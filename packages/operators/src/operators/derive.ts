import type { Flat, OutputRow } from '@ballpark/core';
import { bind, rowScope } from '../binding/bind.js';
import { columnNode } from '../binding/nodes.js';
import { projectNode } from '../plan/project-node.js';
import { extend, type Edf, type EdfWith } from '../runtime/edf.js';
import { captured } from './captured.js';
import { namedNodes, type NamesIn, type Outputs } from './outputs.js';

/** A row with some columns added or replaced. */
export type DerivedRow<Row, Added> = Flat<
  { [Name in keyof Row as Exclude<Name, keyof Added>]: Row[Name] } & Added
>;

/**
 * Adds computed columns, or replaces those of the same name. Every expression sees the input's
 * columns, and none of the new ones.
 *
 * @example flights.pipe(derive({ late: col('delay').gt(15) }))
 * @see {@link select} to drop columns as well.
 */
export function derive<Added extends Outputs>(
  outputs: Added,
): <Row>(source: EdfWith<Row, NamesIn<Added>>) => Edf<DerivedRow<Row, OutputRow<Added, Row>>> {
  const given = captured(outputs);
  return (source) =>
    extend(source, (input) => {
      const scope = rowScope('derive()', input.schema);
      const added = namedNodes('derive()', given).map(
        ([name, node]) => [name, bind(node, scope)] as const,
      );
      // An empty array's columns stay unknown, so that later operators may still name any.
      if (input.schema.length === 0) return input;
      const all = new Map([
        ...input.schema.map((field) => [field.name, columnNode(field)] as const),
        ...added,
      ]);
      return projectNode(
        input,
        [...all].map(([name, expr]) => ({ name, expr })),
      );
    });
}
