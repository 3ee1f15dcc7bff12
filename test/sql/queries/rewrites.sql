-- Queries that an optimizer's rule must leave alone, or nearly so.

-- Subqueries that differ in one detail are not the same plan.
SELECT (SELECT quantile_cont(price, 0.25) FROM sales) AS a, (SELECT quantile_cont(price, 0.75) FROM sales) AS b;
SELECT (SELECT sum(qty) FROM sales) AS a, (SELECT sum(DISTINCT qty) FROM sales) AS b, (SELECT sum(emp_id) FROM sales) AS c;
SELECT (SELECT max(k) FROM a) AS a, (SELECT max(k) FROM b) AS b, (SELECT max(k) FROM (VALUES (1), (2)) t(k)) AS c, (SELECT max(k) FROM (VALUES (1), (3)) t(k)) AS d;
SELECT (SELECT sum(k) FROM (FROM a ORDER BY k LIMIT 3)) AS a, (SELECT sum(k) FROM (FROM a ORDER BY k DESC LIMIT 3)) AS b, (SELECT sum(k) FROM (FROM a ORDER BY k NULLS FIRST LIMIT 3)) AS c, (SELECT sum(k) FROM (FROM a ORDER BY k LIMIT 3 OFFSET 1)) AS d;
SELECT (SELECT sum(n) FROM (SELECT sum(id) OVER (ORDER BY id ROWS 1 PRECEDING) AS n FROM emp)) AS a, (SELECT sum(n) FROM (SELECT sum(id) OVER (ORDER BY id ROWS 2 PRECEDING) AS n FROM emp)) AS b;
SELECT (SELECT count(*) FROM a JOIN b USING (k)) AS a, (SELECT count(*) FROM a LEFT JOIN b USING (k)) AS b, (SELECT count(*) FROM a SEMI JOIN b USING (k)) AS c, (SELECT count(*) FROM a JOIN b ON a.k = b.k AND v = w) AS d;
SELECT (SELECT sum(x.id) FROM emp x JOIN emp y ON x.boss_id = y.id) AS a, (SELECT sum(y.id) FROM emp x JOIN emp y ON x.boss_id = y.id) AS b;
SELECT (SELECT sum(x.id) FROM emp x LEFT JOIN emp y ON x.id = y.id + 3) AS a, (SELECT sum(y.id) FROM emp x LEFT JOIN emp y ON x.id = y.id + 3) AS b;
SELECT (SELECT count(*) FROM emp x, emp y WHERE x.id < y.boss_id) AS a, (SELECT count(*) FROM emp x, emp y WHERE x.id < x.boss_id) AS b;
SELECT (SELECT sum(p) FROM (SELECT id AS p, salary AS q FROM emp UNION ALL SELECT id, salary FROM emp)) AS a, (SELECT sum(p) FROM (SELECT id AS p, salary AS q FROM emp UNION ALL SELECT salary, id FROM emp)) AS b;
SELECT (SELECT count(*) FROM (SELECT k FROM a GROUP BY k)) AS a, (SELECT count(*) FROM (SELECT k FROM a GROUP BY k, v)) AS b;
SELECT (SELECT max(rating::DECIMAL(5, 1)) FROM emp WHERE id = 5) AS a, (SELECT max(rating::DECIMAL(5, 2)) FROM emp WHERE id = 5) AS b;
SELECT (SELECT count(*) FROM emp WHERE bonus > 10) AS a, (SELECT count(*) FROM emp WHERE bonus > 1.0) AS b;
SELECT (SELECT arg_max(name, id) FROM emp) AS a, (SELECT arg_min(name, id) FROM emp) AS b;
SELECT (SELECT max(n) FROM (SELECT 1 AS n FROM a LEFT JOIN vacant USING (k))) AS a, (SELECT max(n) FROM a LEFT JOIN (SELECT k, 1 AS n FROM vacant) USING (k)) AS b;

