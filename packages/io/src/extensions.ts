function alsoGzipped(...extensions: string[]): string[] {
  return extensions.flatMap((extension) => [extension, `${extension}.gz`]);
}

/** Of the files that a folder stands for, the usual one first. A mixed folder is of the first format that it has. */
export const EXTENSIONS = {
  parquet: ['.parquet', '.parq', '.pq', '.parquet.gzip', '.parquet.snappy'],
  arrow: ['.arrow', '.arrows', '.feather', '.ipc'],
  csv: alsoGzipped('.csv', '.tsv', '.tbl'),
  json: alsoGzipped('.json', '.jsonl', '.ndjson'),
} as const;

export type InputFormat = keyof typeof EXTENSIONS;
