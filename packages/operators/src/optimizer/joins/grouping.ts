import { columnsOf, identityOf, type Bound } from '@ballpark/core';
import { clusteringOf } from '../../plan/fields.js';
import { estimateOf, factsOfExpr } from '../statistics/estimate.js';
import { widthOf } from './costs.js';
import { setOf, type JoinGraph, type Member } from './graph.js';
import { NS, ON_CALLING_THREAD, type Candidate } from './methods.js';

// A group's estimate is of use after this many of its rows.
const TELLING_ROWS = 10;

/** The relations that are finely clustered by one of the keys, or by one that equals it. */
function clusteredBy(graph: JoinGraph, keys: readonly Bound[]): Member[] {
  const equalTo = (key: Bound): readonly Member[] =>
    graph.classes.find(({ members }) =>
      members.some(({ expr }) => identityOf(expr) === identityOf(key)),
    )?.members ??
    (key.kind === 'column' ? [{ expr: key, position: graph.positionOf(key.name) }] : []);
  return keys
    .flatMap(equalTo)
    .filter(({ expr, position }) => clusteringOf(expr, graph.relations[position].plan)?.isFine);
}

/**
 * Adds to a candidate what an aggregate by these keys makes of it. A driver that is clustered by one
 * finishes its groups in its own tasks. Any other sends each group's text to be merged, and if groups
 * are small, its estimates of them are of no use until late.
 */
export function groupedBy(
  graph: JoinGraph,
  keys: readonly Bound[],
): (candidate: Candidate) => Candidate {
  const clustered = clusteredBy(graph, keys);
  if (clustered.length === 0) return (candidate) => candidate;
  const finishing = clustered.reduce((set, { position }) => set | setOf(position), 0);
  const groups = Math.min(
    ...clustered.map(({ expr, position }) => {
      const { distinct, share } = factsOfExpr(expr, estimateOf(graph.relations[position].plan));
      return distinct * share;
    }),
  );
  const width = [...new Set(keys.flatMap(columnsOf))].reduce(
    (sum, name) => sum + widthOf(graph.relations[graph.positionOf(name)].plan, [name]),
    0,
  );
  return (candidate) => {
    const { driver, runs, rows, streamed, lag } = candidate;
    if (finishing & setOf(driver) && (runs === 'fused' || runs === 'merging')) return candidate;
    return {
      ...candidate,
      streamed: streamed + rows * (width - 1) * NS.keepValue * ON_CALLING_THREAD,
      lag: Math.max(lag, Math.min(1, (TELLING_ROWS * groups) / rows)),
    };
  };
}
