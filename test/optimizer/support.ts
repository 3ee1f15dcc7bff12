import { beforeAll } from '@jest/globals';
import { explain, readParquet, sql, type Edf } from 'ballpark';
import { sqlString, type Row } from '../../benchmarks/support/duckdb.js';
import { Oracle } from '../properties/support/oracle.js';

function linesOf(text: string): string[] {
  return text
    .split('\n')
    .map((line) => line.trim().replace(/ \((streams|revises|blocks): .*\)$/, ''));
}

/** The steps from last to first, without what no rule decides. */
export async function planOf(edf: Edf): Promise<string[]> {
  return linesOf(await explain(edf)).map((line) => line.replace(/^scan .*(\[.*\]).*/, 'scan $1'));
}

// Sales are in the order of their tickets. Each table's columns start with its initial.
const SHOP = {
  sales: `SELECT i // 4 AS s_ticket, (hash(i) % 5000)::INTEGER AS s_item, (hash(i + 0.5) % 50)::INTEGER AS s_amount,
    (hash(-i) % 1000)::INTEGER AS s_price FROM range(400000) AS t(i)`,
  tickets: `SELECT i AS t_id, (hash(i) % 3000)::INTEGER AS t_buyer, (i % 7)::INTEGER AS t_day FROM range(100000) AS t(i)`,
  items: `SELECT i::INTEGER AS i_id, (i % 100)::INTEGER AS i_kind, i::TEXT AS i_code FROM range(5000) AS t(i)`,
  named: `SELECT i::INTEGER AS n_id, 'name ' || i AS n_name FROM range(20000) AS t(i)`,
  buyers: `SELECT i::INTEGER AS b_id, (i % 10)::INTEGER AS b_region FROM range(4000) AS t(i)`,
};

/** Tables that are large enough for the order of their joins to matter. */
export class Shop {
  readonly tables = {} as Record<keyof typeof SHOP, Edf>;
  readonly #oracle = new Oracle();
  readonly #names = new Map<string, string>();

  constructor() {
    beforeAll(async () => {
      for (const [name, query] of Object.entries(SHOP)) {
        const path = await this.#oracle.writeParquet(query, ['ROW_GROUP_SIZE 10240']);
        await this.#oracle.rows(`CREATE VIEW ${name} AS FROM ${sqlString(path)}`);
        this.tables[name as keyof typeof SHOP] = readParquet(path);
        this.#names.set(JSON.stringify(path), name);
      }
    });
  }

  sql(text: string): Edf {
    return sql(text, { tables: this.tables });
  }

  answer(text: string): Promise<Row[]> {
    return this.#oracle.rows(text);
  }

  /** The plan's joins, filters and scans, with each scan as the name of its table. */
  async outline(edf: Edf): Promise<string[]> {
    return linesOf(await explain(edf))
      .filter((line) => !line.startsWith('select'))
      .map((line) => line.replace(/^scan (".*") \[.*/, (_, path) => this.#names.get(path) ?? path))
      .map((line) => line.replace(/^aggregate .*/, 'aggregate'));
  }
}
