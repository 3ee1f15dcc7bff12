export * from './columns/bytes-builder.js';
export * from './columns/claims.js';
export * from './columns/column.js';
export * from './columns/concat.js';
export * from './columns/copy.js';
export * from './columns/frame.js';
export * from './columns/scalars.js';
export * from './columns/scratch.js';
export * from './columns/take.js';
export * from './errors.js';
export * from './expressions/builders.js';
export * from './expressions/expr.js';
export * from './expressions/nodes.js';
export * from './expressions/row-types.js';
export * from './expressions/walk.js';
export * from './partition.js';
export * from './scheduler.js';
export * from './source.js';
export * from './state/snapshot-state.js';
export * from './state/snapshot.js';
export * from './state/state.js';
export * from './state/to-arrow.js';
export * from './types/common-type.js';
export * from './types/data-type.js';
export * from './types/schema.js';
export * from './types/type-name.js';
export * from './values/calendar.js';
export * from './values/data-view.js';
export * from './values/format.js';
export * from './values/from-js.js';
export * from './values/numbers.js';
export * from './values/parse.js';
export * from './values/to-js.js';
export * from './values/utf8.js';
export * from './values/widen.js';
export * from './columns/row-loop.js';
export * from './columns/share.js';
export * from './state/shape.js';
export * from './values/to-scalar.js';
export { checkMayCompile, compiling } from './generated-code.js';
export {
  addressOf,
  adoptAssets,
  cannotLoad,
  importAsset,
  knownAssets,
  type Assets,
} from './browser/assets.js';
export { macrotask } from './browser/macrotask.js';
export * from './timers.js';
export * from './values/counted.js';
export * from './values/size-text.js';
