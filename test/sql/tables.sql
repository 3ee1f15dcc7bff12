-- The tables of the queries in queries/. DuckDB writes each to Parquet, in several row groups.

CREATE TABLE dept AS FROM (VALUES
  (10, 'Sales', 'North', 1200.50, NULL),
  (20, 'Research', 'South', 5000.00, 10),
  (30, 'Support', 'North', NULL, 10),
  (40, 'Legal', NULL, 300.25, 20),
  (50, 'Archive', 'West', 0.00, 99)
) AS t(dept_id, Title, Region, budget, parent_id);

CREATE TABLE emp AS FROM (VALUES
  (1, 'Ada', 10, NULL, 900, 50.50, 4.5::DOUBLE, DATE '2015-03-01', true),
  (2, 'Bo', 10, 1, 500, NULL, 3.0, DATE '2018-07-31', true),
  (3, 'Cy', 10, 1, 500, 10.00, NULL, DATE '2018-07-31', false),
  (4, 'Di', 20, 1, 800, 99.99, 4.5, DATE '2016-02-29', true),
  (5, 'Ed', 20, 4, 650, 0.00, 2.25, DATE '2020-01-15', NULL),
  (6, 'Flo', 20, 4, NULL, NULL, 1.0, DATE '2021-12-31', true),
  (7, 'Gus', 30, 2, 300, 5.25, 3.0, NULL, false),
  (8, 'Hal', 30, 7, 300, NULL, 3.75, DATE '2022-05-05', true),
  (9, 'Ida', NULL, 1, 700, 20.00, 5.0, DATE '2019-10-10', true),
  (10, 'Jo', NULL, NULL, 100, NULL, NULL, DATE '2023-01-01', false),
  (11, 'Ada', 40, 4, NULL, NULL, 2.25, DATE '2017-06-30', true),
  (12, 'Émile', 60, 9, 450, 7.75, 0.5, DATE '2020-01-15', true)
) AS t(id, Name, dept_id, boss_id, Salary, bonus, rating, hired, active);

CREATE TABLE sales AS
SELECT
  i::INTEGER AS sale_id,
  CASE WHEN i % 17 <> 0 THEN (i * i + i // 5) % 11 + 1 END AS emp_id,
  ['bolt', 'nut', 'Gear', 'cog', NULL][(i * 7 + i // 9) % 5 + 1] AS product,
  CASE WHEN i % 13 <> 0 THEN (i * 5) % 9 - 1 END AS qty,
  ((i * 37) % 200 / 4)::DECIMAL(8, 2) AS price,
  TIMESTAMP '2023-11-20 08:00:00' + INTERVAL (i * 31) HOUR AS sold_at
FROM range(1, 91) AS r(i);

CREATE TABLE a AS FROM (VALUES
  (1, 'p'), (2, 'q'), (2, 'q'), (NULL, 'r'), (3, NULL), (5, 's'), (NULL, NULL), (2, 't'), (0, '')
) AS t(k, v);

CREATE TABLE b AS FROM (VALUES
  (2, 'q'), (2, 'u'), (3, NULL), (NULL, 'r'), (4, 's'), (4, 's'), (NULL, NULL), (0, 'p')
) AS t(k, w);

CREATE TABLE c AS FROM (VALUES (2::BIGINT, 1.5), (4, 2.0), (6, NULL), (1, 2.0)) AS t(K, x);

CREATE TABLE vacant (k INTEGER, v VARCHAR);

CREATE TABLE hostile AS FROM (VALUES
  (1, 'x', 10, 1, 'one', 4), (2, 'y', 20, 1, 'two', 5), (2, NULL, 30, NULL, 'three', 6)
) AS t("__proto__", "a""b", "x); throw 1; (", "constructor", "two words", "select");

CREATE TABLE wide AS FROM (VALUES
  (9007199254740992, -12345678901234567890123456.789::DECIMAL(38, 3), 0.07::DECIMAL(4, 2)),
  (9007199254740993, 0.001, 0.06),
  (9007199254740993, NULL, 0.05),
  (-9007199254740993, 99999999999999999999.999, 0.08),
  (9223372036854775807, 1.000, NULL),
  (9223372036854775807, -1.000, 0.07)
) AS t(id, huge, rate);

CREATE TABLE floats AS FROM (VALUES
  (1, 'NaN'::DOUBLE), (2, 0.0), (3, '-0'::DOUBLE), (4, 'Infinity'::DOUBLE), (5, NULL),
  (6, '-Infinity'::DOUBLE), (7, 'NaN'::DOUBLE), (8, 1.5), (9, -2.5)
) AS t(id, x);

CREATE TABLE moments AS FROM (VALUES
  (1, DATE '1931-05-17', TIMESTAMP '9999-12-31 23:59:59', TIMESTAMP_NS '2020-01-01 00:00:00.000000001'),
  (2, DATE '1970-01-01', TIMESTAMP '1969-12-31 23:59:59.999', TIMESTAMP_NS '2020-01-01 00:00:00.000000002'),
  (3, DATE '2024-02-29', TIMESTAMP '2024-02-29 00:00:00', TIMESTAMP_NS '2020-01-01 00:00:00.000000002'),
  (4, NULL, TIMESTAMP '2024-02-29 00:00:00.000001', NULL)
) AS t(id, d, ts, ns);

CREATE TABLE texts AS FROM (VALUES
  (1, 'a', 'a'::BLOB), (2, '', ''::BLOB), (3, 'Z', '\xFF'::BLOB), (4, 'é', '\x00\x01'::BLOB),
  (5, '😀', NULL), (6, 'ｚ', 'a'::BLOB), (7, NULL, '\x7F'::BLOB), (8, 'it''s 5%_', '\x80'::BLOB)
) AS t(id, s, bytes);

CREATE TABLE nested AS FROM (VALUES
  (1, [1, 2], {'City': 'Oslo', 'geo': {'lat': 60}}, MAP {'k': 1}),
  (2, [], {'City': NULL, 'geo': {'lat': 45}}, MAP {}),
  (3, NULL, NULL, NULL),
  (4, [NULL, 3], {'City': 'Oslo', 'geo': NULL}, MAP {'j': 2, 'k': NULL})
) AS t(id, list, place, tags);

CREATE TABLE edges AS FROM (VALUES
  (7, 4, 'a', NULL::INTEGER), (0, 0, '', NULL), (NULL, 4, 'a', 1), (7, 0, '', NULL)
) AS t(k, n, s, rare);
