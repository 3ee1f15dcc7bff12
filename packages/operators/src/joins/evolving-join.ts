import {
  Frame,
  frameOf,
  inFileOrder,
  partialsOf,
  totalLength,
  withScratch,
  type Bound,
  type Contents,
  type Growth,
  type PartialBatch,
  type Snapshot,
} from '@ballpark/core';
import { clusteringOf } from '../plan/fields.js';
import type { JoinNode } from '../plan/join-node.js';
import type { Plan } from '../plan/plan.js';
import { combinedStage, combinedUncertainty, continues } from '../runtime/combined-stage.js';
import type { Lowering } from '../runtime/flow.js';
import type { Link, Place } from '../runtime/link.js';
import type { Stage } from '../runtime/stage.js';
import {
  isUniqueOn,
  keepsUnmatchedRight,
  localTable,
  type JoinSpec,
  type JoinTable,
} from './join-table.js';
import { findHits } from './key-set.js';
import { UnmatchedRows } from './unmatched-rows.js';

function shareSample(left: Growth, right: Growth): boolean {
  return left.samples.some((sample) => right.samples.includes(sample));
}

/** How much each side's further rows will multiply the result. */
function contributions(
  { how, leftKeys, rightKeys }: JoinSpec,
  plans: readonly Plan[],
  [left, right]: readonly Growth[],
): [left: number, right: number] {
  const [ofLeft, ofRight] = [left.expansion, right.expansion];
  // Where a kept row can have only one match, finding it replaces nulls and adds no row.
  if (how === 'anti' || (how === 'left' && isUniqueOn(rightKeys, plans[1]))) return [ofLeft, 1];
  if (how === 'right' && isUniqueOn(leftKeys, plans[0])) return [1, ofRight];
  if (leftKeys.length === 0) return [ofLeft, how === 'semi' ? 1 : ofRight];
  // Sides that come from the same partitions already hold each other's matches.
  const areAlike = how === 'full' || shareSample(left, right);
  if (!areAlike) return [ofLeft, ofRight];
  return ofLeft >= ofRight ? [ofLeft, 1] : [1, ofRight];
}

function growthOf(spec: JoinSpec, plans: readonly Plan[], sides: readonly Growth[]): Growth {
  const factors = contributions(spec, plans, sides);
  // Totals stand for unseen groups only as far as those groups would add rows here.
  const inflations = sides.map(({ inflation, expansion }, i) =>
    plans[i].schema.some((field) => field.degree) ? (inflation * factors[i]) / expansion : 1,
  );
  const leftStrata = [...(sides[0].strata ?? [])];
  return {
    expansion: factors[0] * factors[1],
    strata: new Map(
      leftStrata.map(([name, own]) => [name, (own / sides[0].expansion) * factors[0] * factors[1]]),
    ),
    inflation: inflations[0] * inflations[1],
    pendingScale: sides[0].pendingScale ?? sides[1].pendingScale,
    samples: [...new Set(sides.flatMap((side) => side.samples))],
  };
}

/** Whether rows that match are in the same partition, if both sides come from one table. */
function matchesWithinPartitions({ inputs: [left, right], spec }: JoinNode): boolean {
  const isClustered = (key: Bound, side: Plan): boolean => {
    const clustering = clusteringOf(key, side);
    return clustering !== undefined && (clustering.isFine || clustering.isDeclared);
  };
  return spec.leftKeys.some(
    (key, i) => isClustered(key, left) && isClustered(spec.rightKeys[i], right),
  );
}

/** Whether some left row has no match in the table, or may have none. */
function lacksMatch(rows: Snapshot, { index }: JoinTable, spec: JoinSpec): boolean {
  if (spec.condition) return true;
  return partialsOf(rows).some((partial) =>
    withScratch(() => {
      const hits = findHits(index.keys, Frame.of(partial), spec.leftKeys, { isProvisional: true });
      return hits.rows.length < partial.length;
    }),
  );
}

// Joining a partial and merging what comes of it take as long as about this many rows do.
const ROWS_PER_PARTIAL = 1024;
const LEAST_PARTIALS_JOINED = 16;

/**
 * Many small partials as one, in the order of their files. Only final rows may be put together, since
 * estimates depend on which partial a row is in.
 */
function asOnePartial(
  partials: readonly PartialBatch[],
  { schema }: Plan,
): PartialBatch | undefined {
  const { length } = partials;
  if (length < LEAST_PARTIALS_JOINED || totalLength(partials) > length * ROWS_PER_PARTIAL)
    return undefined;
  return frameOf(schema, inFileOrder(partials)).toBatch();
}

/** Runs both sides at once, and joins the left rows so far with the right ones for each state. */
export function evolvingJoin(
  node: JoinNode,
  { stageOf, needsAllMatches, openAccount }: Lowering,
): { readonly from: Stage; readonly link: Link } {
  const { inputs, spec } = node;
  const [left, right] = inputs;
  const tables = new WeakMap<Snapshot['log'], JoinTable>();
  let log: PartialBatch[] = [];
  let table: JoinTable;

  const tableOf = (partials: readonly PartialBatch[], isProvisional: boolean): JoinTable =>
    localTable(frameOf(right.schema, partials), spec, { isProvisional });
  const joinReplicates = ([leftRows, rightRows]: Contents[]): Contents => {
    const partials = [...leftRows.log];
    tables.set(partials, tableOf(rightRows.log, true));
    return {
      log: partials,
      growth: growthOf(spec, [left, right], [leftRows.growth, rightRows.growth]),
    };
  };

  const account = openAccount();
  const from = combinedStage([stageOf(left), stageOf(right)], (sides, before) => {
    const [leftRows, rightRows] = sides;
    const isSameTable = rightRows === before?.[1];
    const whole = account.during(() => {
      if (!isSameTable) table = tableOf(partialsOf(rightRows), !rightRows.isFinal);
      return leftRows.isFinal && rightRows.isFinal && asOnePartial(partialsOf(leftRows), left);
    });
    if (whole || !isSameTable || !continues(leftRows, before?.[0])) tables.set((log = []), table);
    for (const partial of whole ? [whole] : leftRows.log.slice(log.length, leftRows.count))
      log.push(partial);
    // The left partials are in the account of the stage that they come from.
    account.hold((tally) => tally.add(table, whole));
    // A table has no weights, so sampled rows on the right need the same sample on the left to stand for them.
    const isWeighable =
      !rightRows.uncertainty?.isRowSample ||
      (leftRows.uncertainty?.isRowSample &&
        shareSample(leftRows.growth, rightRows.growth) &&
        matchesWithinPartitions(node));
    // Right rows that have not come yet will take unmatched rows away, and no replicate has them.
    const mayShrink =
      rightRows.growth.expansion > 1 &&
      (spec.how === 'anti' || (needsAllMatches(node) && lacksMatch(leftRows, table, spec)));
    return {
      log,
      uncertainty: combinedUncertainty(
        sides,
        isWeighable && !mayShrink ? joinReplicates : undefined,
      ),
      growth: growthOf(
        spec,
        [left, right],
        sides.map((side) => side.growth),
      ),
    };
  });

  const tableAt = ({ snapshot }: Place): JoinTable =>
    tables.get((snapshot as Contents).log) as JoinTable;
  const link: Link = {
    stepAt: (place) => ({ kind: 'join', spec, table: tableAt(place) }),
    createKeeper: keepsUnmatchedRight(spec.how)
      ? (place) => new UnmatchedRows(left.schema, tableAt(place))
      : undefined,
  };
  return { from, link };
}