-- NOT IN must see a null that a column without any gains on the way.
SELECT k FROM c WHERE k NOT IN (SELECT nullif(id, 1) FROM emp WHERE id < 3);
SELECT k FROM c WHERE k NOT IN (SELECT lag(id) OVER (ORDER BY id) FROM emp WHERE id < 3);
SELECT k FROM c WHERE k NOT IN (SELECT id FROM emp WHERE id < 3 GROUP BY ROLLUP (id));
SELECT k FROM c WHERE k NOT IN (SELECT id FROM emp WHERE id < 3 UNION ALL SELECT k FROM a WHERE v = 'r');
SELECT k FROM c WHERE k NOT IN (SELECT TRY_CAST(name AS INTEGER) FROM emp);
SELECT k FROM c WHERE k NOT IN (SELECT id // (id - 1) FROM emp WHERE id < 3);
SELECT k FROM c WHERE k NOT IN (SELECT CASE WHEN id = 1 THEN id END FROM emp);
SELECT k FROM c WHERE k NOT IN (SELECT e.id FROM emp e RIGHT JOIN dept d ON e.id = d.dept_id);
SELECT k FROM c WHERE k NOT IN (SELECT (SELECT id FROM emp WHERE id = x.k * 3) FROM c x);
SELECT k FROM c WHERE k NOT IN (SELECT stddev(id) FROM emp GROUP BY id);
SELECT k FROM c WHERE k NOT IN (SELECT sum(id) FILTER (WHERE id = 1) FROM emp GROUP BY id);
SELECT k FROM c WHERE k NOT IN (SELECT k FROM a WHERE k = 1 OR v = 'r');
SELECT a.k FROM a LEFT JOIN c ON a.k = c.k WHERE c.k NOT IN (SELECT id FROM emp WHERE id > 1);

-- These hold for an outer join's unmatched rows.
SELECT * FROM a LEFT JOIN c ON a.k = c.k WHERE greatest(c.k, 0) < 2;
SELECT * FROM a LEFT JOIN b ON a.k = b.k WHERE concat(b.w, 'x') = 'x';
SELECT * FROM a LEFT JOIN c ON a.k = c.k WHERE a.k IN (c.k, 5);
SELECT * FROM a LEFT JOIN c ON a.k = c.k WHERE NOT a.k BETWEEN c.k AND 2;
SELECT * FROM a LEFT JOIN c ON a.k = c.k WHERE NOT (c.k = 1 AND a.k = 1);
SELECT * FROM a LEFT JOIN c ON a.k = c.k WHERE (c.k > 1 AND a.k < 3) = false;
SELECT * FROM a LEFT JOIN c ON a.k = c.k WHERE nullif(a.k, c.k) > 0;
SELECT * FROM a LEFT JOIN c ON a.k = c.k WHERE CASE WHEN c.k > 0 THEN false ELSE true END;
SELECT * FROM a LEFT JOIN c ON a.k = c.k WHERE c.k NOT IN (SELECT k FROM vacant);
SELECT * FROM a LEFT JOIN c ON a.k = c.k WHERE c.k > ALL (SELECT k FROM vacant);
SELECT * FROM a LEFT JOIN c ON a.k = c.k LEFT JOIN b ON coalesce(c.k, 4) = b.k WHERE a.k <> 2;
SELECT * FROM a LEFT JOIN c ON a.k = c.k JOIN b ON c.k IS NOT DISTINCT FROM b.k;

-- What may fail waits for the step that guards it.
SELECT n FROM (SELECT s::INTEGER AS n FROM (VALUES ('1'), ('x'), ('3')) t(s) WHERE s <> 'x') WHERE n > 1;
-- same as: SELECT 3
SELECT s::INTEGER AS n FROM (VALUES (1, '1'), (9, 'x'), (2, '3')) t(k, s) JOIN c USING (k) WHERE s::INTEGER > 1;
-- same as: SELECT '3'
SELECT s FROM (SELECT s FROM (VALUES ('3'), ('3'), ('x')) t(s) GROUP BY s HAVING count(*) > 1) WHERE s::INTEGER > 1;

-- A test of one key says nothing of a key that only equals it.
-- same as: VALUES (3, 2), (3, 3)
SELECT f.id, g.id AS other FROM floats f JOIN floats g ON f.x = g.x WHERE 1 / f.x < 0 AND f.x = 0;
SELECT a.k, c.x FROM a JOIN c ON a.k = c.x WHERE a.k::VARCHAR = '2';
SELECT m.id FROM moments m JOIN moments n ON m.d = n.ts WHERE length(m.d::VARCHAR) = 10;
SELECT * FROM a LEFT JOIN (SELECT * FROM b WHERE k > 2) t ON a.k = t.k;
SELECT * FROM a ANTI JOIN (SELECT * FROM b WHERE k > 2) t ON a.k = t.k;

-- Limits and windows
SELECT * FROM (SELECT id, sum(salary) OVER (ORDER BY id) AS running FROM emp) WHERE id > 6;
SELECT id, rank() OVER (ORDER BY id) AS r, sum(n) OVER (ORDER BY id) AS total FROM (SELECT id, rank() OVER (ORDER BY id) AS n FROM emp);
SELECT count(*) AS n FROM (SELECT * FROM (SELECT k FROM a UNION ALL SELECT k FROM b) LIMIT 4 OFFSET 15);
SELECT count(*) AS n FROM (SELECT * FROM (SELECT * FROM sales LIMIT 10 OFFSET 5) LIMIT 10 OFFSET 3);
SELECT * FROM (SELECT count(*) AS n FROM emp) WHERE false;

-- The text keys that skip a probe's partitions outlast the building of the next table.
SELECT count(*) AS n FROM dept x, (emp e LEFT JOIN a ON e.id = a.k), dept y WHERE e.dept_id = y.dept_id AND x.title = y.title;
