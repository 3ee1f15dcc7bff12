import { describe, expect, test } from '@jest/globals';
import {
  aggregate,
  col,
  explain,
  fromRows,
  inlineScheduler,
  join,
  limit,
  orderBy,
  rowCount,
  withOptions,
  type Edf,
} from 'ballpark';
import { tap } from 'rxjs';
import { expectRows } from '../sources/support.js';
import { spyScheduler } from '../support/spy-scheduler.js';
import { finalRows, statesOf } from '../support/states.js';
import { Shop } from './support.js';

const shop = new Shop();
const EACH_STATE = { scheduler: inlineScheduler, pace: 0 };

test.each<[string, string, string[]]>([
  [
    'streams the large table, and gives each side its filters',
    'SELECT count(*) AS n FROM items, sales WHERE i_id = s_item AND i_kind = 3 AND s_amount < 10',
    [
      'aggregate',
      'inner hash join on s_item = i_id',
      'where lt(s_amount, 10)',
      'sales',
      'where eq(i_kind, 3)',
      'items',
    ],
  ],
  [
    'merges tables that are sorted alike',
    'SELECT sum(s_price * t_day) AS n FROM sales JOIN tickets ON s_ticket = t_id',
    ['aggregate', 'inner merge join on t_id = s_ticket', 'tickets', 'sales'],
  ],
  [
    'streams the table that many small groups are clustered by, so that their text is not merged',
    'SELECT n_id, n_name, sum(s_price) AS n FROM sales, named WHERE s_item = n_id AND s_amount = 1 GROUP BY ALL',
    ['aggregate', 'inner hash join on n_id = s_item', 'named', 'where eq(s_amount, 1)', 'sales'],
  ],
  [
    'streams the large table if each group has enough rows to be estimated',
    'SELECT n_id, sum(s_price) AS n FROM sales, named WHERE s_item = n_id GROUP BY ALL',
    ['aggregate', 'inner hash join on s_item = n_id', 'sales', 'named'],
  ],
  [
    'avoids a cross product',
    'SELECT count(*) AS n FROM buyers, items, tickets, sales WHERE b_id = t_buyer AND t_id = s_ticket AND s_item = i_id AND i_kind = 1',
    [
      'aggregate',
      'inner hash join on t_buyer = b_id',
      'inner merge join on t_id = s_ticket',
      'tickets',
      'inner hash join on s_item = i_id',
      'sales',
      'where eq(i_kind, 1)',
      'items',
      'buyers',
    ],
  ],
  [
    'finds a key in every branch of an OR, and filters both sides by the rest',
    `SELECT count(*) AS n FROM sales, items
     WHERE (s_item = i_id AND i_kind = 1 AND s_amount = 2) OR (s_item = i_id AND i_kind = 3 AND s_amount = 4)`,
    [
      'aggregate',
      'inner hash join on s_item = i_id where or(and(eq(i_kind, 1), eq(s_amount, 2)), and(eq(i_kind, 3), eq(s_amount, 4)))',
      'where or(eq(s_amount, 2), eq(s_amount, 4))',
      'sales',
      'where or(eq(i_kind, 1), eq(i_kind, 3))',
      'items',
    ],
  ],
  [
    'copies a filter across a key',
    'SELECT count(*) AS n FROM sales JOIN items ON s_item = i_id WHERE i_id < 2000',
    [
      'aggregate',
      'inner hash join on s_item = i_id',
      'where lt(s_item, 2000)',
      'sales',
      'where lt(i_id, 2000)',
      'items',
    ],
  ],
  [
    'copies no filter back out of the right side of a left join',
    'SELECT count(i_id) AS n, count(*) AS m FROM sales LEFT JOIN items ON s_item = i_id AND i_id < 2000',
    ['aggregate', 'left hash join on s_item = i_id', 'sales', 'where lt(i_id, 2000)', 'items'],
  ],
  [
    'makes an outer join inner when its unmatched rows would be dropped',
    'SELECT count(*) AS n FROM sales FULL JOIN items ON s_item = i_id WHERE i_kind < s_amount',
    ['aggregate', 'inner hash join on s_item = i_id where lt(i_kind, s_amount)', 'sales', 'items'],
  ],
  [
    'finds the anti join in a left join with IS NULL',
    'SELECT count(*) AS n FROM tickets LEFT JOIN items ON t_id = i_id WHERE i_id IS NULL',
    ['aggregate', 'anti hash join on t_id = i_id', 'tickets', 'items'],
  ],
  [
    'streams the right side of a left join when that is the large one',
    'SELECT b_region, count(t_id) AS n FROM buyers LEFT JOIN tickets ON b_id = t_buyer GROUP BY 1',
    ['aggregate', 'right hash join on t_buyer = b_id', 'tickets', 'buyers'],
  ],
  [
    "filters a correlated aggregate by the outer query's keys, which it reads once",
    `SELECT count(*) AS n FROM sales, items
     WHERE s_item = i_id AND i_kind = 3 AND s_price > (SELECT avg(s_price) FROM sales WHERE s_item = i_id)`,
    [
      'aggregate',
      'where gt(s_price, avg)',
      'inner hash join on s_item = "sales.s_item#2"',
      'inner hash join on s_item = i_id',
      'sales',
      'shared #1',
      'where eq(i_kind, 3)',
      'items',
      'aggregate',
      'semi hash join on s_item = i_id',
      'sales',
      'shared #1, as above',
    ],
  ],
  [
    'runs a repeated subquery once',
    `SELECT count(*) AS n FROM (SELECT s_item, sum(s_price) AS total FROM sales GROUP BY 1)
     WHERE total > (SELECT avg(x) FROM (SELECT s_item, sum(s_price) AS x FROM sales GROUP BY 1))`,
    [
      'aggregate',
      'where gt(total, avg)',
      'cross hash join',
      'shared #1',
      'aggregate',
      'sales',
      'aggregate',
      'shared #1, as above',
    ],
  ],
  [
    'waits for a small aggregate, and does not keep the large side',
    'SELECT sum(s_price) AS n FROM sales WHERE s_amount > (SELECT avg(i_kind) / 2 FROM items)',
    [
      'aggregate',
      'cross hash join where gt(s_amount, div(avg, 2.0))',
      'sales',
      'aggregate',
      'items',
    ],
  ],
  [
    'does not wait for a large table to filter a small one',
    'SELECT count(*) AS n FROM buyers WHERE EXISTS (SELECT 1 FROM tickets WHERE t_buyer = b_id)',
    ['aggregate', 'semi hash join on b_id = "t_id #0"', 'buyers', 'aggregate', 'tickets'],
  ],
  [
    'keeps a test that may fail behind the join that guards it',
    'SELECT count(*) AS n FROM sales JOIN items ON s_item = i_id WHERE i_id > 0 AND i_kind = 3 AND ln(s_item) > 5',
    [
      'aggregate',
      'where gt(ln(s_item), 5.0)',
      'inner hash join on s_item = i_id',
      'where gt(s_item, 0)',
      'sales',
      'where and(eq(i_kind, 3), gt(i_id, 0))',
      'items',
    ],
  ],
  [
    'moves a filter on a key below the grouping',
    'SELECT s_item, count(*) AS n FROM sales GROUP BY 1 HAVING s_item < 5 AND count(*) > 1',
    ['where gt(count, 1)', 'aggregate', 'where lt(s_item, 5)', 'sales'],
  ],
  [
    'tests first what drops the most rows',
    'SELECT count(*) AS n FROM sales WHERE s_price > 10 AND s_amount = 7',
    ['aggregate', 'where and(eq(s_amount, 7), gt(s_price, 10))', 'sales'],
  ],
  [
    'folds what a union has made constant',
    `SELECT count(*) AS n FROM (SELECT 'item' AS side FROM items UNION ALL SELECT 'buyer' FROM buyers) WHERE side = 'item'`,
    ['aggregate', 'union', 'items', 'where false', 'buyers'],
  ],
])('the optimizer %s', async (_, text, plan) => {
  const query = shop.sql(text);
  expectRows(await finalRows(query), await shop.answer(text), false);
  expect(await shop.outline(query)).toEqual(plan);
});

