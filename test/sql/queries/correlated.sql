-- Scalar
SELECT id FROM emp e WHERE salary > (SELECT avg(salary) FROM emp WHERE dept_id = e.dept_id);
SELECT id, (SELECT title FROM dept d WHERE d.dept_id = e.dept_id) AS title FROM emp e;
SELECT id, (SELECT sum(price) FROM sales WHERE emp_id = id) AS total FROM emp;
SELECT id, (SELECT salary + 1) AS more, (SELECT e.id WHERE e.active) AS if_active FROM emp e;
SELECT id, (SELECT title || e.name FROM dept d WHERE d.dept_id = e.dept_id) AS label FROM emp e;
SELECT id, (SELECT max(price) - e.salary FROM sales WHERE emp_id = e.id) AS gap FROM emp e;
SELECT id, (SELECT sum(qty * e.salary) FROM sales WHERE emp_id = e.id) AS weighted FROM emp e;
SELECT k, (SELECT count(*) FROM b WHERE b.k = a.k AND b.w = a.v) AS n FROM a;
SELECT k, (SELECT count(*) FROM b WHERE b.k = a.k AND b.k = a.k * a.k) AS n FROM a;
SELECT k, (SELECT count(*) FROM b WHERE b.k IS NOT DISTINCT FROM a.k) AS n FROM a;
SELECT k, (SELECT count(*) FROM b WHERE a.k = 2) AS n, (SELECT count(*) FROM b WHERE a.k IS NULL) AS m FROM a;
SELECT k, (SELECT count(*) FROM c WHERE c.x = a.k) AS n FROM a;
SELECT id, (SELECT list FROM nested n WHERE n.id = e.id) AS list FROM emp e;
SELECT id, (SELECT count(*) FROM emp WHERE salary = n.place.geo.lat * 5) AS n FROM nested n;
-- refused: An outer query's list, struct or map
SELECT id, (SELECT count(*) FROM emp WHERE salary > n.place.geo.lat * 10) AS n FROM nested n;
-- error: more than one row
SELECT (SELECT w FROM b WHERE b.k = a.k) FROM a;

-- Only the outer rows that are left ask, so the others may have several answers.
SELECT k, (SELECT w FROM b WHERE b.k = a.k) AS w FROM a WHERE k <> 2;
SELECT k FROM a WHERE k IN (SELECT 0) AND v <> (SELECT w FROM b WHERE b.k = a.k);

-- No match still counts as zero.
SELECT title, (SELECT count(*) FROM emp e WHERE e.dept_id = d.dept_id) AS n FROM dept d;
SELECT title FROM dept d WHERE (SELECT count(salary) FROM emp e WHERE e.dept_id = d.dept_id) = 0;
SELECT title, (SELECT count(*) + 1 FROM emp e WHERE e.dept_id = d.dept_id) AS n FROM dept d;
SELECT title, (SELECT coalesce(sum(salary), -1) FROM emp e WHERE e.dept_id = d.dept_id) AS total FROM dept d;
SELECT title, (SELECT count(DISTINCT salary) FILTER (WHERE active) FROM emp e WHERE e.dept_id = d.dept_id) AS n FROM dept d;
SELECT title, (SELECT count(*) FROM emp e WHERE e.dept_id = d.dept_id GROUP BY e.dept_id) AS n FROM dept d;
SELECT title, (SELECT count(*) FROM emp e WHERE e.dept_id = d.dept_id HAVING count(*) < 2) AS n FROM dept d;
SELECT title, (SELECT count(*) FROM emp e WHERE e.dept_id = d.dept_id LIMIT 1) AS n FROM dept d;
SELECT title, (SELECT n * 2 FROM (SELECT count(*) AS n FROM emp e WHERE e.dept_id = d.dept_id)) AS n FROM dept d;
SELECT title FROM dept d WHERE 0 IN (SELECT count(*) FROM emp e WHERE e.dept_id = d.dept_id);
SELECT title FROM dept d WHERE EXISTS (SELECT count(*) FROM emp e WHERE e.dept_id = d.dept_id);
SELECT title FROM dept d WHERE EXISTS (SELECT 1 FROM emp e WHERE e.dept_id = d.dept_id HAVING count(*) = 0);

-- Without equality
SELECT id, (SELECT count(*) FROM emp x WHERE x.salary > e.salary) + 1 AS place FROM emp e;
SELECT sale_id, (SELECT sum(price) FROM sales x WHERE x.product = s.product AND x.sold_at <= s.sold_at) AS running FROM sales s;
SELECT k, (SELECT max(b.k) FROM b WHERE b.k < a.k OR b.w = a.v) AS top FROM a;
SELECT id FROM emp e WHERE 2 > (SELECT count(DISTINCT salary) FROM emp x WHERE x.dept_id = e.dept_id AND x.salary > e.salary);
SELECT id, (SELECT count(*) FROM floats y WHERE y.x <= f.x) AS n FROM floats f;

