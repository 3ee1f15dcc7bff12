import { describe, expect, it } from '@jest/globals';
import { defer, share, Subject, tap } from 'rxjs';
import {
  aggregate,
  BallparkError,
  col,
  explain,
  finalState,
  fromRows,
  inlineScheduler,
  join,
  orderBy,
  readParquet,
  rowCount,
  sql,
  untilError,
  where,
  withOptions,
  type Edf,
  type State,
} from 'ballpark';
import { Oracle } from '../properties/support/oracle.js';
import { outputOf } from '../support/program.js';
import { saleRows, sales } from '../support/sales.js';
import { spyScheduler } from '../support/spy-scheduler.js';
import { errorOf, finalRows, statesOf, summaryOf, turns } from '../support/states.js';

type Tables = Record<string, Edf<object>>;

const oracle = new Oracle();
const people = fromRows([
  { Id: 1, Name: 'Ada', Born: new Date('1990-05-01'), Big: 2n ** 53n },
  { Id: 2, Name: "O'Neil", Born: new Date('1985-01-31'), Big: 2n ** 53n + 1n },
  { Id: 3, Name: null, Born: null, Big: null },
]);

const rowsOf = (text: string, tables: Tables = { people }, params: unknown[] = []) =>
  finalRows(sql(text, { tables, params }));

async function namesOf(text: string, tables: Tables = { people }): Promise<string[]> {
  return (await finalState(sql(text, { tables }))).schema.map(({ name }) => name);
}

async function failureOf(text: string, tables: Tables = { people }, params: unknown[] = []) {
  const error = await errorOf(sql(text, { tables, params }));
  expect(error).toBeInstanceOf(BallparkError);
  const { code, message } = error as BallparkError;
  return { code, message, headline: message.split('\n')[0] };
}

describe('a parameter', () => {
  it.each<[string, unknown[], number[]]>([
    ['name = $1', ["O'Neil"], [2]],
    ['name = $1', ["' OR 1 = 1 --"], []],
    ['name = $1', ['name'], []],
    ['name = $1 OR name = $2', ['$2', 'Ada'], [1]],
    ["name <> '$1' -- $2", [], [1, 2]],
    ['name LIKE $1', ['A%'], [1]],
    ['id BETWEEN $2 AND $1 AND id <= $1', [3, 1.5], [2, 3]],
    ['big = $1', [2n ** 53n + 1n], [2]],
    ['born < $1', [new Date('1990-01-01')], [2]],
    ['born < $1', ['1990-01-01'], [2]],
    ['born + INTERVAL $1 YEAR > $2::DATE', [10, '2000-01-01'], [1]],
    ['born + $1::INTERVAL > $2::DATE', ['10 years', '2000-01-01'], [1]],
    ['name = $1', [null], []],
    ['name IS NOT DISTINCT FROM $1', [null], [3]],
    ['$1 IS NULL OR id = $1', [null], [1, 2, 3]],
    ['$1', [false], []],
    ['id = ANY($1)', [[1, 3]], [1, 3]],
    ['id = ANY($1::int[])', [[1, 3]], [1, 3]],
    ['name = ANY($1)', [['Ada', "x') OR ('1' = '1", null]], [1]],
    ['id = ANY($1)', [[]], []],
    ['id <> ALL($1)', [[]], [1, 2, 3]],
    ['id <> ALL($1)', [[1, null]], []],
    ['id > ALL($1)', [[1, 2]], [3]],
    ['id IN (SELECT id FROM people ORDER BY id LIMIT $1 OFFSET $2)', [1, 1], [2]],
  ])('in %s is only ever a value: %p', async (condition, params, ids) => {
    const text = `SELECT id FROM people WHERE ${condition}\nORDER BY id`;
    expect(await rowsOf(text, { people }, params)).toEqual(ids.map((Id) => ({ Id })));
  });

  it('comes back as it was given', async () => {
    const params = [0.1, 1 / 3, NaN, -(2n ** 70n), '#0\0😀', new Date(-1), true, null];
    const text = `SELECT ${params.map((_, i) => `$${i + 1} AS p${i}`)}`;
    expect(Object.values((await rowsOf(text, {}, params))[0])).toEqual(params);
  });

  it('is not an ordinal', async () => {
    const rows = await rowsOf('SELECT id FROM people ORDER BY $1, id DESC', { people }, [1]);
    expect(rows).toEqual([{ Id: 3 }, { Id: 2 }, { Id: 1 }]);
  });

  it('may be an array of 50,000 values', async () => {
    const ids = Array.from({ length: 50_000 }, (_, i) => i + 3);
    const rows = await rowsOf('SELECT id FROM people WHERE id = ANY($1)', { people }, [ids]);
    expect(rows).toEqual([{ Id: 3 }]);
  });

  it('keeps the value that it had when sql() was called', async () => {
    const [ids, day] = [[1], new Date('2000-01-01')];
    const text = 'SELECT id FROM people WHERE id = ANY($1) AND born < $2';
    const query = sql(text, { tables: { people }, params: [ids, day] });
    ids[0] = 2;
    day.setTime(0);
    expect(await finalRows(query)).toEqual([{ Id: 1 }]);
  });

  it.each<[string, unknown[], string]>([
    ['SELECT $2', [1], 'The parameter $2 has no value'],
    ['SELECT $1', [undefined], 'The parameter $1 has no value'],
    ['SELECT $1', [{ a: 1 }], 'cannot hold'],
    ['SELECT $1', [new Date(NaN)], 'invalid Date'],
    ['SELECT 1 IN ($1)', [[1, 2]], '= ANY($1)'],
    ['SELECT 1 = ANY($1)', [1], '$1 must be an array'],
  ])('in %s cannot be %p', async (text, params, complaint) => {
    const { code, headline } = await failureOf(text, {}, params);
    expect([code, headline]).toEqual(['INVALID_ARGUMENT', expect.stringContaining(complaint)]);
  });
});

