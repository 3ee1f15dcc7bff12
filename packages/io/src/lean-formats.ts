/** What the smaller of a browser's two workers can read. */
export const LEAN_FORMATS = ['memory', 'parquet', 'parquetShare'] as const;