describe('in a pipeline', () => {
  const smallFirst = (items: Edf = shop.tables.items): Edf =>
    items.pipe(join(shop.tables.sales, { on: { i_id: 's_item' } }));
  const streamed = async (query: Edf) =>
    (await shop.outline(query)).find((line) => /^(items|sales|states)/.test(line));

  test('the sides of a join are swapped, and its columns stay in their order', async () => {
    expect(await streamed(smallFirst())).toBe('sales');
    const [row] = await finalRows(smallFirst().pipe(limit(1)));
    expect(Object.keys(row)).toEqual([
      'i_id',
      'i_kind',
      'i_code',
      's_ticket',
      's_item',
      's_amount',
      's_price',
    ]);
  });

  test.each(['keepJoins', 'off'] as const)(
    "they stay with the optimizer '%s'",
    async (optimizer) => {
      expect(await streamed(smallFirst().pipe(withOptions({ optimizer })))).toBe('items');
    },
  );

  test('sorted rows stay in their order', async () => {
    const rows = await finalRows(
      smallFirst(shop.tables.items.pipe(orderBy(col('i_id').desc()), limit(20))),
    );
    const ids = rows.map(({ i_id }) => i_id as number);
    expect(new Set(ids).size).toBe(20);
    expect(ids).toEqual(ids.toSorted((a, b) => b - a));
  });

  test('an input behind an RxJS operator, which may never end, is not made the build side', async () => {
    expect(await streamed(smallFirst(shop.tables.items.pipe(tap(() => undefined))))).toMatch(
      /^states/,
    );
  });

  test('names that the sides share are kept apart', async () => {
    const { sales, tickets } = shop.tables;
    const query = tickets.pipe(
      join(sales, { on: { t_id: 's_ticket' }, how: 'semi', where: col('s_amount').eq(1) }),
      join(sales, { on: { t_id: 's_ticket' } }),
      aggregate({ n: col('s_amount').sum() }),
    );
    const text = `SELECT sum(s_amount) AS n FROM sales WHERE s_ticket IN (SELECT s_ticket FROM sales WHERE s_amount = 1)`;
    expect(await finalRows(query)).toEqual(await shop.answer(text));
  });
});

