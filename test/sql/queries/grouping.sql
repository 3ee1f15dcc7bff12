SELECT count(*) AS n, count(salary) AS paid, sum(salary) AS total, avg(salary) AS mean, min(hired) AS first, max(name) AS last FROM emp;
SELECT dept_id, count(*), sum(bonus), avg(rating) FROM emp GROUP BY dept_id;
SELECT dept_id, active, count(1) AS n FROM emp GROUP BY active, dept_id;
SELECT count(*) AS n FROM emp GROUP BY dept_id;
SELECT dept_id FROM emp GROUP BY dept_id, dept_id;
SELECT e.dept_id, max(Salary) AS top FROM emp e GROUP BY DEPT_ID;
SELECT dept_id, sum(salary) / count(*) + dept_id AS mixed, max(salary) - min(salary) AS spread FROM emp GROUP BY dept_id;
SELECT count() AS n, count(NULL) AS none, sum(1) AS ones, min('x') AS x, max(NULL) AS nil FROM emp;
SELECT count(*) AS n, sum(k) AS total, max(v) AS top FROM vacant;
SELECT k, count(*) AS n FROM vacant GROUP BY k;
SELECT count(*) AS n FROM emp GROUP BY ();
SELECT * FROM a GROUP BY k, v;

-- By an expression, an ordinal, an alias or ALL
SELECT salary // 250 AS band, count(*) AS n FROM emp GROUP BY salary // 250;
SELECT (salary // 250) * 250 AS floor, count(*) AS n FROM emp e GROUP BY e.salary // 250;
SELECT year(sold_at) AS y, month(sold_at) AS m, sum(price) AS total FROM sales GROUP BY 1, 2 ORDER BY 1, 2;
SELECT date_trunc('month', sold_at) AS month, count(*) AS n FROM sales GROUP BY month ORDER BY month;
SELECT CASE WHEN qty > 3 THEN 'many' ELSE 'few' END AS size, avg(price) AS mean FROM sales GROUP BY CASE WHEN qty > 3 THEN 'many' ELSE 'few' END;
SELECT upper(product) AS product, count(*) AS n FROM sales GROUP BY product;
SELECT id % 2 AS id, count(*) AS n FROM emp GROUP BY id;
SELECT id % 2 AS id, count(*) AS n FROM emp GROUP BY 1 ORDER BY id;
SELECT dept_id + id AS total FROM emp GROUP BY dept_id, id;
SELECT hired + INTERVAL 1 DAY AS next, count(*) AS n FROM emp GROUP BY hired + INTERVAL 1 DAY;
SELECT salary > 400 AND active AS good, count(*) AS n FROM emp GROUP BY salary > 400 AND active HAVING salary > 400 AND active;
SELECT sum(salary // 250) AS total FROM emp GROUP BY salary // 250;
SELECT 'all' AS label, count(*) AS n FROM emp GROUP BY 1;
SELECT 'all' AS label, count(*) AS n FROM vacant GROUP BY label;
SELECT NULL AS nil, dept_id, count(*) AS n FROM emp GROUP BY 1, 2;
SELECT product, qty > 2 AS many, 7 AS seven, sum(price) AS total FROM sales GROUP BY ALL;
SELECT count(*) AS n FROM sales GROUP BY ALL;
SELECT dept_id, sum(salary) AS total, total * 2 AS twice, twice + 1 AS more FROM emp GROUP BY ALL;
SELECT count(*) AS n, (SELECT max(k) FROM a) AS top FROM vacant GROUP BY ALL;
-- same as: SELECT region, count(*) FROM emp LEFT JOIN dept USING (dept_id) GROUP BY 1
SELECT (SELECT region FROM dept d WHERE d.dept_id = e.dept_id) AS region, count(*) AS n FROM emp e GROUP BY ALL;
SELECT product FROM sales GROUP BY ALL ORDER BY ALL;
SELECT dept_id, sum(salary) AS total, total * 2 AS twice FROM emp GROUP BY dept_id;
SELECT dept_id, count(*) AS n FROM emp GROUP BY (dept_id, active);

-- HAVING
SELECT dept_id, count(*) AS n FROM emp GROUP BY dept_id HAVING count(*) > 1;
SELECT dept_id FROM emp GROUP BY dept_id HAVING sum(salary) > 700 AND dept_id IS NOT NULL;
SELECT dept_id, count(*) AS n FROM emp GROUP BY 1 HAVING n > 1 OR dept_id = 40;
SELECT dept_id, sum(salary) AS salary FROM emp GROUP BY 1 HAVING salary > 700;
SELECT dept_id, sum(salary) AS salary FROM emp GROUP BY 1 HAVING sum(salary) > 700 ORDER BY sum(salary), 1;
SELECT salary // 250 AS band FROM emp GROUP BY band HAVING band > 1;
SELECT sum(salary) AS total FROM emp HAVING count(*) > 100;
SELECT 1 AS one FROM emp HAVING count(*) > 1;
SELECT count(*) AS n FROM emp HAVING false;

-- DISTINCT and FILTER in an aggregate
SELECT count(DISTINCT product) AS a, count(DISTINCT qty) AS b, sum(DISTINCT qty) AS c, avg(DISTINCT price) AS d FROM sales;
SELECT product, count(DISTINCT emp_id) AS sellers, count(*) AS n FROM sales GROUP BY product;
-- refused: A row value
SELECT count(DISTINCT (k, v)) AS pairs FROM a;
SELECT product, count(*) FILTER (WHERE qty > 3) AS many, sum(price) FILTER (WHERE qty < 0) AS refunds, count(DISTINCT emp_id) FILTER (WHERE price > 25) AS sellers FROM sales GROUP BY 1;
SELECT min(name) FILTER (WHERE active) AS a, avg(salary) FILTER (WHERE false) AS b, count(*) FILTER (WHERE NULL) AS c FROM emp;
SELECT count(*) FILTER (salary > 400) AS n FROM emp;
SELECT sum(CASE WHEN active THEN 1 ELSE 0 END) AS n, 100.0 * count(bonus) / count(*) AS percent FROM emp;
SELECT product, median(qty) AS mid, stddev(price) AS spread, percentile_cont(0.25) WITHIN GROUP (ORDER BY qty) AS low FROM sales GROUP BY 1;

-- Aggregates of aggregates
SELECT avg(total) AS mean, max(n) AS most FROM (SELECT emp_id, sum(price) AS total, count(*) AS n FROM sales GROUP BY 1);
SELECT n, count(*) AS sellers FROM (SELECT count(*) AS n FROM sales GROUP BY emp_id) GROUP BY n ORDER BY n;
SELECT * FROM (SELECT dept_id, count(*) AS n FROM emp GROUP BY 1) WHERE dept_id > 10 AND n > 1;

-- ROLLUP, CUBE and GROUPING SETS
SELECT dept_id, active, sum(salary) AS total FROM emp GROUP BY ROLLUP (dept_id, active);
SELECT dept_id, active, count(*) AS n, grouping(dept_id) AS d, grouping(dept_id, active) AS level FROM emp GROUP BY CUBE (dept_id, active);
SELECT product, qty, count(DISTINCT emp_id) AS n, sum(qty) AS total FROM sales GROUP BY GROUPING SETS ((product, qty), qty, ());
SELECT dept_id, boss_id, active, count(*) AS n FROM emp GROUP BY dept_id, ROLLUP ((boss_id, active));
SELECT dept_id, active, count(*) AS n FROM emp GROUP BY GROUPING SETS (ROLLUP (dept_id), CUBE (active), dept_id);
SELECT year(sold_at) AS y, product, sum(price) AS total FROM sales GROUP BY ROLLUP (y, 2) ORDER BY grouping(product), y, product, total;
SELECT CASE WHEN grouping(product) = 1 THEN 'Total' ELSE coalesce(product, '?') END AS label, avg(price) AS mean FROM sales GROUP BY ROLLUP (product);
SELECT product, count(*) AS n FROM sales GROUP BY ROLLUP (product) HAVING product IS NULL;
SELECT product, count(*) AS n FROM sales GROUP BY ROLLUP (product) HAVING grouping(product) = 0;
SELECT product, rank() OVER (PARTITION BY grouping(product) ORDER BY sum(price)) AS place FROM sales GROUP BY ROLLUP (product);
SELECT k, count(*) AS n FROM vacant GROUP BY ROLLUP (k);
SELECT k, v FROM a GROUP BY CUBE (k, v);
SELECT 'x' AS label, count(*) AS n FROM a GROUP BY ROLLUP (label);
SELECT k, grouping(k) AS g FROM a GROUP BY k;
SELECT k, (SELECT max(n) FROM (SELECT count(*) AS n FROM b WHERE b.k = a.k GROUP BY ROLLUP (w))) AS most FROM a;
SELECT k, grouping_id(k) AS level FROM a GROUP BY ROLLUP (k);
SELECT dept_id, dept_id + 1 AS next, count(*) AS n FROM emp GROUP BY GROUPING SETS (dept_id, dept_id + 1);
SELECT (SELECT title FROM dept d WHERE d.dept_id = e.dept_id) AS title, count(*) AS n FROM emp e GROUP BY ROLLUP (dept_id, active);
-- The empty set has a row even without input, which DuckDB loses in a correlated subquery.
-- same as: SELECT k, (SELECT count(*) FROM b WHERE b.k = a.k) FROM a
SELECT k, (SELECT count(*) FROM b WHERE b.k = a.k GROUP BY ROLLUP (w) HAVING grouping(w) = 1) AS n FROM a;
-- refused: more than 256 grouping sets
SELECT count(*) FROM emp GROUP BY CUBE (id, name, dept_id, boss_id, salary, bonus, rating, hired, active);
-- error: GROUPING
SELECT grouping(v) FROM a GROUP BY ROLLUP (k);

-- error: must be in GROUP BY
SELECT name, count(*) FROM emp GROUP BY dept_id;
-- error: must be in GROUP BY
SELECT * FROM emp GROUP BY id;
-- error: must be in GROUP BY
SELECT dept_id FROM emp GROUP BY dept_id ORDER BY salary;
-- error: no column number 3
SELECT dept_id, count(*) FROM emp GROUP BY 3;
-- error: cannot be used in GROUP BY
SELECT count(*) FROM emp GROUP BY 1;
-- error: another aggregate
SELECT max(count(*)) FROM emp GROUP BY dept_id;
