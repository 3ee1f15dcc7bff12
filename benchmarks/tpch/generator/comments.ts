import type { DuckDBConnection } from '@duckdb/node-api';
import { createSentenceSource } from './grammar.js';
import type { RowRandom } from './random.js';
import type { Sql } from './sql.js';

// The official pool has 300 MB. This one takes a second to build, and is still so large that two
// comments of a row group hardly ever come from the same place.
const POOL_BYTES = 32 * 2 ** 20;

export function buildTextPool(): string {
  const nextSentence = createSentenceSource();
  const pool = Buffer.alloc(POOL_BYTES);
  for (let filled = 0; filled < POOL_BYTES;) {
    filled += pool.write(nextSentence(), filled, 'ascii');
  }
  return pool.toString('ascii');
}

/** Stores the text from which `comment` cuts, in a variable of the connection. */
export async function loadTextPool(connection: DuckDBConnection, pool: string): Promise<void> {
  // A variable is a constant, which DuckDB knows to be ASCII and cuts in constant time. Read from
  // a subquery, or as a BLOB, the whole pool would be scanned for every row.
  await connection.run('SET VARIABLE text_pool = $1', [pool]);
}

/** A piece of the text pool, of uniform length from `shortest` to `longest`. */
export function comment(random: RowRandom, column: string, shortest: number, longest: number): Sql {
  const start = random.integer(`${column} start`, 1, POOL_BYTES - longest);
  const length = random.integer(`${column} length`, shortest, longest);
  return `substring(getvariable('text_pool'), ${start}, ${length})`;
}
