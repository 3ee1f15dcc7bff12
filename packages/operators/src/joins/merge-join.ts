import {
  findField,
  frameOf,
  type Batch,
  type Clustering,
  type KeyRange,
  type Piece,
} from '@ballpark/core';
import { columnNode } from '../binding/nodes.js';
import { openKeysOf } from '../clustering/boundaries.js';
import { compareKeys, inKeyOrder } from '../clustering/ranges.js';
import { EXACT } from '../codegen/expression-loop.js';
import { clusteringOf } from '../plan/fields.js';
import { namesOf, type Fusion, type Plan } from '../plan/plan.js';
import type { ScanNode } from '../plan/scan-node.js';
import { whenReady } from '../runtime/conveyor.js';
import type { Flow, Lowering } from '../runtime/flow.js';
import type { Link } from '../runtime/link.js';
import { localTable, type JoinSpec } from './join-table.js';

export interface MergePlan {
  readonly keyIndex: number;
  readonly clusterings: readonly [left: Clustering, right: Clustering];
  /** For each left partition, the right ones whose range meets its own. */
  readonly partners: ReadonlyMap<number, readonly number[]>;
  /** How often each right row is read, on average. */
  readonly rereading: number;
}

// Past this, one task would hold too much.
const MOST_RIGHT_ROWS_PER_TASK = 2 ** 22;
// Past this many reads of each right row, the right side is small enough to build once.
const MOST_REREADING = 8;

function partnersOf(left: Clustering, right: Clustering): Map<number, number[]> {
  const candidates = inKeyOrder(right.ranges);
  let first = 0;
  const meeting = ({ min, max }: KeyRange): number[] => {
    while (first < candidates.length && compareKeys(candidates[first][1].max, min) < 0) first++;
    let end = first;
    while (end < candidates.length && compareKeys(candidates[end][1].min, max) <= 0) end++;
    return candidates.slice(first, end).map(([partition]) => partition);
  };
  return new Map(inKeyOrder(left.ranges).map(([partition, range]) => [partition, meeting(range)]));
}

/** Nothing unless both sides run inside scans that are clustered on a pair of keys, and it pays. */
export function planMerge(
  left: Plan,
  right: Plan,
  { leftKeys, rightKeys }: Pick<JoinSpec, 'leftKeys' | 'rightKeys'>,
): MergePlan | undefined {
  if (!left.fused || !right.fused || right.fused.readsMore) return undefined;
  const { partitions } = right.fused.scan.table;
  const rowsIn = (some: Iterable<number>): number =>
    [...some].reduce((sum, i) => sum + partitions[i].numRows, 0);
  for (const [keyIndex, leftKey] of leftKeys.entries()) {
    const ofLeft = clusteringOf(leftKey, left);
    const ofRight = ofLeft && clusteringOf(rightKeys[keyIndex], right);
    if (!ofLeft || !ofRight || (partitions.length < 2 && !ofRight.isDeclared)) continue;
    const partners = partnersOf(ofLeft, ofRight);
    const loads = [...partners.values()].map(rowsIn);
    const isBounded = loads.every((rows) => rows <= MOST_RIGHT_ROWS_PER_TASK);
    const rereading =
      loads.reduce((sum, rows) => sum + rows, 0) / rowsIn(ofRight.ranges.keys()) || 0;
    if (isBounded && rereading <= MOST_REREADING)
      return { keyIndex, clusterings: [ofLeft, ofRight], partners, rereading };
  }
  return undefined;
}

function isInside(inner: KeyRange | undefined, outer: KeyRange | undefined): boolean {
  return (
    !!inner &&
    !!outer &&
    compareKeys(inner.min, outer.min) >= 0 &&
    compareKeys(inner.max, outer.max) <= 0
  );
}

/** Joins each left partition inside its own task, so that neither side is ever held whole. */
export function mergeJoinLink(
  left: Flow,
  right: Plan,
  spec: JoinSpec,
  merge: MergePlan,
  { lower }: Lowering,
): Link {
  const { keyIndex, clusterings, partners } = merge;
  const [{ links }] = lower(right);
  const { scan } = right.fused as Fusion;
  const storedKey = columnNode(findField(scan.schema, clusterings[1].column));
  const leftPartitions = (left[0].from as ScanNode).table.partitions;
  const holdsRowsBack = left[0].links.some((link) => link.createKeeper);
  return {
    ready: whenReady(links),
    needsEveryPartition: holdsRowsBack,
    stepAt: ({ partition = -1, released }) => {
      if (released) {
        const rows = frameOf(right.schema, released.aside ? [released.aside as Batch] : []);
        return { kind: 'join', spec, table: localTable(rows, spec, EXACT) };
      }
      const reads = partners.get(partition) ?? [];
      return {
        kind: 'mergeJoin',
        spec,
        keyIndex,
        storedKey,
        reads: reads.map((i) => (scan.table.partitions[i] as Piece).locate(namesOf(scan.schema))),
        areInside: reads.map((i) =>
          isInside(clusterings[1].ranges.get(i), clusterings[0].ranges.get(partition)),
        ),
        leftRows: leftPartitions[partition]?.numRows ?? 0,
        steps: links.map((link) => link.stepAt({})),
        fields: right.schema.map(({ name, type }) => ({ name, type })),
        heldKeys: holdsRowsBack ? openKeysOf(clusterings[0], partition) : [],
      };
    },
  };
}
