export {
  BallparkError,
  col,
  denseRank,
  lit,
  rank,
  rowCount,
  rowNumber,
  when,
} from '@ballpark/core';
export type {
  AnyRow,
  DataType,
  ErrorCode,
  Expr,
  Field,
  State,
  TaskScheduler,
  TypeName,
} from '@ballpark/core';
export {
  aggregate,
  defineAggregate,
  derive,
  deriveOver,
  explain,
  finalState,
  inferAggregates,
  join,
  limit,
  mapPartitions,
  mergeAggregates,
  orderBy,
  select,
  selectDistinct,
  union,
  untilError,
  watch,
  where,
  withOptions,
  within,
} from '@ballpark/operators';
export type {
  AggregateDefinition,
  Edf,
  PartitionFunction,
  PartitionView,
  RunOptions,
  Watch,
} from '@ballpark/operators';
export { sql } from '@ballpark/sql';
export type { SqlOptions } from '@ballpark/sql';
export { inlineScheduler, workerPool } from '@ballpark/workers';
export type { WorkerPool } from '@ballpark/workers';
export {
  fromArrow,
  fromEvents,
  fromRows,
  readArrow,
  readCsv,
  readJson,
  readParquet,
} from './sources.js';
export { writeArrow, writeCsv, writeJson, writeParquet } from './sinks.js';
export type { WriteOptions, WriteSummary } from './sinks.js';
export type { CsvReadOptions, EventOptions, FileOptions, JsonReadOptions } from '@ballpark/io';
export * from '@ballpark/service';