describe("a build side's keys", () => {
  const salesOf = (ids: (number | null)[], how: 'inner' | 'semi' | 'left' | 'anti'): Edf =>
    shop.tables.sales.pipe(
      join(
        fromRows(
          ids.map((id) => ({ id })),
          { types: { id: 'int64' } },
        ),
        { on: { s_ticket: 'id' }, how },
      ),
      aggregate({ n: rowCount() }),
    );

  test.each<[string, (number | null)[], 'inner' | 'semi' | 'left' | 'anti', number, number]>([
    ['a few, far apart', [5, null, 99_999], 'inner', 8, 2],
    ['many, in one range', Array.from({ length: 5000 }, (_, i) => i), 'semi', 20_000, 2],
    ['none that the table has', [-1], 'inner', 0, 0],
    ['but not for a left join', [5], 'left', 400_000, 40],
    ['nor for an anti join', [5], 'anti', 399_996, 40],
  ])('skip partitions of the probe side: %s', async (_, ids, how, n, partitions) => {
    const scheduler = spyScheduler();
    const states = await statesOf(salesOf(ids, how).pipe(withOptions({ scheduler, pace: 0 })));
    expect(states.at(-1)?.rows()).toEqual([{ n }]);
    expect(states.at(-1)?.progress).toBe(1);
    // One task reads the keys.
    expect(scheduler.tasks.started - 1).toBe(partitions);
  });
});

