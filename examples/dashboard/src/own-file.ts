import { limit, readArrow, readCsv, readJson, readParquet, type Edf, type State } from 'ballpark';
import { defer, last, map, type Observable } from 'rxjs';

export const OWN_TABLE = 'my_file';

export interface OwnFile {
  readonly name: string;
  readonly table: Edf;
  readonly columns: readonly string[];
  readonly firstQuery: string;
}

// Rows that cannot be read are left out, and the page shows the warning that says so.
const LENIENT = { skipMalformed: true };
const READERS: [RegExp, (file: File) => Edf][] = [
  [/\.(parquet|pq)$/i, readParquet],
  [/\.(csv|tsv|tbl|txt)(\.gz)?$/i, (file) => readCsv(file, LENIENT)],
  [/\.(json|jsonl|ndjson)(\.gz)?$/i, (file) => readJson(file, LENIENT)],
  [/\.(arrow|arrows|feather|ipc)$/i, readArrow],
];
const SAMPLE_ROWS = 500;

const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** Counts the rows and averages a number, by the column that looks most like a category. */
function firstQuery(sample: State): string {
  const rows = sample.rows();
  const namesOf = (...kinds: string[]): string[] =>
    sample.schema.filter(({ name, type }) => name && kinds.includes(type.kind)).map((f) => f.name);
  const category = namesOf('string', 'boolean')
    .map((name) => ({ name, values: new Set(rows.map((row) => row[name])).size }))
    .filter(({ values }) => values > 1 && values < rows.length)
    .sort((a, b) => a.values - b.values)
    .at(0)?.name;
  const measure = namesOf('float', 'decimal', 'integer').find((name) => !/(^|_)id$/i.test(name));
  if (!category && !measure) return `SELECT *\nFROM ${OWN_TABLE}\nLIMIT 20`;

  const outputs = [category && quoted(category), 'count(*)', measure && `avg(${quoted(measure)})`];
  const query = `SELECT ${outputs.filter(Boolean).join(', ')}\nFROM ${OWN_TABLE}`;
  return category ? `${query}\nGROUP BY 1\nORDER BY 2 DESC, 1\nLIMIT 20` : query;
}

/** Makes a table of a file, by its extension, and looks at its first rows. */
export function openFile(file: File): Observable<OwnFile> {
  return defer(() => {
    const read = READERS.find(([extension]) => extension.test(file.name))?.[1];
    if (!read) throw new Error(`"${file.name}" is not named .parquet, .csv, .json or .arrow.`);
    const table = read(file);
    return table.pipe(
      limit(SAMPLE_ROWS),
      last(),
      map((sample) => ({
        name: file.name,
        table,
        columns: sample.schema.map(({ name }) => name),
        firstQuery: firstQuery(sample),
      })),
    );
  });
}
