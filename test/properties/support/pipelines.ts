import {
  aggregate,
  derive,
  limit,
  orderBy,
  selectDistinct,
  where,
  withOptions,
  type Edf,
} from 'ballpark';
import { asapScheduler, filter, noop, observeOn, shareReplay, tap } from 'rxjs';
import { AGGREGATES } from './aggregates.js';
import { joined, united } from './combinations.js';
import type { Draw } from './draw.js';
import type { Term } from './functions.js';
import {
  extended,
  kept,
  listSql,
  named,
  outputsOf,
  selected,
  type Named,
  type Pipeline,
  type Step,
} from './pipeline.js';
import { ID, SORT_KEY, type TestTable } from './tables.js';
import { anyTerm, columnTerm, randomTerm } from './terms.js';

/** Sorts by random keys and then by enough others to leave no tie that shows. */
function sorted(draw: Draw, given: Pipeline): Pipeline {
  const exact = given.columns.filter((column) => !column.isInexact);
  const identity = exact.filter(({ name }) => given.identity.includes(name));
  const isIdentified = identity.length === given.identity.length;
  if (!isIdentified && exact.length === 0) return { ...given, order: 'none' };
  const input = isIdentified ? given : selected(given, exact.map(kept));
  const terms = [
    ...draw.several(1, 2, () => anyTerm(draw, exact)),
    ...(isIdentified ? identity : exact).map(columnTerm),
  ];
  const keys = terms.map(({ expr, sql }) => {
    const direction = draw.pick(['asc', 'desc'] as const);
    const nulls = draw.pick(['last', 'first'] as const);
    // In SQL a bare constant would be a column's position.
    return {
      key: expr[direction]({ nulls }),
      sql: `coalesce(${sql}, NULL) ${direction} NULLS ${nulls}`,
    };
  });
  return extended(
    input,
    orderBy(...keys.map(({ key }) => key)),
    (from) => `SELECT * ${from} ORDER BY ${keys.map(({ sql }) => sql).join(', ')}`,
    { order: 'sorted' },
  );
}

function aggregated(draw: Draw, input: Pipeline, given: readonly Named[] = []): Pipeline {
  const more = draw.several(0, given.length > 0 ? 1 : 3, () => anyTerm(draw, input.columns));
  const keys = [...given, ...named('k', input, more)];
  const make = (): Term => draw.pick(Object.values(AGGREGATES))(draw, input.columns);
  const results = named('a', input, draw.several(keys.length > 0 ? 0 : 1, 4, make));
  const columns = [...keys, ...results];
  const groupBy = keys.length > 0 ? ` GROUP BY ${keys.map((_, i) => i + 1).join(', ')}` : '';
  return extended(
    input,
    aggregate(outputsOf(results), { by: [outputsOf(keys)] }),
    (from) => `SELECT ${listSql(columns)} ${from}${groupBy}`,
    {
      columns,
      identity: keys.map(({ name }) => name),
      order: 'none',
      mostRows: keys.length > 0 ? input.mostRows : 1,
    },
  );
}

const FOREIGN: Readonly<Record<string, () => (source: Edf) => Edf>> = {
  tap: () => tap(noop),
  shareReplay: () => shareReplay({ bufferSize: 1, refCount: true }),
  onlyFinal: () => filter((state) => state.isFinal),
  everyThird: () => filter((state, i) => state.isFinal || i % 3 === 1),
  later: () => observeOn(asapScheduler),
};

