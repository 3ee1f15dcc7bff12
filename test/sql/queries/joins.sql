SELECT e.name, d.title FROM emp e JOIN dept d ON e.dept_id = d.dept_id;
SELECT e.name, d.title FROM emp e LEFT JOIN dept d ON e.dept_id = d.dept_id;
SELECT e.name, d.title FROM emp e RIGHT OUTER JOIN dept d ON e.dept_id = d.dept_id;
SELECT e.name, d.title FROM emp e FULL JOIN dept d ON e.dept_id = d.dept_id;
SELECT * FROM a CROSS JOIN c;
SELECT * FROM a, b, c WHERE a.k = b.k AND b.k = c.k;
SELECT * FROM a, c, b WHERE a.k = b.k AND b.k + 2 = c.k;
SELECT e.name, boss.name AS boss, top.name AS top FROM emp e LEFT JOIN emp boss ON e.boss_id = boss.id LEFT JOIN emp top ON boss.boss_id = top.id;
SELECT region, product, sum(qty * price) AS revenue FROM sales JOIN emp ON emp_id = id JOIN dept USING (dept_id) GROUP BY ALL;
SELECT * FROM a JOIN b ON a.k = b.k AND a.v = b.w;
SELECT * FROM a JOIN c ON a.k = c.x;
SELECT * FROM a JOIN b ON a.k + 1 = b.k * 2;
SELECT * FROM a JOIN b ON a.k IS NOT DISTINCT FROM b.k;
SELECT * FROM a FULL JOIN b ON a.k IS NOT DISTINCT FROM b.k AND a.v IS NOT DISTINCT FROM b.w;

-- A condition in ON is not one in WHERE.
SELECT * FROM a LEFT JOIN b ON a.k = b.k AND b.w = 'q';
SELECT * FROM a LEFT JOIN b ON a.k = b.k AND a.v = 'q';
SELECT * FROM a LEFT JOIN b ON a.k = b.k WHERE b.w = 'q';
SELECT * FROM a LEFT JOIN b ON a.k = b.k WHERE b.k IS NULL;
SELECT * FROM a LEFT JOIN b ON a.k = b.k WHERE b.w IS NULL;
SELECT * FROM a LEFT JOIN b ON a.k IS NOT DISTINCT FROM b.k WHERE b.k IS NULL;
SELECT * FROM a LEFT JOIN b ON a.k = b.k WHERE coalesce(b.w, 'q') = 'q';
SELECT * FROM a LEFT JOIN b ON a.k = b.k WHERE b.w = 'u' OR a.v = 'p';
SELECT * FROM a RIGHT JOIN b ON a.k = b.k AND b.w = 'q' AND a.v = 't';
SELECT * FROM a FULL JOIN b ON a.k = b.k AND a.v <> b.w;
SELECT * FROM a FULL JOIN b ON a.k = b.k WHERE a.v > 'p';
SELECT * FROM a LEFT JOIN (SELECT k, 1 AS one, coalesce(w, '?') AS w FROM b) t ON a.k = t.k;
SELECT * FROM a LEFT JOIN (SELECT k, 1 AS one FROM b) t ON a.k = t.k WHERE one IS NULL;

-- Without equality
SELECT * FROM a JOIN b ON a.k < b.k;
SELECT * FROM a LEFT JOIN b ON a.k > b.k + 1;
SELECT * FROM a RIGHT JOIN b ON a.k > b.k + 1;
SELECT * FROM a FULL JOIN b ON a.k > b.k + 2;
SELECT * FROM a JOIN b ON a.k = b.k OR a.v = b.w;
SELECT * FROM a, b WHERE (a.k = b.k AND a.v = 'q') OR (a.k = b.k AND b.w = 'p');
SELECT e.id, band FROM emp e LEFT JOIN (VALUES ('low', 0, 400), ('high', 401, 800)) AS t(band, lo, hi) ON salary BETWEEN lo AND hi;
SELECT * FROM a LEFT JOIN b ON false;
SELECT * FROM a LEFT JOIN c ON true;
SELECT * FROM a FULL JOIN c ON 1 = 0;
SELECT * FROM a JOIN b ON NULL;

-- Empty sides
SELECT * FROM a LEFT JOIN vacant n ON a.k = n.k;
SELECT * FROM vacant n RIGHT JOIN a ON a.k = n.k;
SELECT * FROM vacant n FULL JOIN a ON a.k = n.k;
SELECT count(*) AS n FROM a, vacant;

-- USING and NATURAL
SELECT * FROM a JOIN b USING (k);
SELECT * FROM emp LEFT JOIN dept USING (DEPT_ID);
SELECT * FROM a RIGHT JOIN b USING (k);
SELECT k, a.k AS ak, b.k AS bk FROM a FULL JOIN b USING (k);
SELECT * FROM a FULL JOIN b USING (k) FULL JOIN c USING (k);
SELECT * FROM a JOIN b USING (k) LEFT JOIN c USING (k) WHERE k > 0;
SELECT b.*, a.* FROM a LEFT JOIN b USING (k);
SELECT k, count(*) AS n FROM a FULL JOIN b USING (k) GROUP BY k ORDER BY k;
SELECT *, count(*) AS n FROM a FULL JOIN b USING (k) GROUP BY ALL;
SELECT * FROM a JOIN b AS t(k, v) USING (v, k);
SELECT * FROM emp NATURAL JOIN dept;
SELECT * FROM a NATURAL LEFT JOIN b AS t(k, v);
SELECT * FROM a NATURAL FULL JOIN c;

