-- Scalar
SELECT id FROM emp WHERE salary > (SELECT avg(salary) FROM emp);
SELECT id, salary - (SELECT min(salary) FROM emp) AS above FROM emp;
SELECT (SELECT count(*) FROM a) AS n, (SELECT max(w) FROM b) AS top, (SELECT 1) AS one;
SELECT id FROM emp WHERE dept_id = (SELECT dept_id FROM dept WHERE title = 'Sales');
SELECT id, (SELECT k FROM vacant) AS none, (SELECT count(*) FROM vacant) AS zero FROM emp;
SELECT (SELECT name FROM emp ORDER BY salary DESC, id LIMIT 1 OFFSET 1) AS second;
SELECT (SELECT DISTINCT k FROM a WHERE v = 'q') AS k;
SELECT (SELECT count(*) FROM a HAVING count(*) > 100) AS n;
SELECT (SELECT (SELECT max(k) FROM a) + min(k) FROM b) AS n;
SELECT (SELECT active FROM emp WHERE id = 3) AS a, (SELECT hired FROM emp WHERE id = 3) AS b, (SELECT NULL) AS c;
SELECT (SELECT list FROM nested WHERE id = 1) AS list, (SELECT place FROM nested WHERE id = 4) AS place;
SELECT (SELECT k FROM a WHERE k = 1 UNION SELECT k FROM c WHERE k = 1) AS k;
SELECT id FROM emp WHERE salary BETWEEN (SELECT min(salary) + 1 FROM emp) AND (SELECT avg(salary) FROM emp);
SELECT id FROM emp WHERE id IN ((SELECT min(k) FROM c), (SELECT max(k) FROM c));
SELECT sale_id FROM sales WHERE sold_at > (SELECT max(sold_at) FROM sales) - INTERVAL 7 DAY;
SELECT id, hired + INTERVAL ((SELECT max(k) FROM a)) DAY AS later FROM emp;
-- error: more than one row
SELECT (SELECT k FROM a) AS k;
-- error: selects 2 columns
SELECT (SELECT k, v FROM a LIMIT 1);

-- In each clause
SELECT dept_id, sum(salary) / (SELECT sum(salary) FROM emp) AS share FROM emp GROUP BY 1;
SELECT count(*) + (SELECT count(*) FROM b) AS n FROM vacant;
SELECT dept_id FROM emp GROUP BY 1 HAVING avg(salary) > (SELECT avg(salary) FROM emp);
SELECT dept_id FROM emp GROUP BY 1 HAVING count(*) IN (SELECT k FROM c);
SELECT sum(salary - (SELECT min(salary) FROM emp)) AS above, count(*) FILTER (WHERE id IN (SELECT k FROM a)) AS n FROM emp;
SELECT salary > (SELECT avg(salary) FROM emp) AS high, count(*) AS n FROM emp GROUP BY 1;
SELECT salary > (SELECT avg(salary) FROM emp) AS high, count(*) AS n FROM emp GROUP BY high ORDER BY high;
SELECT salary > (SELECT avg(salary) FROM emp) AS high, count(*) AS n FROM emp GROUP BY ALL;
SELECT id IN (SELECT k FROM a) AS listed, count(*) AS n FROM emp GROUP BY id IN (SELECT k FROM a);
SELECT id FROM emp ORDER BY abs(salary - (SELECT avg(salary) FROM emp)), id;
SELECT id, rank() OVER (PARTITION BY id IN (SELECT k FROM a) ORDER BY id) AS place FROM emp;
SELECT id, (SELECT max(k) FROM a) AS top FROM emp WHERE id < top;
SELECT DISTINCT k IN (SELECT k FROM c) AS listed FROM a ORDER BY listed;
SELECT CASE WHEN EXISTS (SELECT 1 FROM vacant) THEN (SELECT max(k) FROM vacant) ELSE -1 END AS n;
-- refused: A subquery in LIMIT
SELECT id FROM emp ORDER BY id LIMIT (SELECT 2);

