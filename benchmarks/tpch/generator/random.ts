import { createHash } from 'node:crypto';
import { listLiteral, type Sql } from './sql.js';

/**
 * Builds SQL for random values that depend only on a row's number and a stream's name. Any query
 * can therefore recompute any value, and the order of evaluation does not matter.
 */
export class RowRandom {
  constructor(private readonly rowNumber: Sql) {}

  /** A uniform BIGINT from `lowest` to `highest`, both included. */
  integer(stream: string, lowest: number, highest: number): Sql {
    return `((${this.bits(stream)} % ${highest - lowest + 1})::BIGINT + ${lowest})`;
  }

  /** A uniform BIGINT from 0 up to, but without, a bound that varies by row. */
  below(stream: string, bound: Sql): Sql {
    return `(${this.bits(stream)} % (${bound})::UBIGINT)::BIGINT`;
  }

  choice(stream: string, values: readonly string[]): Sql {
    return `${listLiteral(values)}[${this.integer(stream, 1, values.length)}]`;
  }

  /** A list of `count` different values, in random order. */
  sample(stream: string, values: readonly string[], count: number): Sql {
    const ranks = Array.from({ length: count }, (_, draw) =>
      this.integer(`${stream} ${draw}`, 1, values.length - draw),
    );
    // A rank counts only the values still left. Putting back the earlier draws, the latest first,
    // turns it into a position in the whole list.
    const positions = ranks.map((_, draw) => {
      const latestFirst = ranks.slice(0, draw + 1).reverse();
      return `list_reduce([${latestFirst.join(', ')}],
        lambda place, taken: place + (place >= taken)::BIGINT)`;
    });
    return `list_select(${listLiteral(values)}, [${positions.join(', ')}])`;
  }

  /** DuckDB's `hash(a, b)` barely mixes its arguments' hashes, so hash again after salting. */
  private bits(stream: string): Sql {
    const salt = createHash('sha256').update(stream).digest().readBigUInt64BE();
    return `hash(xor(hash((${this.rowNumber})::BIGINT), ${salt}::UBIGINT))`;
  }
}
