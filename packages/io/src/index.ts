export type { FileInput } from './bytes/find-files.js';
export { arrowSource } from './memory/arrow-source.js';
export { rowsSource, type RowsOptions } from './memory/rows-source.js';
export { parquetSource } from './parquet/source.js';
export { readPartition } from './read-partition.js';
