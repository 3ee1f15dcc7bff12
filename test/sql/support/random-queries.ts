import type { Draw } from '../../properties/support/draw.js';
import {
  aggregate,
  columnOf,
  comparison,
  COMPARISONS,
  condition,
  rankCall,
  sortKeys,
  value,
  windowCall,
} from './random-expressions.js';
import type { Column, Relation } from './random-tables.js';

type Type = Column['type'];

/** Where a part of a query stands. */
interface Place {
  /** How many more queries may nest in it. */
  readonly depth: number;
  readonly mostRows: number;
  /** How many joins to try in its own FROM clause, if not a few. */
  readonly joins?: number;
  /** The columns of the queries around it that it may use. */
  readonly outer: readonly Column[];
}

const MOST_ROWS = 45_000;
const MOST_ROWS_SHOWN = 300;
const JOINS = [',', ',', ',', 'JOIN', 'JOIN', 'LEFT JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN'];
const FILTERING_JOINS = ['SEMI JOIN', 'ANTI JOIN'];
const SET_OPERATIONS = ['UNION', 'UNION ALL', 'UNION ALL', 'INTERSECT', 'EXCEPT', 'EXCEPT ALL'];

const clause = (word: string, parts: readonly string[], separator = ', '): string =>
  parts.length > 0 ? ` ${word} ${parts.join(separator)}` : '';
const sqlOf = (columns: readonly Column[]): string[] => columns.map(({ sql }) => sql);
const repeated = (columns: readonly Column[], times: number): Column[] =>
  columns.map((column) => ({ ...column, copies: column.copies * Math.max(1, times) }));

/** A condition on two relations, and how many partners it gives a row of each at most. */
interface Pairing {
  readonly sql: string;
  readonly ofLeft: number;
  readonly ofRight: number;
}

/** The condition of a comma is left for WHERE. */
function joined(left: Relation, how: string, right: Relation, on: Pairing): Relation {
  const sql = left.sql + (how === ',' ? `, ${right.sql}` : ` ${how} ${right.sql} ON ${on.sql}`);
  if (FILTERING_JOINS.includes(how)) return { ...left, sql };
  const matches = Math.min(left.rows * on.ofLeft, right.rows * on.ofRight);
  const kept = (/LEFT|FULL/.test(how) ? left.rows : 0) + (/RIGHT|FULL/.test(how) ? right.rows : 0);
  const columns = [...repeated(left.columns, on.ofLeft), ...repeated(right.columns, on.ofRight)];
  return { sql, columns, rows: matches + kept };
}

/** Writes one random query whose answer is the same in any engine, and whose joins stay small. */
export class QueryWriter {
  /** The most pairs of rows that one join tries if no condition is moved into it. */
  pairsAsWritten = 0;
  #aliases = 0;
  #tables: readonly Relation[];

  constructor(
    private readonly draw: Draw,
    tables: readonly Relation[],
  ) {
    this.#tables = tables;
  }

  statement(depth: number, joins?: number): string {
    const { draw } = this;
    const top = { depth, mostRows: MOST_ROWS, outer: [] };
    const ctes = draw.several(0, draw.pick([0, 1, 2]), (i) => {
      const body = this.#query({ ...top, depth: depth - 1 }, this.#types());
      const cte = { ...body, sql: `cte${i}` };
      this.#tables = [...this.#tables, cte, cte, cte, cte];
      return `${cte.sql} AS (${body.sql})`;
    });
    const body = this.#query({ ...top, joins }, this.#types());
    const answer = body.rows > MOST_ROWS_SHOWN ? summaryOf(body) : body.sql;
    return `${clause('WITH', ctes)} ${answer}`.trim();
  }