-- LIMIT inside
SELECT id, (SELECT product FROM sales WHERE emp_id = e.id ORDER BY sold_at DESC LIMIT 1) AS latest FROM emp e;
SELECT id, (SELECT x.id FROM emp x WHERE x.hired < e.hired ORDER BY x.hired DESC, x.id LIMIT 1 OFFSET 1) AS senior FROM emp e;
SELECT id, (SELECT x.id FROM emp x ORDER BY abs(x.salary - e.salary), x.id LIMIT 1) AS nearest FROM emp e;
SELECT id, (SELECT sum(price) FROM (SELECT price FROM sales WHERE emp_id = e.id ORDER BY price DESC LIMIT 3)) AS best FROM emp e;
SELECT id FROM emp e WHERE id IN (SELECT id FROM emp x WHERE x.dept_id = e.dept_id ORDER BY salary DESC, id LIMIT 2);
SELECT k FROM a WHERE EXISTS (SELECT 1 FROM b WHERE b.k = a.k OFFSET 1);
SELECT k, (SELECT 1 FROM b WHERE b.k = a.k LIMIT 1) AS one, (SELECT 1 FROM b WHERE b.k = a.k LIMIT 0) AS none FROM a;
SELECT k, (SELECT DISTINCT b.k FROM b WHERE b.k > a.k ORDER BY 1 LIMIT 1) AS next FROM a;

-- EXISTS
SELECT * FROM a WHERE EXISTS (SELECT 1 FROM b WHERE b.k = a.k);
SELECT * FROM a WHERE NOT EXISTS (SELECT 1 FROM b WHERE b.k = a.k);
SELECT * FROM a WHERE EXISTS (SELECT 1 FROM b WHERE b.k = a.k AND b.w <> a.v);
SELECT * FROM a WHERE NOT EXISTS (SELECT 1 FROM b WHERE b.k > a.k);
SELECT * FROM a WHERE NOT EXISTS (SELECT 1 FROM b WHERE a.k = 2);
SELECT * FROM a WHERE EXISTS (SELECT a.k FROM b);
SELECT * FROM a WHERE v = 'p' OR EXISTS (SELECT 1 FROM b WHERE b.k = a.k) OR NOT EXISTS (SELECT 1 FROM c WHERE c.k > a.k);
SELECT k, EXISTS (SELECT 1 FROM b WHERE b.k = a.k) AS found, CASE WHEN EXISTS (SELECT 1 FROM c WHERE c.k < a.k) THEN 'y' ELSE 'n' END AS above FROM a;
SELECT id FROM emp e WHERE EXISTS (SELECT 1 FROM sales WHERE emp_id = e.id GROUP BY product HAVING count(*) > 2);
SELECT id FROM emp e WHERE EXISTS (SELECT 1 FROM sales GROUP BY emp_id HAVING emp_id = e.id AND sum(price) > e.salary / 3);
SELECT * FROM a, c WHERE EXISTS (SELECT 1 FROM b WHERE b.k = a.k AND b.k = c.k);
SELECT * FROM a LEFT JOIN c ON a.k = c.k WHERE NOT EXISTS (SELECT 1 FROM b WHERE b.k = c.k);
SELECT * FROM a FULL JOIN c USING (k) WHERE EXISTS (SELECT 1 FROM emp WHERE id = k);

-- IN, ANY and ALL
SELECT * FROM a WHERE v IN (SELECT w FROM b WHERE b.k = a.k);
SELECT * FROM a WHERE v NOT IN (SELECT w FROM b WHERE b.k = a.k);
SELECT k, v, v IN (SELECT w FROM b WHERE b.k >= a.k) AS found FROM a;
SELECT k, k IN (SELECT a.k + b.k FROM b WHERE b.k < 3) AS found FROM a;
SELECT id FROM emp e WHERE salary >= ALL (SELECT salary FROM emp x WHERE x.dept_id = e.dept_id);
SELECT id, salary < ANY (SELECT salary FROM emp x WHERE x.boss_id = e.boss_id) AS outdone FROM emp e;
SELECT k, (SELECT max(b.k) FROM b WHERE b.k <= a.k) IN (SELECT k FROM c) AS found FROM a;

-- Nested, and two levels up
SELECT title FROM dept d WHERE EXISTS (SELECT 1 FROM emp e WHERE e.dept_id = d.dept_id AND EXISTS (SELECT 1 FROM sales WHERE emp_id = e.id AND price * 30 > d.budget));
SELECT id FROM emp e WHERE NOT EXISTS (SELECT 1 FROM (VALUES ('bolt'), ('nut')) p(product) WHERE NOT EXISTS (SELECT 1 FROM sales s WHERE s.emp_id = e.id AND s.product = p.product));
SELECT k, (SELECT max((SELECT count(*) FROM c WHERE c.k > a.k AND c.k > b.k)) FROM b) AS n FROM a;
SELECT k, (SELECT (SELECT (SELECT a.k + 1))) AS next FROM a;
SELECT k, (SELECT count(*) FROM b WHERE a.k IN (SELECT k FROM c)) AS n FROM a;
SELECT k, (SELECT count(*) FROM b WHERE b.k = a.k OR a.k NOT IN (SELECT c.k FROM c WHERE c.k > b.k)) AS n FROM a;
SELECT k, (SELECT count(*) FROM b WHERE b.k > (SELECT min(c.k) FROM c WHERE c.k > a.k)) AS n FROM a;
SELECT k, (SELECT count(*) FROM a WHERE a.k = 2) AS inner_wins FROM a;