describe('estimates', () => {
  const halfway = async (text: string) => {
    const states = await statesOf(shop.sql(text).pipe(withOptions(EACH_STATE)));
    const [exact] = await shop.answer(text);
    return { state: states[states.length >> 1], exact };
  };
  const RARE_BUYERS = 'SELECT t_buyer FROM tickets WHERE t_id % 50 = 0';
  const buyers = 'FROM buyers LEFT JOIN tickets ON b_id = t_buyer';

  test('of a flipped left join have intervals if its unmatched rows do not count', async () => {
    const { state, exact } = await halfway(`SELECT sum(t_day) AS n ${buyers}`);
    const [low, high] = state.intervals(0.999)[0].n ?? [];
    expect(state.isFinal).toBe(false);
    expect(low).toBeLessThan(exact.n as number);
    expect(high).toBeGreaterThan(exact.n as number);
  });

  test.each([
    ['unmatched rows that come last', `SELECT count(*) AS n ${buyers}`],
    [
      'rows that a later match will take away',
      'SELECT count(*) AS n FROM buyers WHERE NOT EXISTS (SELECT 1 FROM tickets WHERE t_buyer = b_id)',
    ],
    [
      'groups of unmatched rows that come last',
      `SELECT avg(tickets) AS n FROM (SELECT count(t_id) AS tickets ${buyers} GROUP BY b_id)`,
    ],
    [
      'whether a match has come yet',
      `SELECT count(*) AS n FROM buyers WHERE b_region = 0 OR b_id IN (${RARE_BUYERS})`,
    ],
    [
      'a total that has not come yet',
      `SELECT count(*) AS n FROM buyers
       WHERE (SELECT count(*) FROM tickets WHERE t_buyer = b_id AND t_id % 50 = 0) = 0`,
    ],
    [
      'pairs of rows from different partitions of one sample',
      `WITH dear AS (FROM sales JOIN items ON s_item = i_id WHERE i_kind = 1)
       SELECT count(*) AS n FROM dear AS a JOIN dear AS b ON a.s_price = b.s_price`,
    ],
  ])('have no interval where they depend on %s', async (_, text) => {
    const { state } = await halfway(text);
    expect(state.isFinal).toBe(false);
    expect(state.intervals()).toEqual([{ n: null }]);
  });

  test('over a left join keep their intervals once every row has its match', async () => {
    const { state } = await halfway(
      `SELECT avg(coalesce(most, 0) - s_price) AS n FROM sales AS a LEFT JOIN
       (SELECT s_amount, avg(s_price) AS most FROM sales GROUP BY 1) AS b USING (s_amount)`,
    );
    expect(state.isFinal).toBe(false);
    expect(state.intervals()[0].n).not.toBeNull();
  });

  test.each(['INTERSECT', 'EXCEPT'])('of %s are near the truth', async (word) => {
    const pairs = 'SELECT s_item, s_amount % 10 FROM sales WHERE s_price';
    const { state, exact } = await halfway(
      `SELECT count(*) AS n FROM (${pairs} < 100 ${word} ${pairs} >= 900)`,
    );
    expect(state.isFinal).toBe(false);
    expect((state.rows()[0].n as number) / (exact.n as number)).toBeCloseTo(1, 1);
  });

  test('of a number of groups allow for partitions that differ in how many they have', async () => {
    const text = `SELECT count(*) AS n FROM
      (SELECT DISTINCT s_item, s_amount FROM sales WHERE s_price < s_ticket / 1000)`;
    const [exact] = await shop.answer(text);
    let held = 0;
    for (let seed = 1; seed <= 20; seed++) {
      const states = await statesOf(shop.sql(text).pipe(withOptions({ ...EACH_STATE, seed })));
      const [low, high] = states[12].intervals()[0].n ?? [NaN, NaN];
      if (low <= (exact.n as number) && (exact.n as number) <= high) held++;
    }
    expect(held).toBeGreaterThanOrEqual(16);
  });

  test('of a semi join that does not wait are scaled by the keys still to come, not the rows', async () => {
    const { state, exact } = await halfway(
      'SELECT count(*) AS n FROM buyers WHERE b_id IN (SELECT t_buyer FROM tickets)',
    );
    expect(state.isFinal).toBe(false);
    expect((state.rows()[0].n as number) / (exact.n as number)).toBeCloseTo(1, 1);
  });

  test('over an aggregate that was waited for are those of a plain sample', async () => {
    const text = 'SELECT sum(s_price * most) AS n FROM sales, (SELECT count(*) AS most FROM items)';
    expect(await explain(shop.sql(text))).toContain('blocks');
    const { state, exact } = await halfway(text);
    const [low, high] = state.intervals(0.999)[0].n ?? [];
    expect(low).toBeLessThan(exact.n as number);
    expect(high).toBeGreaterThan(exact.n as number);
  });
});

describe('a subquery that is correlated by one inequality', () => {
  const cases = ['EXISTS', 'NOT EXISTS'].flatMap((word) =>
    [
      ['max', 'nullif(i_id, 4999) > s_item + 4000'],
      ['min', 's_item >= i_id + 4000 AND i_kind = s_price'],
      ['min', 'i_code < s_price::TEXT AND i_kind = s_amount'],
      ['max', 's_item <= i_id AND i_kind = s_price'],
    ].map(([extreme, condition]) => [word, condition, extreme]),
  );

  test.each(cases)('%s with %s keeps only the %s', async (word, condition, extreme) => {
    const text = `SELECT count(*) AS n FROM sales WHERE ${word} (FROM items WHERE ${condition})`;
    expect(await explain(shop.sql(text))).toContain(`${extreme} = ${extreme}(`);
    expect(await finalRows(shop.sql(text))).toEqual(await shop.answer(text));
  });
});

test('a join of many tables is planned without trying every order', async () => {
  const names = Array.from({ length: 24 }, (_, i) => `i${i}`);
  const text = `SELECT count(*) AS n FROM ${names.map((name) => `items AS ${name}`).join()}, sales
    WHERE i0.i_kind = 1 AND ${names.map((name) => `${name}.i_id = s_item`).join(' AND ')}`;
  const expected = await shop.answer('SELECT count(*) AS n FROM sales WHERE s_item % 100 = 1');
  expect(await finalRows(shop.sql(text))).toEqual(expected);
});
