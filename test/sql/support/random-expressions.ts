import type { Draw } from '../../properties/support/draw.js';
import type { Column } from './random-tables.js';

export const COMPARISONS = ['=', '<>', '<', '<=', '>', '>='];

function constant(draw: Draw, type: Column['type']): string {
  if (type === 'text') return draw.pick(["'a'", "'b'", "''"]);
  return String(draw.oneIn(6) ? draw.pick([25, 300, 2500]) : draw.integer(0, 6));
}

export function columnOf(draw: Draw, columns: readonly Column[], type: Column['type']): string {
  const fitting = columns.filter((column) => column.type === type);
  return fitting.length > 0 ? draw.pick(fitting).sql : constant(draw, type);
}

export function value(draw: Draw, columns: readonly Column[], type: Column['type']): string {
  const column = (): string => columnOf(draw, columns, type);
  if (!draw.oneIn(4)) return column();
  return draw.pick([
    () => constant(draw, type),
    () => `coalesce(${column()}, ${constant(draw, type)})`,
    () => `nullif(${column()}, ${constant(draw, type)})`,
    () => `CASE WHEN ${comparison(draw, columns)} THEN ${column()} ELSE ${column()} END`,
    () => `(${column()} ${type === 'text' ? '||' : draw.pick(['+', '-'])} ${column()})`,
    () => (type === 'text' ? `upper(${column()})` : `(${column()} % 3)`),
  ])();
}

/** A test of one column against constants or another. Most let a good part of the rows pass. */
export function comparison(
  draw: Draw,
  columns: readonly Column[],
  others: readonly Column[] = columns,
): string {
  const { sql, type } = draw.pick(columns);
  const [not, symbol] = [draw.pick(['', 'NOT ']), draw.pick(COMPARISONS)];
  const fixed = (): string => constant(draw, type);
  const withOthers = [
    () => `${sql} ${symbol} ${value(draw, others, type)}`,
    () => `${sql} ${symbol} ${columnOf(draw, others, type)}`,
    () => `${sql} IS ${not}DISTINCT FROM ${columnOf(draw, others, type)}`,
  ];
  const alone = [
    () => `${sql} ${symbol} ${fixed()}`,
    () => `${sql} ${draw.pick(['<', '>'])} ${fixed()}`,
    () => `${sql} IS ${not}NULL`,
    () => `${sql} ${not}IN (${fixed()}, ${fixed()}${draw.oneIn(8) ? ', NULL' : ''})`,
    () => `coalesce(${sql}, ${fixed()}) ${symbol} ${fixed()}`,
  ];
  return draw.pick(others === columns ? [...withOthers, ...alone] : withOthers)();
}

export function condition(draw: Draw, columns: readonly Column[]): string {
  const test = (): string => comparison(draw, columns);
  if (draw.oneIn(2)) return test();
  return draw.pick([
    () => `(${test()} OR ${test()})`,
    () => `(${test()} AND ${test()} OR ${test()} AND ${test()})`,
    () => `NOT (${test()} AND ${test()})`,
    () => `(${test()}) IS NOT ${draw.pick(['TRUE', 'FALSE'])}`,
    () => `(${test()} OR ${draw.pick(['1 = 0', '1 = 1', 'NULL'])})`,
    () => draw.pick(['true', '2 > 1', '2 > 1', 'false', 'NULL = 1']),
    () => {
      const common = test();
      return `(${common} AND ${test()} OR ${test()} AND ${common})`;
    },
  ])();
}

export function aggregate(draw: Draw, columns: readonly Column[], type: Column['type']): string {
  const call = (name: string, prefix = ''): string =>
    `${name}(${prefix}${value(draw, columns, type)})`;
  const extremes = [call('min'), call('max')];
  const chosen = draw.pick(
    type === 'text'
      ? extremes
      : [
          ...extremes,
          'count(*)',
          call('count'),
          call('sum'),
          call('sum'),
          call('count', 'DISTINCT '),
        ],
  );
  return draw.oneIn(6) ? `${chosen} FILTER (WHERE ${comparison(draw, columns)})` : chosen;
}

export function sortKeys(draw: Draw, keys: readonly string[]): string {
  return keys.map((key) => key + draw.pick(['', '', ' DESC', ' NULLS FIRST'])).join(', ');
}

export function rankCall(draw: Draw, columns: readonly Column[]): string {
  const [group, key] = [draw.pick(columns).sql, draw.pick(columns).sql];
  const partition = draw.oneIn(3) ? '' : `PARTITION BY ${group} `;
  return `${draw.pick(['rank', 'dense_rank'])}() OVER (${partition}ORDER BY ${sortKeys(draw, [key])})`;
}

/** A number that ties cannot change: it is the same for peers, or is ordered by every column. */
export function windowCall(draw: Draw, columns: readonly Column[]): string {
  const key = (): string => draw.pick(columns).sql;
  const number = columnOf(draw, columns, 'number');
  const partition = draw.oneIn(3) ? '' : `PARTITION BY ${key()}`;
  const order = `${partition} ORDER BY ${sortKeys(draw, [key()])}`;
  const everything = columns.map(({ sql }) => sql);
  const total = `${partition} ORDER BY ${sortKeys(draw, everything)}`;
  return draw.pick([
    rankCall(draw, columns),
    `${draw.pick(['sum', 'count', 'max'])}(${number}) OVER (${draw.pick([partition, order])})`,
    `row_number() OVER (${total})`,
    `${draw.pick(['lag', 'lead'])}(${number}) OVER (${total})`,
    `sum(${number}) OVER (${total} ROWS BETWEEN 2 PRECEDING AND 1 FOLLOWING)`,
  ]);
}
