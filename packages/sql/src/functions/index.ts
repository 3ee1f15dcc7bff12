// SQL's functions, operators, casts, intervals and aggregates, over bound expressions.
export { bindAggregate, isAggregate } from './aggregates.js';
export type { Compute } from './aggregate-definition.js';
export { bindCast } from './casts.js';
export { bindIntervalFunction } from './interval-calls.js';
export { intervalLiteral } from './interval-values.js';
export { parseInterval, type Interval } from './intervals.js';
export { bindLike } from './like.js';
export { bindOperator } from './operators.js';
export { bindFunction } from './scalars.js';
