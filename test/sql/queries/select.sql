SELECT * FROM emp;
SELECT e.*, 1 AS one FROM emp e;
SELECT id, name, SALARY, "Name" AS again FROM EMP;
SELECT emp.id, EMP.salary * 2 doubled FROM emp;
SELECT 1 AS a, 'x' AS b, NULL AS c, true AS d, 2.50 AS e, 1e3 AS f, -7 AS g;
SELECT 1 AS one WHERE false;
SELECT count(*) AS n;
SELECT id, id, id + 1 FROM emp;
SELECT id AS salary, salary AS id FROM emp WHERE id < 4;
SELECT x, y FROM emp AS e(x, y);
SELECT * FROM (SELECT id, name FROM emp);
SELECT t.b FROM (SELECT id, name FROM emp) AS t(a, b) WHERE a > 9;
SELECT * FROM (SELECT * FROM (SELECT id + 1 AS n FROM emp) x WHERE n > 3) y WHERE n < 9;
SELECT * FROM (SELECT id, id FROM emp) t;
SELECT * FROM vacant;
TABLE dept;
SELECT /* a /* nested */ comment */ id -- and another
FROM emp;

-- An alias can be used in later items and in WHERE, but a column of that name comes first.
SELECT salary * 12 AS yearly, yearly + 1 AS more FROM emp WHERE yearly > 5000;
SELECT salary + 1 AS salary FROM emp WHERE salary = 500;

-- Keywords as aliases.
SELECT year(hired) AS year, month(hired) AS Month, name AS "from", id AS value FROM emp;
SELECT id AS order, name AS group, salary AS end FROM emp;
SELECT user, t.User AS again, grant FROM (SELECT name AS user, bonus AS grant FROM emp) t WHERE user > 'C';
SELECT user.id FROM emp user;
SELECT date, time, timestamp, position, value, key, type FROM (VALUES (1, 2, 3, 4, 5, 6, 7)) t(date, time, timestamp, position, value, key, type);
SELECT 1 AS interval, 2 AS filter, 3 AS qualify, 4 AS semi, 5 AS exclude;

-- DuckDB's shorthands.
SELECT name.upper() AS loud, e.rating.round(0) AS stars FROM emp e;
SELECT id, name, FROM emp;
SELECT dept_id, count(*) AS n, FROM emp GROUP BY dept_id, ORDER BY dept_id;
SELECT * EXCLUDE (name, hired) FROM emp;
SELECT e.* EXCLUDE salary, d.title FROM emp e JOIN dept d USING (dept_id);
SELECT * EXCLUDE (b.k, v) FROM a, b WHERE a.k = b.k;
SELECT DISTINCT ON (k) * EXCLUDE (v) FROM a;
SELECT 2 * exclude AS twice FROM a AS t(exclude);
SELECT * EXCLUDE (k) FROM a JOIN b USING (k);
WITH t AS (FROM a) FROM t UNION ALL FROM b;
FROM dept;
FROM emp WHERE salary > 600 ORDER BY id LIMIT 2;
SELECT count(*) AS n FROM (FROM emp WHERE active);

-- Conditions.
SELECT id FROM emp WHERE active;
SELECT id FROM emp WHERE NOT active OR active IS NULL;
SELECT id, active IS TRUE AS t, active IS NOT TRUE AS nt, active IS FALSE AS f, active IS NOT FALSE AS nf, active IS UNKNOWN AS u FROM emp;
SELECT id, active AND salary > 400 AS both_hold, active OR salary > 400 AS either FROM emp;
SELECT id FROM emp WHERE salary BETWEEN 300 AND 650 AND NOT dept_id = 20;
SELECT id FROM emp WHERE salary NOT BETWEEN 300 AND NULL;
SELECT id FROM emp WHERE dept_id IN (10, 30, NULL);
SELECT id FROM emp WHERE dept_id NOT IN (10, NULL);
SELECT id, 500 IN (salary, id * 100) AS found FROM emp;
SELECT id FROM emp WHERE (dept_id, salary) IN ((10, 500), (30, 300));
SELECT id FROM emp WHERE (dept_id, salary) = (10, 500);
SELECT id FROM emp WHERE dept_id IS NOT NULL AND salary IS NOT NULL AND (dept_id, salary) > (10, 500);
SELECT id FROM emp WHERE dept_id IS NOT NULL AND (dept_id, id) <= (20, 5);
SELECT * FROM a WHERE (k, v) IS DISTINCT FROM (3, NULL);
-- DuckDB departs from the standard here, and takes the nulls in two rows to be equal.
-- same as: SELECT k, v, k = 2 AND v = NULL, k < 3 OR k = 3 AND v < 'x' FROM a
SELECT k, v, (k, v) = (2, NULL) AS same, (k, v) < (3, 'x') AS less FROM a;
SELECT id FROM emp WHERE dept_id = ANY (ARRAY[10, 40]);
SELECT id FROM emp WHERE salary > ALL (ARRAY[300, 500]);
SELECT id FROM emp WHERE dept_id IS DISTINCT FROM 10 AND boss_id IS NOT DISTINCT FROM NULL;
SELECT id FROM emp WHERE salary != 500 AND id <> 1 AND dept_id == 20;
SELECT id FROM emp WHERE bonus ISNULL AND salary NOTNULL;
SELECT id FROM emp WHERE name LIKE 'A%' OR name ILIKE '_O' OR name NOT LIKE '%_%';
SELECT id FROM texts WHERE s LIKE '%5!%!_' ESCAPE '!';
SELECT id FROM emp WHERE name SIMILAR TO '(A|B).*';
SELECT id FROM emp WHERE name NOT SIMILAR TO '.d.';
SELECT id FROM emp WHERE NULL;
SELECT id FROM emp WHERE 1 = 1 AND (2 < 1 OR id > 10);
SELECT id FROM emp WHERE id % 2;
SELECT id FROM emp WHERE id=-1 OR id>-1 AND id<+3 OR id*-1=-7;
SELECT id FROM emp WHERE salary = '500' OR hired > '2022-01-01';

-- error: Unknown column "salry"
SELECT salry FROM emp;
-- error: Unknown table "emps"
SELECT * FROM emps;
-- error: "emp.id"
SELECT emp.id FROM emp e;
-- error: needs a FROM
SELECT *;
-- error: cannot be used in WHERE
SELECT id FROM emp WHERE sum(salary) > 1;
-- error: "nope"
SELECT * EXCLUDE (nope) FROM emp;
-- error: leaves no column
SELECT * EXCLUDE (k, v) FROM a;
-- refused: REPLACE
SELECT * REPLACE (k + 1 AS k) FROM a;
-- refused: COLUMNS
SELECT COLUMNS('.*id') FROM emp;
-- refused: A list in square brackets
SELECT [1, 2];
-- refused: A struct in braces
SELECT {'a': 1};
-- refused: USING SAMPLE
SELECT * FROM a USING SAMPLE 2;
-- refused: PIVOT
PIVOT a ON v USING count(*);
-- refused: A function in FROM
SELECT * FROM range(3);
-- refused: GLOB
SELECT id FROM emp WHERE name GLOB 'A*';