  /** A table with the totals of another for each value of its unsorted key. */
  joinWithTotals(table: Relation, other: Relation): string {
    const { draw } = this;
    const [rows, facts] = [this.#aliased(table), this.#aliased(other)];
    const some = ({ columns }: Relation): string =>
      clause(
        'WHERE',
        draw.several(0, 1, () => condition(draw, columns)),
      );
    const total = aggregate(draw, facts.columns, 'number');
    const totals = `SELECT ref AS k, ${total} AS v FROM ${facts.sql}${some(facts)} GROUP BY 1`;
    const how = draw.pick(['JOIN', ...JOINS.filter((word) => word !== ','), ...FILTERING_JOINS]);
    const kept = [...rows.columns];
    if (!FILTERING_JOINS.includes(how)) kept.push({ sql: 'v', type: 'number', copies: rows.rows });
    const further = draw.several(0, 1, () => `v ${draw.pick(COMPARISONS)} ${this.#key(rows).sql}`);
    const on = clause('ON', [`k = ${this.#key(rows).sql}`, ...further], ' AND ');
    const list = kept.map(({ sql }, i) => `${sql} AS c${i}`).join(', ');
    return summaryOf({
      sql: `SELECT ${list} FROM ${rows.sql} ${how} (${totals})${on}${some({ ...rows, columns: kept })}`,
      columns: kept.map((column, i) => ({ ...column, sql: `c${i}` })),
      rows: rows.rows,
    });
  }

  #types(): Type[] {
    return ['number', ...this.draw.several(1, 3, () => (this.draw.oneIn(4) ? 'text' : 'number'))];
  }

