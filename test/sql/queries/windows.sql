-- Ranks
SELECT id, row_number() OVER (ORDER BY salary DESC, id) AS n FROM emp;
SELECT id, rank() OVER (PARTITION BY dept_id ORDER BY salary) AS r, dense_rank() OVER (ORDER BY salary DESC NULLS FIRST) AS d FROM emp;
SELECT id, percent_rank() OVER (ORDER BY rating) AS p, cume_dist() OVER (ORDER BY rating) AS c, ntile(5) OVER (ORDER BY id) AS t FROM emp;
SELECT row_number() OVER () AS n, rank() OVER () AS r FROM emp;
SELECT k, row_number() OVER (ORDER BY k) AS n FROM vacant;
SELECT row_number() OVER () AS n, sum(2) OVER () AS total;

-- Other rows
SELECT id, lag(salary) OVER (ORDER BY id) AS a, lead(name, 2) OVER (ORDER BY id) AS b, lag(salary, 1, 0) OVER (PARTITION BY dept_id ORDER BY id) AS c FROM emp;
SELECT sale_id, price - lag(price) OVER (PARTITION BY product ORDER BY sold_at) AS change FROM sales;
SELECT id, first_value(name) OVER w AS a, last_value(name) OVER w AS b, nth_value(name, 2) OVER w AS c FROM emp WINDOW w AS (PARTITION BY dept_id ORDER BY id);
SELECT id, last_value(salary) OVER (PARTITION BY dept_id ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING) AS last FROM emp;

-- Aggregates
SELECT id, salary / sum(salary) OVER (PARTITION BY dept_id) AS share, count(*) OVER () AS n, max(name) OVER (PARTITION BY active, dept_id % 20) AS top FROM emp;
SELECT id, sum(salary) OVER (ORDER BY hired) AS with_peers, avg(bonus) OVER (ORDER BY id) AS mean FROM emp;
SELECT id, count(*) FILTER (WHERE active) OVER (ORDER BY id) AS n, count(DISTINCT salary) OVER (PARTITION BY dept_id) AS kinds FROM emp;
SELECT id, median(salary) OVER (PARTITION BY dept_id) AS mid, stddev(salary) OVER () AS spread FROM emp;

-- Frames
SELECT sale_id, avg(price) OVER (ORDER BY sale_id ROWS BETWEEN 6 PRECEDING AND CURRENT ROW) AS moving FROM sales;
SELECT id, sum(salary) OVER (ORDER BY id ROWS 1 PRECEDING) AS a, min(salary) OVER (ORDER BY id ROWS BETWEEN 1 FOLLOWING AND 3 FOLLOWING) AS b, count(*) OVER (ORDER BY id ROWS BETWEEN 3 PRECEDING AND 2 PRECEDING) AS c FROM emp;
SELECT id, sum(salary) OVER (ORDER BY id ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) AS a, sum(salary) OVER (ORDER BY id ROWS CURRENT ROW) AS b FROM emp;
SELECT id, count(*) OVER (ORDER BY salary RANGE BETWEEN 150 PRECEDING AND 50 FOLLOWING) AS a, count(*) OVER (ORDER BY salary DESC RANGE 200 PRECEDING) AS b FROM emp;
SELECT sale_id, count(*) OVER (ORDER BY price RANGE BETWEEN 1.25 PRECEDING AND 0.5 FOLLOWING) AS n FROM sales;
SELECT sale_id, sum(qty) OVER (ORDER BY sold_at RANGE BETWEEN INTERVAL 7 DAYS PRECEDING AND CURRENT ROW) AS week FROM sales;
SELECT id, count(*) OVER (ORDER BY hired RANGE BETWEEN INTERVAL '400 days' PRECEDING AND INTERVAL '400 days' FOLLOWING) AS n FROM emp;
SELECT id, sum(id) OVER (ORDER BY salary, active RANGE BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) AS rest FROM emp;

-- Named windows
SELECT id, sum(salary) OVER (W ORDER BY id) AS running, sum(salary) OVER w AS total FROM emp WINDOW w AS (PARTITION BY dept_id);
-- same as: SELECT id, sum(salary) OVER (o ROWS 1 PRECEDING), rank() OVER o FROM emp WINDOW o AS (PARTITION BY dept_id ORDER BY id)
SELECT id, sum(salary) OVER (o ROWS 1 PRECEDING) AS pair, rank() OVER o AS r FROM emp WINDOW p AS (PARTITION BY dept_id), o AS (p ORDER BY id);
SELECT id, sum(salary) OVER "Last Two" AS pair FROM emp WINDOW "Last Two" AS (ORDER BY id ROWS 1 PRECEDING);