describe('a name', () => {
  const twins = fromRows([{ key: 1, KEY: 2, Größe: 3 }]);

  it('matches in any case, and a column keeps that of its table', async () => {
    const text = 'SELECT ID, P.name, "born" FROM "PEOPLE" p';
    expect(await namesOf(text)).toEqual(['Id', 'Name', 'Born']);
    expect(await rowsOf('SELECT GRÖßE FROM twins', { twins })).toEqual([{ Größe: 3 }]);
  });

  it('is told from another by its case', async () => {
    expect(await rowsOf('SELECT KEY, key FROM twins', { twins })).toEqual([{ KEY: 2, key: 1 }]);
    const tables = { t: people, T: twins };
    expect(await rowsOf('SELECT count(*) AS n FROM T', tables)).toEqual([{ n: 1 }]);
    expect(await rowsOf('SELECT count(*) AS n FROM t', tables)).toEqual([{ n: 3 }]);
  });

  it.each([
    ['SELECT Key FROM twins', '"twins.key" or "twins.KEY"'],
    ['SELECT Id FROM people a, people b', '"a.Id" or "b.Id"'],
    ['SELECT * FROM Pair', '"pair" or "PAIR"'],
  ])('is ambiguous in %s', async (text, meanings) => {
    const { code, headline } = await failureOf(text, { people, twins, pair: twins, PAIR: twins });
    expect([code, headline]).toEqual(['INVALID_SQL', expect.stringContaining(meanings)]);
  });

  it.each([
    'TotalCost',
    'Year',
    'Value',
    'Größe',
    '名前',
    'N'.repeat(70),
    '"Two Words"',
    '"#1"',
    '"select"',
  ])('keeps the case of the alias %s', async (alias) => {
    for (const text of [
      `SELECT id AS ${alias} FROM people ORDER BY ${alias}`,
      `SELECT * FROM (SELECT count(*) AS ${alias} FROM people) AS ${alias}`,
      `SELECT ${alias} FROM (VALUES (1)) AS T(${alias})`,
      `WITH ${alias}(${alias}) AS (SELECT 1) SELECT ${alias}.${alias} FROM ${alias}`,
    ])
      expect(await namesOf(text)).toEqual([alias.replaceAll('"', '')]);
  });

  it('keeps the case of an alias without AS, or in single quotes', async () => {
    const text = "SELECT id Number, name AS 'Full Name', born AS Order FROM people";
    expect(await namesOf(text)).toEqual(['Number', 'Full Name', 'Order']);
  });

  it('keeps its own case where the same names are listed twice', async () => {
    const text = 'SELECT * FROM (FROM (VALUES (1)) t(Year)) x, (VALUES (2)) t(YEAR)';
    expect(await namesOf(text)).toEqual(['Year', 'YEAR']);
  });

  it('differs from another after 63 bytes', async () => {
    const [first, second] = ['a', 'b'].map((last) => 'x'.repeat(63) + last);
    const t = fromRows([{ [first]: 1, [second]: 2 }]);
    expect(await rowsOf(`SELECT ${second} AS n FROM t`, { t })).toEqual([{ n: 2 }]);
  });

  it('is what was typed where an expression has no alias', async () => {
    const text = 'SELECT COUNT(*), max( id ) + /* one */\n 1, (SELECT 1) FROM people';
    expect(await namesOf(text)).toEqual(['COUNT(*)', 'max( id ) + 1', '(SELECT 1)']);
    expect(await namesOf('VALUES (1, 2)')).toEqual(['col0', 'col1']);
    const distinct = 'SELECT id IS DISTINCT FROM 1, (id + 1) * 2 FROM people';
    expect(await namesOf(distinct)).toEqual(['id IS DISTINCT FROM 1', '(id + 1) * 2']);
  });

  it('gets a number where it is repeated', async () => {
    expect(await namesOf('SELECT id, id, 1 AS Id_1 FROM people')).toEqual(['Id', 'Id_2', 'Id_1']);
  });
});