  #query(place: Place, types: readonly Type[]): Relation {
    const { draw } = this;
    const query = draw.oneIn(7) ? this.#setOperation(place, types) : this.#select(place, types);
    if (!draw.oneIn(7)) return query;
    const count = draw.pick([1, 3, 10, 200]);
    const order = sortKeys(draw, sqlOf(query.columns));
    const sql = `${query.sql} ORDER BY ${order} LIMIT ${count} OFFSET ${draw.pick([0, 0, 2])}`;
    return { ...query, sql, rows: Math.min(count, query.rows) };
  }

  #setOperation(place: Place, types: readonly Type[]): Relation {
    const side = { ...place, depth: place.depth - 1, mostRows: place.mostRows / 2 };
    const [left, right] = [this.#select(side, types), this.#select(side, types)];
    return {
      sql: `${left.sql} ${this.draw.pick(SET_OPERATIONS)} ${right.sql}`,
      columns: left.columns.map((column, i) => ({
        ...column,
        copies: column.copies + right.columns[i].copies,
      })),
      rows: left.rows + right.rows,
    };
  }

  #select(place: Place, types: readonly Type[]): Relation {
    const { draw } = this;
    const from = this.#filtered(place);
    const result = (items: readonly Column[], rest = '', rows = from.rows): Relation => {
      const list = items.map(({ sql }, i) => `${sql} AS c${i}`).join(', ');
      return {
        sql: `SELECT ${draw.oneIn(8) ? 'DISTINCT ' : ''}${list} FROM ${from.sql}${rest}`,
        columns: items.map((item, i) => ({ ...item, sql: `c${i}` })),
        rows,
      };
    };
    const computed = (sql: string, type: Type): Column => ({ sql, type, copies: from.rows });
    const first = this.#key(from);
    const item = (type: Type): Column =>
      computed(value(draw, [...from.columns, ...place.outer], type), type);

    if (draw.oneIn(3)) {
      const keys = draw.oneIn(6) ? [] : [first, ...types.slice(1, draw.pick([1, 1, 2])).map(item)];
      const totals = types
        .slice(keys.length)
        .map((type) => computed(aggregate(draw, from.columns, type), type));
      const ordinals = keys.map((_, i) => String(i + 1));
      const having = draw.several(0, draw.pick([0, 1]), () =>
        comparison(draw, [computed(aggregate(draw, from.columns, 'number'), 'number')]),
      );
      // DuckDB takes an expression that is selected twice for two keys.
      if (keys.length > 0 && keys[1]?.sql !== first.sql && draw.oneIn(8)) {
        const sets = ` GROUP BY ${draw.pick(['ROLLUP', 'CUBE'])} (${ordinals.join(', ')})`;
        const items = repeated([...keys, ...totals], 4);
        return result(items, sets + clause('HAVING', having), 3 * from.rows + 1);
      }
      const rest = clause('GROUP BY', ordinals) + clause('HAVING', having);
      const items = [...(keys.length === 1 ? [{ ...first, copies: 1 }] : keys), ...totals];
      return result(items, rest, keys.length > 0 ? from.rows : 1);
    }

    const items = [first, ...types.slice(1).map(item)];
    const last = items.length - 1;
    if (types[last] === 'number' && draw.oneIn(5))
      items[last] = computed(windowCall(draw, from.columns), 'number');
    else if (place.depth > 0 && draw.oneIn(4))
      items[last] = computed(this.#scalar(from, place, types[last]), types[last]);
    const qualifies = draw.oneIn(15) ? ` QUALIFY ${rankCall(draw, from.columns)} <= 2` : '';
    return result(items, qualifies);
  }

  /** A numeric column, most often one that few rows share. */
  #key({ columns }: Relation): Column {
    const numbers = columns.filter(({ type }) => type === 'number');
    const picks = this.draw.several(1, 5, () => this.draw.pick(numbers));
    return picks.reduce((best, next) => (next.copies < best.copies ? next : best));
  }

  #aliased({ sql, columns, rows }: Relation): Relation {
    const alias = `t${this.#aliases++}`;
    return {
      sql: `${sql} ${alias}`,
      columns: columns.map((column) => ({ ...column, sql: `${alias}.${column.sql}` })),
      rows,
    };
  }

  #source(place: Place): Relation {
    const { draw } = this;
    if (place.depth > 0 && draw.oneIn(3)) {
      const query = this.#query({ ...place, depth: place.depth - 1 }, this.#types());
      const derived = { ...query, sql: `(${query.sql})` };
      // The optimizer should notice when the same subquery is written again.
      if (place.outer.length === 0) this.#tables = [...this.#tables, derived, derived];
      return this.#aliased(derived);
    }
    const fitting = this.#tables.filter(({ rows }) => rows <= place.mostRows);
    const filled = fitting.filter(({ rows }) => rows > 0);
    return this.#aliased(draw.pick(filled.length === 0 || draw.oneIn(4) ? fitting : filled));
  }

  #bracketedJoin(place: Place): Relation {
    const sources = { ...place, outer: [] };
    const [left, right] = [this.#source(sources), this.#source(sources)];
    const how = this.draw.pick(JOINS.filter((word) => word !== ','));
    const join = joined(left, how, right, this.#pairing(left, right, place.mostRows));
    return join.rows > place.mostRows ? left : { ...join, sql: `(${join.sql})` };
  }

  #pairing(left: Relation, right: Relation, mostRows: number): Pairing {
    const { draw } = this;
    const all = [...left.columns, ...right.columns];
    if (left.rows * right.rows <= mostRows && draw.oneIn(4)) {
      const test = (): string => comparison(draw, left.columns, right.columns);
      const sql = draw.pick([test(), `(${test()} OR ${test()})`, condition(draw, all)]);
      return { sql, ofLeft: right.rows, ofRight: left.rows };
    }
    const [a, b] = [this.#key(left), this.#key(right)];
    const parts = [`${a.sql} = ${b.sql}${draw.oneIn(10) ? ' + 1' : ''}`];
    if (draw.oneIn(6)) parts.push(comparison(draw, left.columns, right.columns));
    if (draw.oneIn(6)) parts.push(condition(draw, all));
    if (draw.oneIn(6)) parts.push(`${this.#key(left).sql} = ${this.#key(right).sql}`);
    if (draw.oneIn(6))
      parts.push([left, right].map(({ columns }) => columnOf(draw, columns, 'text')).join(' = '));
    if (draw.oneIn(6)) parts.push(comparison(draw, [draw.pick([a, b])]));
    return { sql: parts.join(' AND '), ofLeft: b.copies, ofRight: a.copies };
  }

  /** A FROM clause and its WHERE. */
  #filtered({ joins: wanted, ...place }: Place, extra?: (from: Relation) => string[]): Relation {
    const { draw } = this;
    const tests: string[] = [];
    let from = this.#source(place);
    let crossed = from.rows;
    const joins = wanted ?? draw.integer(0, Math.max(1, place.depth + 1));
    for (let tried = 0; tried < joins; tried++) {
      // A comma binds more loosely than JOIN, so only commas can follow one.
      const how = tests.length > 0 ? ',' : draw.pick(draw.oneIn(8) ? FILTERING_JOINS : JOINS);
      const there = how === ',' || how === 'JOIN' ? place : { ...place, outer: [] };
      const right = draw.oneIn(8) ? this.#bracketedJoin(there) : this.#source(there);
      const pairing = this.#pairing(from, right, place.mostRows);
      const next = joined(from, how, right, pairing);
      if (next.rows > place.mostRows) continue;
      if (how === ',') tests.push(pairing.sql);
      crossed = how === ',' ? crossed * right.rows : next.rows;
      this.#notePairs(crossed);
      from = next;
    }
    tests.push(...(extra?.(from) ?? []));
    if (draw.oneIn(2)) tests.push(condition(draw, from.columns));
    if (place.outer.length > 0 && draw.oneIn(2))
      tests.push(comparison(draw, from.columns, place.outer));
    if (place.depth > 0 && draw.oneIn(3)) tests.push(this.#subqueryTest(from, place));
    return { ...from, sql: from.sql + clause('WHERE', tests, ' AND ') };
  }

  #notePairs(pairs: number): void {
    this.pairsAsWritten = Math.max(this.pairsAsWritten, pairs);
  }

  /** The rows of a subquery. Only a small one may use outer columns wherever it likes. */
  #subqueryRows(around: Relation, { depth, mostRows, outer }: Place): Relation {
    const { draw } = this;
    const share = mostRows / Math.max(1, around.rows);
    if (share >= 9 && draw.oneIn(2))
      return this.#filtered({
        depth: depth - 1,
        mostRows: Math.min(share, 200),
        outer: [...outer, ...around.columns],
      });
    return this.#filtered({ depth: depth - 1, mostRows, outer: [] }, (from) => {
      const [own, other] = [this.#key(from), this.#key(around)];
      if (draw.oneIn(4) || around.rows * own.copies > 10 * mostRows) return [];
      this.#notePairs(around.rows * from.rows);
      const further = draw.oneIn(4) ? [comparison(draw, from.columns, around.columns)] : [];
      return [`${own.sql} = ${other.sql}`, ...further];
    });
  }

  #scalar(around: Relation, place: Place, type: Type): string {
    const { draw } = this;
    const { sql, columns } = this.#subqueryRows(around, place);
    return draw.oneIn(4)
      ? `(SELECT ${columnOf(draw, columns, type)} FROM ${sql} ORDER BY ${sortKeys(draw, ['1'])} LIMIT 1)`
      : `(SELECT ${aggregate(draw, columns, type)} FROM ${sql})`;
  }

  #subqueryTest(around: Relation, place: Place): string {
    const { draw } = this;
    const [not, symbol] = [draw.pick(['', 'NOT ']), draw.pick(COMPARISONS)];
    const { sql: key } = this.#key(around);
    const keys = (): string => {
      const rows = this.#subqueryRows(around, place);
      return `(SELECT ${this.#key(rows).sql} FROM ${rows.sql})`;
    };
    const test = draw.pick([
      () => `${not}EXISTS ${keys()}`,
      () => `${key} ${not}IN ${keys()}`,
      () => `${key} ${symbol} ${draw.pick(['ANY', 'ALL'])} ${keys()}`,
      () => `${key} ${symbol} ${this.#scalar(around, place, 'number')}`,
    ])();
    return draw.oneIn(4) ? `(${test} OR ${comparison(draw, around.columns)})` : test;
  }
}

/** A few rows that would change with any row of a long answer. */
function summaryOf({ sql, columns }: Relation): string {
  const totals = columns.flatMap(({ sql: name, type }) => [
    `count(${name})`,
    `sum(${type === 'text' ? `length(${name})` : name})`,
  ]);
  return `SELECT c0 % 3, count(*), ${totals.join(', ')} FROM (${sql}) GROUP BY 1`;
}
