import { findField, isBytes, isNested } from '@ballpark/core';
import { planMerge } from '../../joins/merge-join.js';
import { equalityIn } from '../../plan/conditions.js';
import { kindOf } from '../../plan/kinds.js';
import type { Plan } from '../../plan/plan.js';
import { estimateOf } from '../statistics/estimate.js';
import { contains, setOf, type JoinGraph, type KeyClass, type RelationSet } from './graph.js';
import { methodsFor, NS, TELLING_PARTITIONS, type Candidate, type Join } from './methods.js';
import { JoinSizes } from './sizes.js';

// Text whose values were counted comes as a dictionary, and costs what a number does.
const VALUES_PER_TEXT = 4;
// Measured, a partition that is read again takes about twice what its values account for.
const EXTRA_FOR_REREADING = 1;

export function widthOf(plan: Plan, columns: readonly string[]): number {
  const isWide = (name: string): boolean => {
    const { type } = findField(plan.schema, name);
    return isNested(type) || (isBytes(type) && !estimateOf(plan).column(name).isCounted);
  };
  return [...new Set(columns)].reduce((sum, name) => sum + (isWide(name) ? VALUES_PER_TEXT : 1), 0);
}

function decodingOf(plan: Plan, needed: readonly string[]): number {
  const { rows, scanned } = estimateOf(plan);
  if (plan.kind === 'scan') return rows * NS.decodeValue * Math.max(1, widthOf(plan, needed));
  if (plan.kind === 'shared' || plan.inputs.length === 0) return scanned * NS.decodeValue;
  const { needs } = kindOf(plan).prune(plan, needed);
  return plan.inputs.reduce((sum, input, i) => sum + decodingOf(input, needs[i]), 0);
}

function computingOf(plan: Plan): number {
  if (plan.kind === 'shared' || plan.inputs.length === 0) return 0;
  const isGrouping = plan.kind === 'aggregate' && plan.keys.length > 0;
  const perRow = isGrouping ? NS.group : plan.kind === 'project' ? 0 : NS.test;
  return plan.inputs.reduce(
    (sum, input) => sum + computingOf(input) + estimateOf(input).rows * perRow,
    0,
  );
}

/** Prices the ways to join two candidates. */
export class JoinCosts {
  readonly leaves: readonly Candidate[];
  readonly #sizes: JoinSizes;
  readonly #decoding: readonly number[];
  readonly #rereading = new Map<KeyClass, Map<number, number | undefined>>();

  /** `needed` holds the columns of each relation that are used at all. */
  constructor(
    private readonly graph: JoinGraph,
    needed: readonly (readonly string[])[],
    /** Every relation is sure to end. */
    private readonly mayWait: boolean,
  ) {
    this.#sizes = new JoinSizes(graph);
    this.#decoding = graph.relations.map(({ plan }, position) =>
      decodingOf(plan, needed[position]),
    );
    this.leaves = graph.relations.map(({ plan }, position) => {
      const { rows, partitions } = estimateOf(plan);
      const unfused = plan.isAppendOnly ? 'appending' : 'revising';
      return {
        tree: position,
        set: setOf(position),
        driver: position,
        rows,
        width: widthOf(plan, needed[position]),
        before: 0,
        streamed: this.#decoding[position] + computingOf(plan),
        lag: Math.min(1, TELLING_PARTITIONS / partitions),
        runs: plan.fused ? (plan.fused.readsMore ? 'merging' : 'fused') : unfused,
      };
    });
  }

  /** Every way to join a candidate for one set with a candidate for another. */
  joins(lefts: readonly Candidate[], rights: readonly Candidate[]): Candidate[] {
    const { graph } = this;
    const [[{ set: leftSet }], [{ set: rightSet }]] = [lefts, rights];
    const outer = graph.outerIn(rightSet);
    const classes = graph.classesBetween(leftSet, rightSet);
    const join: Join = {
      how: outer === undefined ? 'inner' : graph.relations[outer].how,
      rows: this.#sizes.rowsOf(leftSet | rightSet),
      probeCost: this.#probeCost(classes, leftSet, rightSet),
      hasOnlyKeys:
        outer !== undefined && classes.length > 0 && graph.outerConditions[outer].length === 0,
      mayWait: this.mayWait,
    };
    return lefts.flatMap((left) =>
      rights.flatMap((right) => methodsFor(left, right, join, this.#merging(left, right, classes))),
    );
  }

  #probeCost(
    classes: readonly KeyClass[],
    left: RelationSet,
    right: RelationSet,
  ): number | undefined {
    const { graph } = this;
    if (classes.length === 1 && !isBytes(classes[0].members[0].expr.type)) return NS.probeOneKey;
    const outer = graph.outerIn(right);
    const conditions =
      outer === undefined ? graph.conditionsBetween(left, right) : graph.outerConditions[outer];
    const isKey = (sets: readonly RelationSet[] = []): boolean =>
      [left, right].every((side) => sets.some((set) => set !== 0 && contains(side, set)));
    const hasKey = conditions.some(({ expr }) =>
      isKey(equalityIn(expr)?.sides.map((side) => graph.setUsedBy(side))),
    );
    return classes.length > 0 || hasKey ? NS.probeKeys : undefined;
  }

  /** The work of reading the right side within the left one's tasks, if it can be. */
  #merging(left: Candidate, right: Candidate, classes: readonly KeyClass[]): number | undefined {
    if (right.runs !== 'fused' || (left.runs !== 'fused' && left.runs !== 'merging'))
      return undefined;
    for (const keyClass of classes) {
      const rereading = this.#rereadingOf(keyClass, left.driver, right.driver);
      if (rereading === undefined) continue;
      const reading = this.#decoding[right.driver];
      const { scanned } = estimateOf(this.graph.relations[right.driver].plan);
      // Right rows whose key the left side lacks are dropped before any further step.
      const matched = Math.min(1, left.rows / this.#sizes.domainOf(keyClass));
      const reads = rereading + Math.max(0, rereading - 1) * EXTRA_FOR_REREADING;
      const further = right.streamed - reading + right.rows * NS.merge;
      return (reading + scanned * NS.skim) * reads + further * matched + left.rows * NS.merge;
    }
    return undefined;
  }

  #rereadingOf(keyClass: KeyClass, left: number, right: number): number | undefined {
    const known = this.#rereading.get(keyClass) ?? new Map<number, number | undefined>();
    this.#rereading.set(keyClass, known);
    const pair = left * this.leaves.length + right;
    if (!known.has(pair)) {
      const keys = this.graph.keysOf(keyClass);
      const [ofLeft, ofRight] = [left, right].map(
        (side) => keys.find(({ position }) => position === side)?.expr,
      );
      const [leftPlan, rightPlan] = [left, right].map((side) => this.graph.relations[side].plan);
      const merge =
        ofLeft &&
        ofRight &&
        planMerge(leftPlan, rightPlan, { leftKeys: [ofLeft], rightKeys: [ofRight] });
      known.set(pair, merge?.rereading);
    }
    return known.get(pair);
  }
}