-- Over groups
SELECT product, sum(price) AS total, sum(price) / sum(sum(price)) OVER () AS share, rank() OVER (ORDER BY count(*) DESC) AS r FROM sales GROUP BY product;
SELECT date_trunc('month', sold_at) AS month, sum(sum(qty)) OVER (ORDER BY date_trunc('month', sold_at)) AS running FROM sales GROUP BY 1 ORDER BY 1;
SELECT month(sold_at) AS m, count(*) AS n, n - lag(n) OVER (ORDER BY m) AS change FROM sales GROUP BY m;
SELECT dept_id, count(*) OVER () AS groups FROM emp GROUP BY dept_id HAVING count(*) > 1;
SELECT sum(count(*)) OVER () AS n FROM emp;
SELECT dept_id, rank() OVER w AS r FROM emp GROUP BY dept_id WINDOW w AS (ORDER BY sum(salary));

-- With other clauses
SELECT * FROM (SELECT id, dept_id, row_number() OVER (PARTITION BY dept_id ORDER BY salary DESC, id) AS n FROM emp) WHERE n <= 2 AND dept_id > 10 AND id > 4;
SELECT id FROM emp ORDER BY rank() OVER (PARTITION BY dept_id ORDER BY id), id LIMIT 7;
SELECT id, count(*) OVER () AS n FROM emp WHERE active ORDER BY id LIMIT 2;
SELECT DISTINCT dept_id, sum(salary) OVER (PARTITION BY dept_id) AS total FROM emp;
SELECT DISTINCT rank() OVER (ORDER BY salary) AS r FROM emp ORDER BY rank() OVER (ORDER BY salary);
SELECT min(id) AS first, count(*) AS length FROM (SELECT id, id - row_number() OVER (ORDER BY id) AS island FROM emp WHERE active) GROUP BY island;
SELECT id, sum(starts) OVER (ORDER BY id) AS run FROM (SELECT id, (dept_id IS DISTINCT FROM lag(dept_id) OVER (ORDER BY id))::INT AS starts FROM emp);
SELECT e.id, sum(budget) OVER (PARTITION BY region ORDER BY e.id) AS running FROM emp e LEFT JOIN dept USING (dept_id);
SELECT id, rank() OVER (ORDER BY salary) IN (SELECT k FROM c) AS listed FROM emp;

-- QUALIFY
SELECT id FROM emp QUALIFY row_number() OVER (PARTITION BY dept_id ORDER BY salary DESC, id) = 1;
SELECT id, rank() OVER (ORDER BY salary) AS r FROM emp WHERE active QUALIFY r <= 3 OR id = 1 ORDER BY id LIMIT 3;
SELECT product, emp_id, sum(price) AS total FROM sales GROUP BY 1, 2 HAVING count(*) > 1 QUALIFY rank() OVER (PARTITION BY product ORDER BY total DESC) = 1;
SELECT id, count(*) OVER () AS n FROM emp e WINDOW w AS (ORDER BY id) QUALIFY lag(dept_id) OVER w = dept_id;
SELECT DISTINCT dept_id FROM emp QUALIFY count(*) OVER (PARTITION BY dept_id) IN (SELECT k FROM c);
SELECT * FROM (SELECT * FROM a QUALIFY rank() OVER (ORDER BY k) > 2) t JOIN c USING (k) QUALIFY rank() OVER (ORDER BY v) = 1;
SELECT k FROM a QUALIFY rank() OVER (ORDER BY k) = 1 UNION ALL SELECT k FROM b QUALIFY rank() OVER (ORDER BY k DESC) = 1;
SELECT product FROM sales GROUP BY product QUALIFY rank() OVER (ORDER BY sum(price)) <= 2;
SELECT id, max(salary) OVER (PARTITION BY dept_id) AS salary FROM emp QUALIFY salary > 600;

-- error: Syntax error
SELECT id FROM emp QUALIFY rank() OVER (ORDER BY id) = 1, 2;
-- error: cannot be used in WHERE
SELECT id FROM emp WHERE row_number() OVER () = 1;
-- error: inside another
SELECT sum(rank() OVER (ORDER BY id)) OVER () FROM emp;
-- error: no window called "w"
SELECT rank() OVER w FROM emp;
-- error: needs an OVER
SELECT rank() FROM emp;
-- refused: A RANGE of months
SELECT sum(qty) OVER (ORDER BY sold_at RANGE INTERVAL 1 MONTH PRECEDING) FROM sales;
-- refused: over a running or moving frame
SELECT count(DISTINCT salary) OVER (ORDER BY id) FROM emp;
-- refused: A GROUPS frame
SELECT sum(id) OVER (ORDER BY salary GROUPS 1 PRECEDING) FROM emp;
-- refused: EXCLUDE in a frame
SELECT sum(id) OVER (ORDER BY id ROWS 2 PRECEDING EXCLUDE CURRENT ROW) FROM emp;
-- refused: IGNORE NULLS
SELECT last_value(bonus IGNORE NULLS) OVER (ORDER BY id) FROM emp;
