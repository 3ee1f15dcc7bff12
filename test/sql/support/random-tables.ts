/** A column of a random query. Numbers are whole or quarters, so that both engines add them exactly. */
export interface Column {
  readonly sql: string;
  readonly type: 'number' | 'text';
  /** At most this many rows have the same value, other than null. */
  readonly copies: number;
}

/** A table, a FROM clause or a query, with a bound on its rows. */
export interface Relation {
  readonly sql: string;
  readonly columns: readonly Column[];
  readonly rows: number;
}

interface Design {
  readonly rows: number;
  /** The sorted key of row `i`, and how many rows may share one. */
  readonly id: string;
  readonly copies: number;
  /** How many values the unsorted key has. */
  readonly refs: number;
}

const SMALL: Record<string, Design> = {
  vacant: { rows: 0, id: 'i', copies: 1, refs: 1 },
  few: { rows: 4, id: 'i * 2', copies: 1, refs: 4 },
  kinds: { rows: 9, id: 'i', copies: 1, refs: 5 },
  pairs: { rows: 14, id: 'nullif(i // 2, 3)', copies: 2, refs: 9 },
  shops: { rows: 30, id: 'i', copies: 1, refs: 12 },
};

/** The planner only moves joins where that saves time. */
const LARGE: Record<string, Design> = {
  clients: { rows: 700, id: 'i', copies: 1, refs: 30 },
  orders: { rows: 6000, id: 'i + i // 7', copies: 1, refs: 900 },
  items: { rows: 14_000, id: 'i * 2 // 5 + i // 900', copies: 3, refs: 5000 },
};

/** A join only waits for its right side rather than keep this many left rows. */
const HUGE: Record<string, Design> = {
  events: { rows: 100_000, id: 'i // 4', copies: 4, refs: 4000 },
};

function creation([name, { rows, id, refs }]: [string, Design]): string {
  const hash = (column: string, range: number): string =>
    `(hash('${name} ${column} ' || i) % ${range})::INTEGER`;
  return `CREATE TABLE ${name} AS SELECT
    (${id})::INTEGER AS id,
    CASE WHEN i % 11 <> 3 THEN (i * 7919 + 1) % ${refs} END AS ref,
    nullif(${hash('g', 6)}, 5) AS g,
    nullif(${hash('n', 12)} - 2, 7) AS n,
    (${hash('d', 24)} / 4)::DECIMAL(6, 2) AS d,
    ['a', 'b', 'ab', '', NULL][${hash('s', 5)} + 1] AS s
    FROM range(${rows}) AS r(i);`;
}

function relationOf([sql, { rows, copies, refs }]: [string, Design]): Relation {
  const columns: Column[] = [
    { sql: 'id', type: 'number', copies },
    { sql: 'ref', type: 'number', copies: Math.ceil(rows / refs) },
    ...['g', 'n', 'd'].map((name): Column => ({ sql: name, type: 'number', copies: rows })),
    { sql: 's', type: 'text', copies: rows },
  ];
  return { sql, columns, rows };
}

export const SETUP = Object.entries({ ...SMALL, ...LARGE, ...HUGE })
  .map(creation)
  .join('\n');
export const SMALL_TABLES = Object.entries(SMALL).map(relationOf);
export const LARGE_TABLES = Object.entries(LARGE).map(relationOf);
export const [HUGE_TABLE] = Object.entries(HUGE).map(relationOf);
