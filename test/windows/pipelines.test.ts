import { test } from '@jest/globals';
import { col, denseRank, deriveOver, inlineScheduler, rank, rowCount, type Expr } from 'ballpark';
import { check, forRandomCases, NO_TIMEOUT, randomOptions } from '../properties/support/check.js';
import type { Draw } from '../properties/support/draw.js';
import type { Term } from '../properties/support/functions.js';
import { Oracle } from '../properties/support/oracle.js';
import { extended, listSql, named, outputsOf, type Step } from '../properties/support/pipeline.js';
import { randomPipeline, STEPS } from '../properties/support/pipelines.js';
import { SOURCES } from '../properties/support/sources.js';
import { randomTable } from '../properties/support/tables.js';
import type { ColumnInfo } from '../properties/support/terms.js';

const oracle = new Oracle();

/** Functions that do not depend on the order of tied rows. */
function randomFunction(draw: Draw, { name, family }: ColumnInfo, isWhole: boolean): Term {
  const x = col(name);
  const whole = (expr: Expr, sql: string): Term => ({ expr, sql, family: 'integer' });
  return draw.pick([
    whole(rank(), 'rank()'),
    whole(denseRank(), 'dense_rank()'),
    whole(rowCount(), 'count(*)'),
    whole(x.count(), `count(${name})`),
    { expr: x.min(), sql: `min(${name})`, family },
    { expr: x.max(), sql: `max(${name})`, family },
    ...(family === 'integer' || family === 'decimal'
      ? [{ expr: x.sum(), sql: `sum(${name})`, family }]
      : []),
    ...(isWhole ? [whole(x.countDistinct(), `count(DISTINCT ${name})`)] : []),
  ]);
}

const windowed: Step = (draw, input) => {
  // The sign of a float's zero depends on which of two tied rows wins.
  const usable = input.columns.filter((c) => !c.isInexact && !c.family.startsWith('float'));
  if (usable.length === 0) return input;
  const by = draw.several(0, 2, () => draw.pick(usable).name);
  const order = draw.several(0, 2, () => draw.pick(usable).name);
  const over = [
    by.length > 0 ? `PARTITION BY ${by.join()}` : '',
    order.length > 0 ? `ORDER BY ${order.map((name) => `${name} DESC`).join()}` : '',
  ].join(' ');
  const terms = draw
    .several(1, 3, () => randomFunction(draw, draw.pick(usable), order.length === 0))
    .map((term) => ({ ...term, sql: `${term.sql} OVER (${over})` }));
  const added = named('w', input, terms);
  return extended(
    input,
    deriveOver(outputsOf(added), { by, orderBy: order.map((name) => col(name).desc()) }),
    (from) => `SELECT *, ${listSql(added)} ${from}`,
    { columns: [...input.columns, ...added], order: 'none' },
  );
};

const anyStep: Step = (draw, input, other) => draw.pick(Object.values(STEPS))(draw, input, other);
const thenWindowed: Step = (draw, input, other) =>
  windowed(draw, anyStep(draw, input, other), other);

test.each(Object.entries(SOURCES))(
  'a random pipeline with windows over %s ends equal to DuckDB',
  (name, source) =>
    forRandomCases(`windows ${name}`, 12, async (draw) => {
      const tables = { t: randomTable(draw), u: randomTable(draw) };
      const pipeline = randomPipeline(draw, tables, [windowed, thenWindowed, anyStep]);
      const options = { ...randomOptions(draw, Object.values(tables)), scheduler: inlineScheduler };
      await check(draw, oracle, { tables, source, pipeline, options });
    }),
  NO_TIMEOUT,
);
