function alsoGzipped(...extensions: string[]): string[] {
  return extensions.flatMap((extension) => [extension, `${extension}.gz`]);
}

export const TAB_EXTENSIONS: readonly string[] = ['.tsv', '.tab'];

/** Those that name a format for writing. All of them are read too. */
export const WRITTEN_EXTENSIONS = {
  parquet: ['.parquet', '.parq', '.pq'],
  arrow: ['.arrow', '.arrows', '.feather', '.ipc'],
  csv: ['.csv', ...TAB_EXTENSIONS],
  json: ['.json'],
  ndjson: ['.jsonl', '.ndjson'],
};

/** Of the files that a folder stands for, the usual one first. A mixed folder is of the first format that it has. */
export const EXTENSIONS = {
  parquet: [...WRITTEN_EXTENSIONS.parquet, '.parquet.gzip', '.parquet.snappy'],
  arrow: WRITTEN_EXTENSIONS.arrow,
  csv: alsoGzipped(...WRITTEN_EXTENSIONS.csv, '.tbl'),
  json: alsoGzipped(...WRITTEN_EXTENSIONS.json, ...WRITTEN_EXTENSIONS.ndjson),
} as const;

export type InputFormat = keyof typeof EXTENSIONS;