-- IN and its nulls
SELECT * FROM a WHERE k IN (SELECT k FROM b);
SELECT * FROM a WHERE k NOT IN (SELECT k FROM b);
SELECT * FROM a WHERE k NOT IN (SELECT k FROM c);
SELECT * FROM a WHERE k NOT IN (SELECT k FROM vacant);
SELECT * FROM a WHERE NOT (k IN (SELECT k FROM b WHERE k IS NOT NULL));
SELECT * FROM a WHERE NOT NOT k IN (SELECT k FROM b);
SELECT k, k IN (SELECT k FROM b) AS with_null, k IN (SELECT k FROM c) AS without, k IN (SELECT k FROM vacant) AS empty FROM a;
SELECT k, k NOT IN (SELECT k FROM b) AS with_null, k NOT IN (SELECT k FROM vacant) AS empty FROM a;
SELECT * FROM a WHERE (k IN (SELECT k FROM b)) IS NULL;
SELECT * FROM a WHERE k IN (SELECT k FROM c) OR v IN (SELECT w FROM b);
SELECT 2 IN (SELECT k FROM a) AS yes, 9 IN (SELECT k FROM a) AS unknown, NULL IN (SELECT k FROM c) AS nil;
SELECT * FROM a WHERE 4 IN (SELECT k FROM c) AND 3 NOT IN (SELECT k FROM c);
SELECT * FROM a WHERE k IN (SELECT x FROM c);
SELECT * FROM a WHERE k NOT IN (SELECT NULL);
SELECT * FROM c WHERE k NOT IN (SELECT b.k FROM c x LEFT JOIN b ON x.k = b.k);
SELECT * FROM c WHERE k NOT IN (SELECT max(k) FROM c WHERE k > 100);
SELECT * FROM a WHERE k IN (SELECT k FROM b ORDER BY k LIMIT 2);
SELECT * FROM a WHERE k IN (SELECT k FROM b UNION SELECT k FROM c);
SELECT name FROM emp WHERE id IN (SELECT emp_id FROM sales GROUP BY 1 HAVING sum(qty) > 20);
SELECT name FROM emp WHERE dept_id IN (SELECT dept_id FROM dept WHERE parent_id IN (SELECT dept_id FROM dept WHERE region = 'North'));
SELECT * FROM a WHERE (k, v) IN (SELECT k, w FROM b);
SELECT id FROM emp WHERE (dept_id, salary) IN (SELECT dept_id, max(salary) FROM emp GROUP BY 1);
SELECT * FROM c WHERE (k, k + 1) NOT IN (SELECT id, id + 1 FROM emp WHERE id > 2);

-- EXISTS
SELECT * FROM a WHERE EXISTS (SELECT * FROM b);
SELECT * FROM a WHERE NOT EXISTS (SELECT * FROM b WHERE k > 100);
SELECT EXISTS (SELECT 1 FROM vacant) AS a, EXISTS (SELECT count(*) FROM vacant) AS b, EXISTS (SELECT 1 FROM b LIMIT 0) AS c, EXISTS (SELECT 1 FROM c OFFSET 4) AS d, EXISTS (SELECT NULL) AS e;

-- ANY and ALL
SELECT k, k > ANY (SELECT k FROM c) AS a, k >= ALL (SELECT k FROM c) AS b, k < SOME (SELECT k FROM b) AS c, k <= ALL (SELECT k FROM b) AS d FROM a;
SELECT k, k = ANY (SELECT k FROM b) AS a, k <> ALL (SELECT k FROM c) AS b, k <> ANY (SELECT k FROM c) AS c, k = ALL (SELECT k FROM b WHERE k = 2) AS d FROM a;
SELECT k, k > ANY (SELECT k FROM vacant) AS a, k > ALL (SELECT k FROM vacant) AS b FROM a;
SELECT id FROM emp WHERE salary > ALL (SELECT salary FROM emp WHERE dept_id = 30);
SELECT id FROM emp WHERE NOT name < ANY (SELECT title FROM dept);
SELECT dept_id FROM emp GROUP BY 1 HAVING count(*) >= ALL (SELECT count(*) FROM emp GROUP BY dept_id);