-- Nesting
SELECT * FROM a LEFT JOIN (b JOIN c ON b.k = c.k) ON a.k = b.k;
SELECT * FROM a LEFT JOIN b ON a.k = b.k JOIN c ON b.k = c.k;
SELECT * FROM a LEFT JOIN b ON a.k = b.k RIGHT JOIN c ON b.k = c.k;
SELECT * FROM a JOIN b JOIN c ON b.k = c.k ON a.k = b.k;
SELECT * FROM a, b RIGHT JOIN c ON b.k = c.k WHERE a.k = 1;
SELECT * FROM a, b JOIN c USING (k) WHERE a.k = b.k;
-- refused: An alias for a join
SELECT j.v, j.w, j.k FROM (a JOIN b USING (k)) AS j;

-- SEMI and ANTI
SELECT * FROM a SEMI JOIN b ON a.k = b.k;
SELECT * FROM a ANTI JOIN b ON a.k = b.k;
SELECT * FROM a SEMI JOIN b USING (k);
SELECT k, v FROM a ANTI JOIN b USING (k) WHERE k > 1;
SELECT * FROM a x ANTI JOIN b y ON x.k < y.k;
SELECT * FROM a ANTI JOIN (SELECT k FROM b WHERE w = 'q') t ON a.k = t.k AND a.v = 'q';
SELECT * FROM a SEMI JOIN (b JOIN c ON b.k = c.k) ON a.k = b.k;
SELECT * FROM a SEMI JOIN (VALUES (1), (2)) t(k) ON a.k = t.k JOIN c ON c.k = a.k;
SELECT * FROM a SEMI JOIN b ON a.k = b.k, c;
SELECT * FROM a SEMI JOIN (WITH t AS (SELECT b.k FROM b JOIN c ON b.k = c.k) SELECT k FROM t) u ON a.k = u.k;
SELECT * FROM a JOIN (WITH t AS (SELECT k FROM b ANTI JOIN c USING (k)) SELECT k FROM t) u ON a.k = u.k;
SELECT * FROM a NATURAL SEMI JOIN b;
SELECT * FROM a NATURAL ANTI JOIN b;

-- LATERAL
SELECT d.title, t.* FROM dept d, LATERAL (SELECT name FROM emp WHERE emp.dept_id = d.dept_id) t;
SELECT d.title, t.* FROM dept d CROSS JOIN LATERAL (SELECT count(*) AS n, max(salary) AS top FROM emp e WHERE e.dept_id = d.dept_id) t;
SELECT d.title, t.* FROM dept d LEFT JOIN LATERAL (SELECT id FROM emp e WHERE e.dept_id = d.dept_id ORDER BY salary DESC, id LIMIT 2) t ON true;
SELECT id, yearly, taxed FROM emp, LATERAL (SELECT salary * 12 AS yearly) y, LATERAL (SELECT yearly * 0.3 AS taxed) z;
SELECT a.k, t.* FROM a JOIN LATERAL (SELECT b.k + a.k AS total FROM b WHERE b.k > a.k) t ON total > 4;
SELECT a.k, t.* FROM a, (SELECT a.k AS n UNION ALL SELECT k FROM c WHERE c.k < a.k) t;
SELECT id, t.* FROM emp, LATERAL (VALUES ('salary', salary), ('bonus', bonus)) AS t(kind, amount);
SELECT a.k, b.w, t.n FROM a, b JOIN LATERAL (SELECT a.k + b.k AS n) t ON true;

-- Subqueries in ON
SELECT e.id, d.title FROM emp e JOIN dept d ON e.dept_id = d.dept_id AND e.salary = (SELECT max(salary) FROM emp x WHERE x.dept_id = d.dept_id);
SELECT * FROM a JOIN b ON a.k = b.k AND EXISTS (SELECT 1 FROM c WHERE c.k = a.k + b.k);
SELECT * FROM a LEFT JOIN b ON a.k = b.k AND b.k IN (SELECT k FROM c);
SELECT * FROM a LEFT JOIN b ON b.k = (SELECT min(k) FROM c WHERE c.k > a.k);
SELECT * FROM a RIGHT JOIN b ON a.k = b.k AND a.k > (SELECT min(k) FROM c);
-- same as: SELECT e.id, s.sale_id FROM emp e LEFT JOIN (SELECT emp_id, max(sale_id) AS sale_id FROM sales GROUP BY 1) s ON s.emp_id = e.id
SELECT e.id, s.sale_id FROM emp e LEFT JOIN sales s ON s.emp_id = e.id AND s.sale_id = (SELECT max(sale_id) FROM sales x WHERE x.emp_id = e.id);
-- same as: SELECT * FROM a LEFT JOIN b ON b.k IN (2, 4, 6, 1) AND b.k > a.k
SELECT * FROM a LEFT JOIN b ON b.k IN (SELECT k FROM c) AND b.k > a.k;
-- refused: A subquery in the ON of an outer join that uses both of its sides
SELECT * FROM a LEFT JOIN b ON EXISTS (SELECT 1 FROM c WHERE c.k = a.k + b.k);

-- error: ambiguous
SELECT k FROM a, b;
-- error: "w"
SELECT * FROM a JOIN b USING (w);
-- error: "b.w"
SELECT b.w FROM a SEMI JOIN b ON a.k = b.k;
-- refused: ASOF JOIN
SELECT * FROM a ASOF JOIN b ON a.k >= b.k;
-- refused: RIGHT SEMI
SELECT * FROM a RIGHT SEMI JOIN b ON a.k = b.k;