export const STEPS: Readonly<Record<string, Step>> = {
  where: (draw, input) => {
    const { expr, sql } = randomTerm(draw, input.columns, 'boolean', draw.integer(1, 3));
    return extended(input, where(expr), (from) => `SELECT * ${from} WHERE ${sql}`);
  },
  select: (draw, input) => {
    const columns = input.columns.filter(() => !draw.oneIn(3)).map(kept);
    const added = draw.several(columns.length > 0 ? 0 : 1, 2, () =>
      anyTerm(draw, input.columns, true),
    );
    return selected(input, [...named('s', input, added), ...columns]);
  },
  derive: (draw, input) => {
    const added = named(
      'd',
      input,
      draw.several(1, 3, () => anyTerm(draw, input.columns, true)),
    );
    const replaced = draw.pick(input.columns).name;
    if (!input.identity.includes(replaced) && draw.oneIn(3))
      added[0] = { ...added[0], name: replaced };
    const columns = [
      ...new Map([...input.columns.map(kept), ...added].map((c) => [c.name, c])).values(),
    ];
    const sql = (from: string): string => `SELECT ${listSql(columns)} ${from}`;
    return extended(input, derive(outputsOf(added)), sql, { columns });
  },
  aggregate: (draw, input) => aggregated(draw, input),
  nestedAggregate: (draw, input) => aggregated(draw, aggregated(draw, input)),
  selectDistinct: (draw, input) => {
    const isBare = draw.oneIn(3) && input.columns.every((column) => !column.isInexact);
    const columns = isBare
      ? input.columns.map(kept)
      : named(
          'u',
          input,
          draw.several(1, 3, () => anyTerm(draw, input.columns)),
        );
    return extended(
      input,
      isBare ? selectDistinct() : selectDistinct(outputsOf(columns)),
      (from) => `SELECT DISTINCT ${listSql(columns)} ${from}`,
      { columns, identity: columns.map(({ name }) => name), order: 'none' },
    );
  },
  join: (draw, input, other) => joined(draw, input, other()),
  union: (draw, input, other) => united(draw, input, other()),
  diamond: (draw, given, other) => {
    const input: Pipeline = { ...given, order: 'none' };
    const [left, right] = [0, 1].map(() => (draw.oneIn(3) ? input : other(input)));
    return draw.pick([joined, joined, united])(draw, left, right);
  },
  foreign: (draw, input) => {
    const [name, make] = draw.pick(Object.entries(FOREIGN));
    return extended(
      input,
      (source, { options }) => source.pipe(withOptions(options), make(), withOptions(options)),
      (from) => `SELECT * /* ${name} */ ${from}`,
      { order: input.order === 'sorted' ? 'sorted' : 'none' },
    );
  },
  orderBy: sorted,
  limit: (draw, given) => {
    const input = given.order === 'none' || draw.oneIn(3) ? sorted(draw, given) : given;
    if (input.order === 'none') return input;
    const [count, offset] = [draw.pick([3, 1, 2, 10, 40, 0]), draw.pick([0, 0, 0, 1, 7])];
    const sql = (from: string): string => `SELECT * ${from} LIMIT ${count} OFFSET ${offset}`;
    return extended(input, limit(count, { offset }), sql);
  },
};

const joinOnKey: Step = (draw, input, other) => joined(draw, input, other(), SORT_KEY);
const aggregateOnKey: Step = (draw, input) =>
  aggregated(draw, input, input.columns.filter(({ name }) => name === SORT_KEY).map(kept));

/** For sorted tables: mostly steps that can make use of the order, and that keep it. */
export const STEPS_ON_KEY: readonly Step[] = [
  ...Array.from({ length: 3 }, () => [joinOnKey, aggregateOnKey]).flat(),
  ...[
    [joinOnKey, aggregateOnKey],
    [aggregateOnKey, joinOnKey],
    [aggregateOnKey, joinOnKey],
  ].map(
    ([first, second]): Step =>
      (draw, input, other) =>
        second(draw, first(draw, input, other), other),
  ),
  STEPS.where,
  STEPS.derive,
  STEPS.foreign,
  (draw, input, other) => {
    const shared: Pipeline = { ...input, order: 'none' };
    return joined(draw, other(shared), other(shared), SORT_KEY);
  },
  (draw, input, other) => draw.pick(Object.values(STEPS))(draw, input, other),
];

function scanOf(name: string, { columns, length }: TestTable): Pipeline {
  return {
    edf: ({ tables }) => tables[name],
    sql: `SELECT * FROM ${name}`,
    columns: [ID, ...columns].map((c) => ({ name: c.name, family: c.type.family })),
    identity: [ID.name],
    order: 'file',
    depth: 0,
    mostRows: length,
  };
}

export function randomPipeline(
  draw: Draw,
  tables: Readonly<Record<string, TestTable>>,
  steps: readonly Step[] = Object.values(STEPS),
): Pipeline {
  const grow = (least: number, most: number, start?: Pipeline): Pipeline => {
    const other = (from?: Pipeline): Pipeline => grow(0, most >> 1, from);
    return draw
      .several(least, most, () => draw.pick(steps))
      .reduce(
        (input, step) => step(draw, input, other),
        start ?? scanOf(...draw.pick(Object.entries(tables))),
      );
  };
  return grow(1, 5);
}