-- Joins, set operations and windows inside
SELECT k, (SELECT count(*) FROM b JOIN c ON b.k = c.k AND c.k > a.k) AS n FROM a;
SELECT k, (SELECT count(t.k) FROM b LEFT JOIN (SELECT * FROM c WHERE c.k > a.k) t ON b.k = t.k) AS n FROM a;
-- same as: SELECT k, (SELECT count(*) FROM b, c WHERE b.k = c.k AND c.k > a.k) FROM a
SELECT k, (SELECT count(c.k) FROM b LEFT JOIN c ON b.k = c.k AND c.k > a.k) AS n FROM a;
-- same as: SELECT k, (SELECT count(*) FROM b WHERE b.k < a.k) + (SELECT count(*) FROM c WHERE c.k > a.k AND NOT EXISTS (FROM b WHERE b.k < a.k AND b.k + 2 = c.k)) FROM a
SELECT k, (SELECT count(*) FROM (SELECT * FROM b WHERE b.k < a.k) s FULL JOIN (SELECT * FROM c WHERE c.k > a.k) t ON s.k + 2 = t.k) AS n FROM a;
SELECT k, (SELECT sum(k) FROM (SELECT k FROM b WHERE b.k > a.k UNION SELECT k FROM c)) AS total FROM a;
SELECT k FROM a WHERE EXISTS (SELECT k FROM b WHERE b.k >= a.k EXCEPT SELECT k FROM c WHERE c.k <> a.k);
SELECT k, (SELECT max(place) FROM (SELECT rank() OVER (ORDER BY b.k) AS place FROM b WHERE b.k > a.k)) AS top FROM a;
SELECT k, (SELECT max(n) FROM (SELECT count(*) AS n FROM b GROUP BY b.k > a.k)) AS most FROM a;
SELECT id, (SELECT max(n) FROM (VALUES (e.id), (e.boss_id), (3)) t(n)) AS most FROM emp e;
SELECT k, (SELECT count(*) FROM (SELECT DISTINCT ON (k) k FROM b WHERE b.k >= a.k)) AS n FROM a;
SELECT k, (SELECT count(*) FILTER (WHERE b.k > a.k) FROM b) AS n FROM a;

-- Around GROUP BY
SELECT dept_id, (SELECT title FROM dept d WHERE d.dept_id = e.dept_id) AS title, count(*) AS n FROM emp e GROUP BY dept_id;
SELECT (SELECT region FROM dept d WHERE d.dept_id = e.dept_id) AS region, count(*) AS n FROM emp e GROUP BY 1;
SELECT dept_id FROM emp e GROUP BY dept_id HAVING sum(salary) > (SELECT budget FROM dept d WHERE d.dept_id = e.dept_id);
SELECT dept_id FROM emp e GROUP BY dept_id HAVING EXISTS (SELECT 1 FROM dept d WHERE d.parent_id = e.dept_id);
SELECT dept_id, sum((SELECT count(*) FROM sales WHERE emp_id = e.id)) AS n FROM emp e GROUP BY 1;
SELECT dept_id, (SELECT count(*) FROM emp x WHERE x.salary > max(e.salary)) AS n FROM emp e GROUP BY 1;
SELECT dept_id FROM emp e GROUP BY 1 HAVING EXISTS (SELECT 1 FROM dept d WHERE d.budget < sum(e.salary) AND d.budget > 400);
SELECT dept_id FROM emp e GROUP BY 1 HAVING EXISTS (SELECT 1 FROM dept d WHERE EXISTS (SELECT 1 FROM c WHERE c.k = count(e.salary) AND d.dept_id = e.dept_id));
-- error: cannot be used in WHERE
SELECT dept_id FROM emp e GROUP BY 1 HAVING EXISTS (SELECT 1 FROM emp WHERE sum(salary) > 1);
-- refused: An aggregate of only an outer query's columns
SELECT (SELECT max(e.salary)) FROM emp e;
SELECT t.*, (SELECT count(*) FROM c WHERE c.k < t.n) AS fewer FROM (SELECT emp_id, count(*) AS n FROM sales GROUP BY 1) t;
SELECT id FROM emp e ORDER BY (SELECT count(*) FROM sales WHERE emp_id = e.id) DESC, id LIMIT 4;
SELECT id, salary * 2 AS twice, (SELECT count(*) FROM dept WHERE budget > twice) AS n FROM emp;
SELECT id, sum((SELECT count(*) FROM sales WHERE emp_id = e.id)) OVER (ORDER BY id) AS running FROM emp e;
-- error: must be in GROUP BY
SELECT (SELECT count(*) FROM sales WHERE emp_id = e.id) FROM emp e GROUP BY dept_id;
