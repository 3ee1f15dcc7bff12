import type { Flat } from '@ballpark/core';
import { rowScope } from '../binding/bind.js';
import { namesOf } from '../plan/plan.js';
import { projectNode } from '../plan/project-node.js';
import { extend, type Edf, type EdfWith } from '../runtime/edf.js';
import { captured } from './captured.js';
import {
  bindSelections,
  checkOutputNames,
  type NamesIn,
  type SelectedRow,
  type Selection,
} from './outputs.js';

export type SelectOperator<Items extends readonly Selection[]> = <Row>(
  source: EdfWith<Row, NamesIn<Items[number]>>,
) => Edf<Flat<SelectedRow<Items, Row>>>;

/**
 * Keeps only the given columns, in the given order. An object names computed ones.
 *
 * @example flights.pipe(select('origin', { hours: col('delay').div(60) }))
 * @see {@link derive} to add columns and keep the rest.
 */
export function select<const Items extends readonly Selection[]>(
  ...items: Items
): SelectOperator<Items>;
export function select<const Items extends readonly Selection[]>(
  items: Items,
): SelectOperator<Items>;
export function select(...items: unknown[]): SelectOperator<Selection[]> {
  const given = captured(items.flat(), 2);
  return (source) =>
    extend(source, (input) => {
      const outputs = bindSelections('select()', given, rowScope('select()', input.schema));
      checkOutputNames('select()', namesOf(outputs));
      return projectNode(input, outputs);
    });
}
