import {
  flatten,
  ownScalarsOf,
  type Bound,
  type Column,
  type Frame,
  type KeyRange,
} from '@ballpark/core';
import { canCluster, compareKeys, rangesFromStatistics } from '../clustering/ranges.js';
import { EXACT, evaluate } from '../codegen/expression-loop.js';
import { boundsOf } from '../kernels/bounds.js';
import { plainColumn } from '../plan/fields.js';
import { namesOf, type Plan } from '../plan/plan.js';
import { beforeProjection } from '../plan/project-node.js';
import { keepsUnmatchedLeft, type JoinSpec } from './join-table.js';

// Past this many keys, sorting them would cost more than the few partitions that they miss.
const MOST_KEYS = 2 ** 12;

interface KeyTest {
  /** By partition of the left side. */
  readonly ranges: ReadonlyMap<number, KeyRange>;
  readonly spans: readonly KeyRange[];
}

/** The column of its scan that a key is, unchanged. */
function storedColumnOf(key: Bound, plan: Plan): string | undefined {
  const name = plan.fused && plainColumn(key, plan)?.name;
  if (name === undefined || plan.kind === 'scan') return name;
  const [input] = plan.inputs;
  if (plan.kind === 'project') return storedColumnOf(beforeProjection(key, plan), input);
  if (plan.kind === 'aggregate') {
    const grouped = plan.keys.find((each) => each.name === name);
    return grouped && storedColumnOf(grouped.expr, input);
  }
  return namesOf(input.schema).includes(name) ? storedColumnOf(key, input) : undefined;
}

/** Runs of values, in order, that between them hold all of a column's. They outlast its memory. */
function spansOf(keys: Column): KeyRange[] | undefined {
  if (keys.length <= MOST_KEYS) {
    const sorted = ownScalarsOf(keys)
      .filter((key) => key !== null)
      .sort(compareKeys);
    return sorted.map((key) => ({ min: key, max: key }));
  }
  const flat = flatten(keys);
  if (flat.kind !== 'number') return undefined;
  const [min, max] = boundsOf(flat.values);
  return [{ min, max }];
}

function meets(spans: readonly KeyRange[], { min, max }: KeyRange): boolean {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (compareKeys(spans[middle].max, min) < 0) low = middle + 1;
    else high = middle;
  }
  return low < spans.length && compareKeys(spans[low].min, max) <= 0;
}

/** Whether, by its statistics, a partition of the left side's scan may hold a key of the right side. */
export function partitionTest(
  left: Plan,
  right: Frame,
  spec: JoinSpec,
): (partition: number) => boolean {
  const scan = keepsUnmatchedLeft(spec.how) || spec.how === 'anti' ? undefined : left.fused?.scan;
  const tests = spec.leftKeys.flatMap((key, i) => {
    const column =
      scan && scan.kept.length > 1 && canCluster(key.type) ? storedColumnOf(key, left) : undefined;
    const ranges =
      scan && column !== undefined ? rangesFromStatistics(scan.table, column) : undefined;
    const spans = ranges && spansOf(evaluate(right, spec.rightKeys[i], EXACT));
    return spans ? [{ ranges, spans }] : [];
  });
  return passesAll(tests);
}

/** A function of its own, since a closure beside the right side's rows would keep them alive. */
function passesAll(tests: readonly KeyTest[]): (partition: number) => boolean {
  return (partition) =>
    tests.every(
      ({ ranges, spans }) =>
        ranges.has(partition) && meets(spans, ranges.get(partition) as KeyRange),
    );
}
