WITH paid AS (SELECT * FROM emp WHERE salary > 400) SELECT name FROM paid;
WITH x AS (SELECT id, salary FROM emp), y AS (SELECT salary, count(*) AS n FROM x GROUP BY 1) SELECT * FROM x JOIN y USING (salary);
WITH Totals(Who, Amount) AS (SELECT emp_id, sum(price) FROM sales GROUP BY 1) SELECT * FROM totals;
WITH t(first) AS (SELECT k, v FROM a) SELECT * FROM t;
WITH t AS MATERIALIZED (SELECT k FROM a), u AS NOT MATERIALIZED (SELECT k FROM b) SELECT * FROM t, u WHERE t.k = u.k;
WITH unused AS (SELECT 1 AS one) SELECT k FROM a;
WITH RECURSIVE t AS (SELECT k FROM a) SELECT * FROM t;
WITH limits AS (SELECT 300 AS low, 700 AS high) SELECT id FROM emp, limits WHERE salary BETWEEN low AND high;
WITH t(n, s) AS (VALUES (1, 'a'), (2, 'b')) SELECT * FROM t JOIN a ON n = k;

-- A CTE hides a table or an outer CTE, but not in its own body.
WITH a AS (SELECT k + 1 AS k FROM a) SELECT * FROM a;
WITH t AS (SELECT 1 AS n) SELECT * FROM (WITH t AS (SELECT n + 1 AS n FROM t) SELECT * FROM t) x, t;
WITH x AS (SELECT k FROM b), b AS (SELECT 100 AS k) SELECT * FROM x, b;

-- Read more than once
WITH t AS (SELECT emp_id, sum(price) AS total FROM sales GROUP BY 1) SELECT * FROM t WHERE total = (SELECT max(total) FROM t);
WITH t AS (SELECT emp_id, sum(price) AS total FROM sales GROUP BY 1) SELECT emp_id, total / (SELECT sum(total) FROM t) AS share FROM t;
WITH t AS (SELECT month(sold_at) AS m, sum(qty) AS n FROM sales GROUP BY 1) SELECT t.m, t.n - before.n AS change FROM t LEFT JOIN t before ON before.m = t.m - 1;
WITH t AS (SELECT * FROM emp JOIN dept USING (dept_id)) SELECT name FROM t WHERE active UNION ALL SELECT title FROM t WHERE id > 5;
WITH t AS (SELECT id FROM emp ORDER BY id LIMIT 4) SELECT * FROM t x FULL JOIN t y ON x.id = y.id + 2;
WITH t AS (SELECT DISTINCT k FROM a), u AS (SELECT x.k FROM t x, t y WHERE x.k > y.k) SELECT * FROM u x, u y, t WHERE x.k = y.k AND t.k = y.k;
WITH t AS (SELECT * FROM sales LIMIT 20) SELECT count(*) AS n FROM t x JOIN t y USING (sale_id);
WITH t AS (SELECT k FROM a WHERE k > 0) SELECT k FROM t WHERE k + 1 IN (SELECT k FROM t);

-- In other places
WITH t AS (SELECT k FROM c) SELECT k FROM a WHERE k IN (SELECT k FROM t) UNION SELECT k FROM t ORDER BY k;
(WITH t AS (SELECT k FROM c) SELECT k FROM t) UNION ALL (WITH t AS (SELECT k FROM b) SELECT k FROM t);
SELECT id, (WITH peers AS (SELECT salary FROM emp p WHERE p.dept_id = e.dept_id) SELECT max(salary) FROM peers) AS top FROM emp e;
SELECT id, (WITH peers AS (SELECT DISTINCT salary FROM emp p WHERE p.dept_id = e.dept_id) SELECT count(*) FROM peers x, peers y WHERE x.salary < y.salary) AS pairs FROM emp e;
-- same as: SELECT k, (SELECT count(*) FROM c WHERE c.k > a.k AND c.k IN (SELECT k FROM b)) FROM a
SELECT k, (WITH t AS (SELECT k FROM b WHERE b.k >= a.k) SELECT count(*) FROM c WHERE EXISTS (SELECT 1 FROM t WHERE t.k = c.k AND c.k > a.k)) AS n FROM a;

-- refused: WITH RECURSIVE
WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t WHERE n < 3) SELECT * FROM t;
-- error: two CTEs
WITH t AS (SELECT 1 AS n), t AS (SELECT 2 AS n) SELECT * FROM t;
