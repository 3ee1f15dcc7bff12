import {
  Frame,
  frameOf,
  partialsOf,
  type Contents,
  type PartialBatch,
  type Snapshot,
} from '@ballpark/core';
import { EXACT_SCALING } from '../aggregates/aggregation.js';
import { namesOf, type Plan } from '../plan/plan.js';
import type { AggregateNode } from '../plan/aggregate-node.js';
import { contentsIn } from '../runtime/combined-stage.js';
import type { Reading } from '../runtime/stage.js';
import { withUnknownError } from '../uncertainty/variants.js';
import { attach } from './attach.js';
import { computeWindow } from './compute-window.js';
import { isPerPartition } from './functions.js';
import { provisionalLayout, type Layout } from './layout.js';
import { matchRows } from './match-rows.js';
import { NO_ROW } from './take-or-null.js';
import type { Window } from './window.js';

/** A window's partitions as the groups of an aggregate. */
export interface PartitionGroups {
  readonly node: AggregateNode;
  snapshot(): Snapshot;
}

function only(frame: Frame, names: readonly string[]): Frame {
  const { variant } = frame;
  const columns = new Map(names.map((name) => [name, frame.lazy(name)]));
  return new Frame(
    frame.length,
    columns,
    variant && ((other, rows) => only(variant(other, rows), names)),
  );
}

/** The aggregates of each row's group, with their variants. Nothing if a row has no group. */
function groupsByRow(layout: Layout, node: AggregateNode, { log }: Contents): Frame | undefined {
  const groups = frameOf(node.schema, log);
  const found = matchRows(
    { length: groups.length, keys: node.keys.map(({ name }) => groups.column(name)) },
    { length: layout.length, keys: node.keys.map(({ expr }) => layout.key(expr)) },
    node.keys.map(({ expr }) => expr.type),
  );
  return found.includes(NO_ROW) ? undefined : only(groups, namesOf(node.aggregates)).take(found);
}

/**
 * A window over a sample of the final rows. An aggregate of a whole partition is estimated as that
 * of a group is. Anything else depends on which rows lie between the sampled ones, so its error is
 * unknown, and so is that of all that is made from these rows.
 */
export function overSampledRows(
  input: Plan,
  window: Window,
  rows: Snapshot,
  groups: PartitionGroups,
): Reading {
  const { growth, uncertainty } = rows;
  const layoutOf = (log: readonly PartialBatch[]): Layout =>
    provisionalLayout(frameOf(input.schema, log), window);
  const layout = layoutOf(partialsOf(rows));
  const estimated =
    groups.node.aggregates.length > 0
      ? groupsByRow(layout, groups.node, contentsIn(groups.snapshot()))
      : undefined;
  const others = window.outputs.filter(({ call }) => !(estimated && isPerPartition(call)));
  const unknown = withUnknownError(
    computeWindow(layout, others, { ...EXACT_SCALING, isFinal: false }),
    others.map(({ name, call }) => ({ name, type: call.type })),
  );
  const log = attach(partialsOf(rows), estimated ? Frame.beside([estimated, unknown]) : unknown);

  const ofGroups = others.length === 0 ? groups.snapshot().uncertainty?.replicate : undefined;
  const replicate = (index: number): Contents | undefined => {
    const [ownRows, ownGroups] = [uncertainty?.replicate?.(index), ofGroups?.(index)];
    if (!ownRows || !ownGroups) return undefined;
    const outputs = groupsByRow(layoutOf(ownRows.log), groups.node, ownGroups);
    return outputs && { log: attach(ownRows.log, outputs), growth: ownRows.growth };
  };
  return {
    log,
    growth,
    // Each row now depends on every partition, so the differences between those say too little.
    uncertainty: uncertainty && {
      ...uncertainty,
      draws: undefined,
      replicate: ofGroups && replicate,
    },
  };
}
