import type { Bound } from '@ballpark/core';
import { isSorted } from '../../plan/plan.js';
import { estimateOf } from '../statistics/estimate.js';
import { JoinCosts } from './costs.js';
import { setIn, type JoinGraph, type RelationSet } from './graph.js';
import { groupedBy } from './grouping.js';
import { costOf, type Candidate } from './methods.js';
import { driverOf, type JoinTree } from './region.js';

// The search is exhaustive until more sets of one size than this can be joined.
const MOST_SETS_OF_A_SIZE = 24;
// Small tables keep the written order. For large ones it must not matter.
const LEAST_GAIN_NS = 2e5;

function cheapest(candidates: readonly Candidate[]): Candidate {
  return candidates.reduce((best, next) => (costOf(next) < costOf(best) ? next : best));
}

function areConnected(graph: JoinGraph, left: RelationSet, right: RelationSet): boolean {
  const isOuter = graph.outerIn(right) !== undefined;
  return (
    isOuter ||
    graph.classesBetween(left, right).length + graph.conditionsBetween(left, right).length > 0
  );
}

/** The ways to join one set: the cheapest for each driver and way of running, as later joins depend on those. */
class Ways {
  readonly #best = new Map<string, Candidate>();

  constructor(readonly set: RelationSet) {}

  add(candidate: Candidate): this {
    const key = candidate.runs + candidate.driver;
    this.#best.set(key, cheapest([this.#best.get(key) ?? candidate, candidate]));
    return this;
  }

  get all(): Candidate[] {
    return [...this.#best.values()];
  }
}

/** Builds the sets of each size from two smaller ones. A cross product is a last resort. */
function search(graph: JoinGraph, costs: JoinCosts): Candidate[] {
  const bySize = [[], costs.leaves.map((leaf) => new Ways(leaf.set).add(leaf))];
  const everything = 2 ** costs.leaves.length - 1;
  const isIsland = ({ set }: Ways): boolean => !areConnected(graph, set, everything & ~set);
  const joinedOfSize = (size: number, mayCross: boolean): Ways[] => {
    const found = new Map<RelationSet, Ways>();
    for (let leftSize = 1; leftSize < size; leftSize++) {
      for (const left of bySize[leftSize]) {
        for (const right of bySize[size - leftSize]) {
          if (!graph.mayJoin(left.set, right.set)) continue;
          if (!mayCross && !areConnected(graph, left.set, right.set) && !isIsland(right)) continue;
          const ways = found.get(left.set | right.set) ?? new Ways(left.set | right.set);
          found.set(ways.set, ways);
          for (const candidate of costs.joins(left.all, right.all)) ways.add(candidate);
        }
      }
    }
    return [...found.values()];
  };
  // Every relation is read in the end, so a set is judged by what it costs beyond that.
  const surplusOf = ({ set, all }: Ways): number =>
    costs.leaves.reduce(
      (rest, leaf) => rest - (set & leaf.set ? leaf.streamed : 0),
      costOf(cheapest(all)) + all[0].rows,
    );

  for (let size = 2; size <= costs.leaves.length; size++) {
    const connected = joinedOfSize(size, false);
    const sets = connected.length > 0 ? connected : joinedOfSize(size, true);
    const ranked = sets
      .map((ways) => ({ ways, surplus: surplusOf(ways) }))
      .sort((a, b) => a.surplus - b.surplus);
    bySize.push(ranked.slice(0, MOST_SETS_OF_A_SIZE).map(({ ways }) => ways));
  }
  return bySize[costs.leaves.length][0].all;
}

function priced(tree: JoinTree, costs: JoinCosts): Candidate {
  if (typeof tree === 'number') return costs.leaves[tree];
  const options = costs.joins([priced(tree.left, costs)], [priced(tree.right, costs)]);
  const alike = options.filter(({ driver }) => driver === driverOf(tree));
  return cheapest(alike.length > 0 ? alike : options);
}

function hasCrossProduct(tree: JoinTree, graph: JoinGraph): boolean {
  if (typeof tree === 'number') return false;
  const sides = [tree.left, tree.right];
  const [left, right] = sides.map(setIn);
  return !areConnected(graph, left, right) || sides.some((side) => hasCrossProduct(side, graph));
}

/** Chooses the order of the joins, which side of each is built, and its method. */
export function orderJoins(
  graph: JoinGraph,
  written: JoinTree,
  needed: readonly (readonly string[])[],
  /** Those of an aggregate that follows, in the region's own names. */
  groupKeys: readonly Bound[],
): JoinTree {
  // Sorted rows keep their order through joins, and an input of unknown size may never end.
  const driver = driverOf(written);
  const isUnknown = graph.relations.some(({ plan }) => !estimateOf(plan).isKnown);
  const keepsDriver = isUnknown || isSorted(graph.relations[driver].plan);
  if (keepsDriver && !hasCrossProduct(written, graph)) return written;

  const costs = new JoinCosts(graph, needed, !isUnknown);
  const finished = groupedBy(graph, groupKeys);
  const given = finished(priced(written, costs));
  const found = search(graph, costs).filter(
    (candidate) => !keepsDriver || candidate.driver === driver,
  );
  const best = cheapest([given, ...found.map(finished)]);
  const gain = costOf(given) - costOf(best);
  return (gain > LEAST_GAIN_NS ? best : given).tree;
}
