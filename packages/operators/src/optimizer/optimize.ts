import type { Plan } from '../plan/plan.js';
import type { RunOptions } from '../runtime/options.js';
import { compareWithExtremes } from './compare-with-extremes.js';
import { factorOrs } from './factor-ors.js';
import { foldConstants } from './fold-constants.js';
import { inlineProjectionIntoAggregate, mergeProjections } from './inline-projections.js';
import { planJoins } from './joins/plan-joins.js';
import { keepOnlyKeysOfEvents } from './keep-only-keys.js';
import { mergeWindows } from './merge-windows.js';
import { orderConditions } from './order-conditions.js';
import { findAntiJoin, tightenOuterJoin } from './outer-joins.js';
import { pruneColumns } from './prune-columns.js';
import { pushFilterDown } from './push-filter-down.js';
import { pushFilterIntoJoin, pushJoinConditionDown } from './push-into-joins.js';
import { rankOnlyLeaders } from './rank-only-leaders.js';
import { rewriter, type Rule } from './rewrite.js';
import { shareSubplans } from './share-subplans.js';
import { skipPartitions } from './skip-partitions.js';
import { pushLimitDown, sortOnlyTopRows } from './top-k.js';

const RULES: readonly Rule[] = [
  foldConstants,
  factorOrs,
  tightenOuterJoin,
  findAntiJoin,
  pushFilterDown,
  pushFilterIntoJoin,
  pushJoinConditionDown,
  mergeProjections,
  mergeWindows,
  inlineProjectionIntoAggregate,
  pushLimitDown,
  sortOnlyTopRows,
];

/** These wait until each filter has reached its scan. */
const SCAN_RULES: readonly Rule[] = [skipPartitions, orderConditions];

export function optimize(plan: Plan, { optimizer = 'auto' }: RunOptions): Plan {
  if (optimizer === 'off') return plan;
  const [general, atScans] = [rewriter(RULES), rewriter(SCAN_RULES)];
  const simplify = (part: Plan): Plan => atScans(general(part));
  const joined = planJoins(simplify(plan), { simplify, mayReorder: optimizer === 'auto' });
  const reduced = rewriter([compareWithExtremes, keepOnlyKeysOfEvents])(joined);
  // Only pruning shows that a window has nothing but ranks left.
  return rewriter([rankOnlyLeaders])(pruneColumns(shareSubplans(simplify(reduced))));
}
