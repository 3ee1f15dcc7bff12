// Small tables of awkward values. Each is the cross product of its columns, with a null in each.

function crossProduct(columns: Readonly<Record<string, [type: string, values: string]>>): string {
  const sources = Object.entries(columns).map(
    ([name, [type, values]]) => `(SELECT unnest([${values}, NULL])::${type} AS ${name})`,
  );
  return `SELECT row_number() OVER (ORDER BY ${Object.keys(columns).join()})::INTEGER AS id, *
    FROM ${sources.join(', ')}`;
}

const INSTANTS = [
  ...['1931-03-01 00:00:00', '1969-12-31 23:59:59.999999', '1970-01-01 00:00:00.0005'],
  ...['2000-02-29 12:00:00', '2000-12-31 13:14:15.678901', '2021-01-03 00:59:01'],
  ...['2024-01-31 23:00:00', '2024-12-30 01:02:03.5', '0800-06-15 06:00:00', '9000-01-01 00:00:01'],
]
  .map((text) => `'${text}'`)
  .join();

export const TABLES = {
  texts: crossProduct({
    s: [
      'VARCHAR',
      `'', 'a', ' a,b,,c ', 'aaa', 'Héllo, wörld', '日本語,😀', 'xe\u0301x', '50%_\\', 'ab12 cd345',
       'two' || chr(10) || 'lines'`,
    ],
    p: ['VARCHAR', `'', 'a', 'aa', ',', 'é😀', '%L%', '_', ' a'`],
    n: ['INTEGER', '-20, -2, -1, 0, 1, 2, 3, 20'],
  }),
  numbers: crossProduct({
    i: ['INTEGER', '-7, -1, 0, 2, 12, 555'],
    big: ['BIGINT', '-9007199254740993, 0, 3, 9007199254740993'],
    d: ['DECIMAL(9,3)', '-2.555, -0.5, 0, 0.045, 1234.5'],
    f: ['DOUBLE', `'-2.5', '-0.25', '0', '1', '1234.5678', 'inf', 'nan'`],
  }),
  instants: crossProduct({
    a: ['TIMESTAMP', INSTANTS],
    b: ['TIMESTAMP', INSTANTS],
    n: ['INTEGER', '-13, 0, 1'],
  }).replace(
    ', *',
    `, *, a::DATE AS d, b::DATE AS e, a::TIME AS t, b::TIME AS u,
     CASE WHEN year(a) BETWEEN 1900 AND 2100 THEN a::TIMESTAMP_NS END AS nano`,
  ),
  // Group 0 has one row, group 1 only nulls, and in group 2 `x` never varies.
  groups: `SELECT i::INTEGER AS id, g,
      CASE WHEN g = 2 THEN 4 WHEN g <> 1 AND i % 7 <> 3 THEN i * i % 23 - 5 END::INTEGER AS x,
      CASE WHEN g <> 1 AND i % 5 <> 2 THEN 1e9 + sin(i) * 1e4 + i END AS y,
      CASE WHEN g <> 1 AND i % 4 <> 1 THEN i * 37 % 11 / 4 END::DECIMAL(9,2) AS d,
      CASE WHEN g <> 1 AND i % 3 <> 1 THEN ['é', 'b', '', 'b' || chr(0)][i % 4 + 1] END AS s,
      9007199254740993 - i * 53 % 200 AS big,
      TIMESTAMP '1969-12-01' + to_hours(i * 89 % 200 * 13) AS at_time
    FROM (SELECT i, CASE WHEN i = 0 THEN 0 ELSE i % 5 + 1 END::INTEGER AS g FROM range(200) t(i))`,
};

export type TableName = keyof typeof TABLES;
