import { comment } from './comments.js';
import { NATIONS, REGIONS } from './domains.js';
import { RowRandom } from './random.js';
import { stringLiteral, type Sql } from './sql.js';

export function regionQuery(): Sql {
  const rows = REGIONS.map((name, key) => `(${key}, ${stringLiteral(name)})`);
  return `
    SELECT *, ${comment(new RowRandom('r_regionkey'), 'r_comment', 31, 115)} AS r_comment
    FROM (VALUES ${rows.join(', ')}) AS region(r_regionkey, r_name)`;
}

export function nationQuery(): Sql {
  const rows = NATIONS.map(
    ([name, regionKey], key) => `(${key}, ${stringLiteral(name)}, ${regionKey})`,
  );
  return `
    SELECT *, ${comment(new RowRandom('n_nationkey'), 'n_comment', 31, 114)} AS n_comment
    FROM (VALUES ${rows.join(', ')}) AS nation(n_nationkey, n_name, n_regionkey)`;
}