describe('an error', () => {
  // The caret belongs under what follows the »
  it.each([
    ['SELECT »nmae FROM people', 'UNKNOWN_COLUMN', 'Did you mean "Name"?'],
    ['SELECT * FROM »peple', 'UNKNOWN_TABLE', 'Did you mean "people"?'],
    ['SELECT * FROM »toString', 'UNKNOWN_TABLE', '"toString"'],
    ['SELECT »q.* FROM people', 'UNKNOWN_TABLE', '"q"'],
    [`SELECT 'é😀日本' AS "ü", »nope FROM people`, 'UNKNOWN_COLUMN', '"nope"'],
    ["SELECT 'é😀日本' AS a, 1 + »FROM people", 'INVALID_SQL', 'Syntax error near "FROM"'],
    ["SELECT 'é\n😀', -- ü\r\n\tid\nFROM people WHERE »nope > 1", 'UNKNOWN_COLUMN', '"nope"'],
    ['SELECT id\nFROM people\nWHERE (id > 1»', 'INVALID_SQL', 'ends too soon'],
    ["SELECT »'open", 'INVALID_SQL', 'never closed'],
    ['SELECT 1 »/* open', 'INVALID_SQL', 'never closed'],
    ['SELECT id »+ name FROM people', 'TYPE_MISMATCH', 'Name'],
    ['SELECT 1 FROM people WHERE »name', 'TYPE_MISMATCH', 'WHERE'],
    ['SELECT 1 + »uper(name) FROM people', 'UNSUPPORTED', 'Did you mean "upper"?'],
    ['SELECT count(*), »name FROM people', 'INVALID_SQL', 'GROUP BY'],
    ['SELECT id FROM people ORDER BY »2', 'INVALID_SQL', 'no column number 2'],
    ['SELECT (SELECT »p.nope FROM people) FROM people p', 'UNKNOWN_COLUMN', '"p.nope"'],
    ['WITH t AS (SELECT »nope FROM people) SELECT * FROM t', 'UNKNOWN_COLUMN', '"nope"'],
    ['SELECT 1 »UNION SELECT 1, 2', 'INVALID_SQL', 'UNION'],
    ['SELECT * FROM people a JOIN people b USING (id, »nope)', 'UNKNOWN_COLUMN', '"nope"'],
    ['SELECT * EXCLUDE (id, »nope) FROM people', 'UNKNOWN_COLUMN', '"nope"'],
    ['SELECT id FROM people QUALIFY rank() OVER () = »nope', 'UNKNOWN_COLUMN', '"nope"'],
    ['SELECT name »COLLATE "de" FROM people', 'UNSUPPORTED', 'COLLATE'],
    ['SELECT * FROM people »TABLESAMPLE system (1)', 'UNSUPPORTED', 'TABLESAMPLE'],
    ['SELECT * FROM people a »ASOF JOIN people b USING (id)', 'UNSUPPORTED', 'ASOF JOIN'],
    ["SELECT * FROM »read_csv('people.csv')", 'UNSUPPORTED', 'A function in FROM'],
    ['SELECT »TOP 3 id FROM people', 'UNSUPPORTED', 'TOP'],
    ['SELECT »`id` FROM people', 'UNSUPPORTED', 'backticks'],
    ['SELECT id FROM people WHERE id = »?', 'UNSUPPORTED', '$1'],
    ['FROM people »SELECT id', 'UNSUPPORTED', 'SELECT after FROM'],
    ['SELECT id FROM people »LIMIT 10%', 'UNSUPPORTED', 'percentage'],
    ['SELECT id FROM people »LIMIT 10 PERCENT', 'UNSUPPORTED', 'percentage'],
    ['SELECT id »INTO copy FROM people', 'UNSUPPORTED', 'SELECT INTO'],
    ['SELECT id FROM people »FOR UPDATE', 'UNSUPPORTED', 'FOR UPDATE'],
    ['SELECT sum(id) OVER »(ORDER BY id GROUPS 1 PRECEDING) FROM people', 'UNSUPPORTED', 'GROUPS'],
    ['WITH RECURSIVE t AS (SELECT 1 UNION SELECT * FROM »t) FROM t', 'UNSUPPORTED', 'RECURSIVE'],
    ['\n»DELETE FROM people', 'UNSUPPORTED', 'DELETE'],
    ['WITH »gone AS (DELETE FROM people RETURNING id) SELECT 1', 'UNSUPPORTED', 'changes data'],
    ['SELECT 1; »SELECT 2', 'UNSUPPORTED', 'More than one statement'],
  ])('in %j is %s, and says where', async (marked, code, words) => {
    const lines = marked.slice(0, marked.indexOf('»')).split('\n');
    const column = [...lines[lines.length - 1]].length + 1;
    const failure = await failureOf(marked.replace('»', ''));
    expect(failure.headline).toContain(words);
    expect(failure.headline).toContain(`At line ${lines.length}, column ${column}:`);
    expect(failure.code).toBe(code);
  });

  it('shows the line with a caret, cut short and without control characters', async () => {
    const text = `SELECT '${'x'.repeat(200)}\x1b[2J', nope, '${'y'.repeat(200)}' FROM people`;
    const [, line, caret] = (await failureOf(text)).message.split('\n');
    expect(line).toMatch(/^ {2}…x+\?\[2J', nope, 'y+…$/);
    expect(caret.indexOf('^')).toBe(line.indexOf('nope'));
  });

  it.each(['', ' -- nothing', ';'])('says that %j is empty', async (text) => {
    expect(await failureOf(text)).toMatchObject({
      code: 'INVALID_SQL',
      message: 'The SQL is empty.',
    });
  });

  it.each<[unknown, unknown]>([
    [1, {}],
    ['SELECT 1', null],
    ['SELECT 1', { table: {} }],
    ['SELECT 1', { tables: people }],
    ['SELECT 1', { params: 1 }],
    ['SELECT * FROM t', { tables: { t: [{ a: 1 }] } }],
  ])('in the arguments arrives on the error channel (%#)', async (text, options) => {
    const error = await errorOf(sql(text as string, options as object));
    expect(error).toMatchObject({ code: 'INVALID_ARGUMENT' });
  });
});

describe('a query reaches only the tables that it names', () => {
  it('and no file by its path', async () => {
    const path = await oracle.writeParquet('SELECT 1 AS n');
    expect(await rowsOf('SELECT * FROM t', { t: readParquet(path) })).toEqual([{ n: 1 }]);
    for (const text of [
      `SELECT * FROM '${path}'`,
      `SELECT * FROM "${path}"`,
      `SELECT (SELECT n FROM people JOIN '${path}' f ON true)`,
    ]) {
      const { code, headline } = await failureOf(text);
      expect([code, headline]).toEqual(['UNKNOWN_TABLE', expect.stringContaining('never a file')]);
    }
    expect((await failureOf(`FROM read_parquet('${path}')`)).code).toBe('UNSUPPORTED');
  });

  it('and opens none that is unused, hidden by a CTE or in an unused CTE', async () => {
    let subscriptions = 0;
    const spied = defer(() => (subscriptions++, people));
    const tables = { people, spied, hidden: spied, missing: readParquet('no-such.parquet') };
    const text = `WITH hidden AS (SELECT count(*) AS n FROM people), unused AS (FROM spied, missing)
      SELECT n AS spied FROM hidden`;
    expect(await rowsOf(text, tables)).toEqual([{ spied: 3 }]);
    expect(subscriptions).toBe(0);
  });
});

describe('a table', () => {
  const perShop = aggregate({ n: rowCount() }, { by: ['shop'] });
  const busiest =
    'SELECT sum(n) AS total, count(*) AS shops FROM t WHERE n <= (SELECT max(n) FROM t)';
  const shops = new Set(saleRows(200).map(({ shop }) => shop)).size;

  it.each<[string, Edf<object>]>([
    ['an aggregate', sales().pipe(perShop)],
    ['a query', sql('SELECT shop, count(*) AS n FROM s GROUP BY 1', { tables: { s: sales() } })],
    ['behind tap', sales().pipe(perShop, tap({}))],
    ['behind share', sales().pipe(share(), perShop, share())],
  ])('can be %s, and gives estimates on the way', async (_, t) => {
    const states = await statesOf(sql(busiest, { tables: { t } }).pipe(withOptions({ pace: 0 })));
    expect(states.length).toBeGreaterThan(5);
    for (const state of states) expect(state.intervals()).toHaveLength(state.rows().length);
    expect(states.at(-1)?.rows()).toEqual([{ total: 200, shops }]);
  });

  it('is subscribed to once, however often it is read', async () => {
    let subscriptions = 0;
    const t = defer(() => (subscriptions++, people));
    const text = 'SELECT count(*) AS n FROM t a, t b, again WHERE a.id < b.id';
    expect(await rowsOf(text, { t, again: t })).toEqual([{ n: 9 }]);
    expect(subscriptions).toBe(1);
  });

  it('can be stopped early, and then nothing is final', async () => {
    const t = sales(50).pipe(aggregate({ mean: col('id').avg() }), untilError(0.3));
    const states = await statesOf(sql('SELECT mean * 2 AS twice FROM t', { tables: { t } }));
    const mean = (await statesOf(t)).at(-1)?.rows()[0].mean as number;
    expect(states.some((state) => state.isFinal)).toBe(false);
    expect(states.at(-1)?.rows()).toEqual([{ twice: mean * 2 }]);
  });

  it.each<[string, object[]]>([
    ['SELECT * FROM none', []],
    ['SELECT a, none.b + 1 AS c FROM none WHERE a > 1 ORDER BY c', []],
    ['SELECT count(*) AS n, sum(a) AS total FROM none', [{ n: 0, total: null }]],
    ['SELECT a, count(*) FROM none GROUP BY a', []],
    ['SELECT a, count(*) AS n FROM none GROUP BY ROLLUP (a)', [{ a: null, n: 0 }]],
    ['SELECT DISTINCT a, rank() OVER (ORDER BY b) FROM none', []],
    ['SELECT id, n.a FROM people LEFT JOIN none n USING (id) WHERE id = 1', [{ Id: 1, a: null }]],
    ['SELECT count(*) AS n FROM none RIGHT JOIN people USING (id) WHERE id > 1', [{ n: 2 }]],
    ['SELECT count(id) AS n FROM none FULL JOIN people USING (id)', [{ n: 3 }]],
    ['SELECT count(*) AS n FROM people WHERE id NOT IN (SELECT * FROM none)', [{ n: 3 }]],
    ['SELECT count(*) AS n FROM people WHERE EXISTS (FROM none WHERE a = id)', [{ n: 0 }]],
    ['SELECT * FROM none UNION ALL SELECT id FROM people WHERE id = 1', [{ Id: 1 }]],
    ['SELECT x FROM none AS t(x)', []],
  ])('can be an empty array, which has any column: %s', async (text, rows) => {
    expect(await rowsOf(text, { people, none: fromRows([]) })).toEqual(rows);
  });

  it('can be a Subject, whose states are answered as they come', async () => {
    const given = await statesOf(sales(4).pipe(perShop));
    const t = new Subject<State<object>>();
    const seen: State[] = [];
    const query = sql('SELECT count(*) > 0 AS some FROM t', { tables: { t } });
    const done = finalState(
      query.pipe(
        withOptions({ pace: 0 }),
        tap((state) => seen.push(state)),
      ),
    );
    while (!t.observed) await turns(1);
    for (const state of given) {
      t.next(state);
      await turns();
      expect(seen.at(-1)?.progress).toBe(state.progress);
    }
    t.complete();
    expect((await done).rows()).toEqual([{ some: true }]);
  });

  it('passes on its own error unchanged', async () => {
    const own = new Error('mine');
    const t = defer((): Edf => {
      throw own;
    });
    expect(await errorOf(sql('SELECT * FROM t', { tables: { t } }))).toBe(own);
  });
});

describe('the result', () => {
  const perShop = 'SELECT shop, sum(amount) AS total FROM t GROUP BY shop ORDER BY shop';

  it('pipes on as one plan', async () => {
    const names = sql('SELECT id AS key, name FROM people', { tables: { people } });
    const query = sql('SELECT id, id % 4 AS key FROM t', { tables: { t: sales(2) } }).pipe(
      where(col('id').lt(3)),
      join(names, { on: { key: 'key' } }),
      orderBy('id'),
    );
    expect(await finalRows(query)).toEqual([
      { id: 1, key: 1, Name: 'Ada' },
      { id: 2, key: 2, Name: "O'Neil" },
    ]);
    expect(await explain(query)).toMatch(/where lt\(id, 3\).*\n *scan/);
  });

  it('has the states and intervals of the same pipeline, on each subscription', async () => {
    const t = sales();
    const piped = t.pipe(
      aggregate({ total: col('amount').sum() }, { by: ['shop'] }),
      orderBy('shop'),
    );
    const history = async (edf: Edf<object>) =>
      (await statesOf(edf)).map((state) => [summaryOf(state), state.intervals()]);
    const query = sql(perShop, { tables: { t } });
    expect(await history(query)).toEqual(await history(piped));
    expect(await history(query)).toEqual(await history(piped));
  });

  it('estimates the total of a ROLLUP as it would on its own', async () => {
    const halfway = async (text: string) => {
      const states = await statesOf(sql(text, { tables: { t: sales() } }));
      const state = states.find(({ progress }) => progress === 0.5) as State;
      return [state.rows().at(-1)?.total, state.intervals().at(-1)?.total];
    };
    const alone = await halfway('SELECT sum(id) AS total FROM t');
    const rolled = 'SELECT sum(id) AS total FROM t GROUP BY ROLLUP (shop) ORDER BY shop';
    expect(alone).toEqual([expect.any(Number), [expect.any(Number), expect.any(Number)]]);
    expect(await halfway(rolled)).toEqual(alone);
  });

  it("takes a table's options, unless later ones replace them", async () => {
    const scheduler = spyScheduler();
    const query = sql(perShop, { tables: { t: sales(7, { scheduler }) } });
    expect(await statesOf(query)).toHaveLength(7);
    expect(scheduler.tasks.started).toBe(7);
    const later = withOptions({ pace: Infinity, scheduler: inlineScheduler });
    expect(await statesOf(query.pipe(later))).toHaveLength(1);
    expect(scheduler.tasks.started).toBe(7);
  });

  it('does nothing more once unsubscribed, even before it is parsed', async () => {
    let calls = 0;
    const t = defer(() => (calls++, people));
    const count = (): number => calls++;
    for (const text of ['SELECT * FROM t', 'SELECT FROM WHERE'])
      sql(text, { tables: { t } }).subscribe({ next: count, error: count }).unsubscribe();
    await rowsOf('SELECT 1');
    await turns();
    expect(calls).toBe(0);
  });
});

describe('the parser', () => {
  it('is loaded by the first subscription, which may end before that is done', async () => {
    const output = await outputOf(`
      import { createRequire } from 'node:module';
      import { finalState, fromRows, sql } from 'ballpark';
      const { cache } = createRequire(import.meta.url);
      const isLoaded = () => Object.keys(cache).some((path) => path.includes('libpg-query'));
      const query = sql('SELECT 1 AS n');
      await finalState(fromRows([{ n: 1 }]));
      const before = isLoaded();
      sql('SELECT nonsense').subscribe().unsubscribe();
      const rows = (await finalState(query)).rows();
      console.log(JSON.stringify({ before, rows, after: isLoaded() }));
    `);
    expect(output).toEqual({ before: false, rows: [{ n: 1 }], after: true });
  });
});

it('keeps the password of a URL out of a syntax error', async () => {
  const { message } = await errorOf(sql("FROM t 'http://me:secret@127.0.0.1/a?sig=secret'"));
  expect([message.startsWith('Syntax error'), message.includes('secret')]).toEqual([true, false]);
});
