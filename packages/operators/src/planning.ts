// What another front end, such as SQL, needs to build the same plans as the operators.
export { call, foldConstant } from './binding/bind.js';
export * from './binding/coerce.js';
export { bindLiteral } from './binding/literals.js';
export * from './binding/nodes.js';
export * from './binding/wanted.js';
export { bindCall } from './functions/registry.js';
export { castNode } from './functions/casts.js';
export { dayOf, floorDivision, timeOfDay } from './functions/date-parts.js';
export { windowNode } from './plan/window-node.js';
export { bindWindowCall } from './windows/bind-window-call.js';
export type { WindowFrame } from './windows/window.js';
export { rankedNode } from './functions/ranks.js';
export { dateFormat } from './kernels/date-format.js';
export { dateReader } from './kernels/date-reader.js';
export { compileRegex } from './kernels/regex.js';
export {
  bindAggregateFunction,
  identityOfAggregate,
  type NamedAggregate,
} from './aggregates/aggregation.js';
export type { JoinKind } from './joins/join-table.js';
export { captured } from './operators/captured.js';
export { estimateOf } from './optimizer/statistics/estimate.js';
export { aggregateNode, type AggregateNode } from './plan/aggregate-node.js';
export { conditionsOfJoin, equalityIn, joinOn, keeping, notDistinct } from './plan/conditions.js';
export { filterNode } from './plan/filter-node.js';
export { expressionsOf } from './plan/kinds.js';
export { limitNode } from './plan/limit-node.js';
export { mayBeNull } from './plan/nulls.js';
export { namesOf, type Plan } from './plan/plan.js';
export { beforeProjection, isUnchanged, projectNode, unchanged } from './plan/project-node.js';
export { isWorthSharing, sharedNode } from './plan/shared-node.js';
export { sortNode } from './plan/sort-node.js';
export { unionNode } from './plan/union-node.js';
export { oneRow, valuesNode } from './plan/values-node.js';
export { deferredEdf, queryOf } from './runtime/edf.js';
export type { Query } from './runtime/query.js';
export { DAY_NAMES, MONTH_NAMES } from './kernels/civil-time.js';
