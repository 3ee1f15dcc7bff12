-- CASE
SELECT id, CASE WHEN salary >= 700 THEN 'high' WHEN salary >= 400 THEN 'mid' ELSE 'low' END AS band FROM emp;
SELECT id, CASE dept_id WHEN 10 THEN 'ten' WHEN NULL THEN 'never' WHEN 20 THEN 'twenty' END AS d FROM emp;
SELECT id, CASE WHEN active THEN salary WHEN NOT active THEN bonus ELSE rating END AS mixed FROM emp;
SELECT id, CASE WHEN id > 6 THEN CASE WHEN active THEN 1 ELSE 2 END ELSE NULL END AS inner_case FROM emp;
SELECT CASE WHEN id > 100 THEN NULL END AS never FROM emp;
SELECT id, CASE WHEN id > 100 THEN CAST(name AS INTEGER) ELSE 0 END AS guarded FROM emp;
SELECT id, coalesce(bonus, salary, 0) AS pay, nullif(salary, 500) AS other, greatest(id, boss_id) AS g, least(id, boss_id) AS l FROM emp;
SELECT id, if(active, 'y', 'n') AS flag, ifnull(boss_id, -1) AS boss FROM emp;

-- Arithmetic
SELECT id, salary / 7 AS ratio, salary // 7 AS whole, salary % 7 AS rest, -salary AS negated FROM emp;
SELECT 2 + 3 * 4 AS a, (2 + 3) * 4 AS b, 2 ** 3 AS c, 7 - -2 AS d, -7 // 2 AS e, -7 % 3 AS f, 1_000 AS g;
SELECT sale_id, qty * price AS amount, price * (1 - 0.15) AS net, price / qty AS each FROM sales;
SELECT id, salary % 0 AS rest, salary // 0 AS whole FROM emp;
SELECT name || ' #' || id AS label, name || NULL AS gone FROM emp;
SELECT 'it''s' AS a, $$dollar 'quoted'$$ AS b, E'tab\there' AS c, '' AS d, '#1' AS e, '--' AS f;

-- Casts
SELECT CAST(salary AS DOUBLE) AS a, salary::VARCHAR AS b, rating::INTEGER AS c, bonus::BIGINT AS d, active::INT AS e FROM emp;
SELECT CAST(rating AS DECIMAL(5, 1)) AS a, bonus::NUMERIC(10, 1) AS b, id::DECIMAL AS c, id::BOOLEAN AS d FROM emp;
SELECT CAST(id AS DOUBLE PRECISION) AS a, CAST(id AS SMALLINT) AS b, CAST(name AS CHARACTER VARYING) AS c, id::TEXT AS d, id::FLOAT AS e FROM emp;
SELECT hired::TIMESTAMP AS a, hired::VARCHAR AS b FROM emp;
SELECT sold_at::DATE AS day, CAST(sold_at AS VARCHAR) AS text, sold_at::TIME AS time FROM sales;
SELECT '12'::INT + 1 AS a, '1.50'::DECIMAL(4, 2) AS b, 'true'::BOOLEAN AS c, DATE '2020-02-29' AS d, TIMESTAMP '2020-02-29 01:02:03' AS e, NULL::DATE AS f;
SELECT TRY_CAST(name AS INTEGER) AS a, TRY_CAST(id::VARCHAR AS INTEGER) AS b, TRY_CAST(salary AS TINYINT) AS c FROM emp;
-- error: Ada
SELECT CAST(name AS INTEGER) FROM emp WHERE id = 1;

-- Intervals
SELECT id, hired + INTERVAL '1' YEAR AS a, hired - INTERVAL 1 MONTH AS b, hired + INTERVAL '2 weeks' AS c, hired + INTERVAL 1 DECADE AS d FROM emp;
SELECT id, INTERVAL 3 DAYS + hired AS a, hired + INTERVAL '1 year 2 months 3 days' AS b, hired + '36 hours'::INTERVAL AS c FROM emp;
SELECT id, hired + INTERVAL (id) DAY AS a, hired - id * INTERVAL '1 month' AS b, hired + (id || ' days')::INTERVAL AS c FROM emp;
SELECT id, hired + 30 AS later, hired - DATE '2015-01-01' AS days FROM emp;
SELECT sale_id FROM sales WHERE sold_at >= DATE '2024-01-01' AND sold_at < DATE '2024-01-01' + INTERVAL '1' MONTH;
SELECT sale_id FROM sales WHERE sold_at BETWEEN '2023-12-01' AND TIMESTAMP '2024-01-01 00:00:00' - INTERVAL 90 MINUTE;
SELECT sale_id FROM sales WHERE sold_at - TIMESTAMP '2023-12-01 00:00:00' > INTERVAL '60 days';
SELECT s.sale_id, t.sale_id AS next FROM sales s JOIN sales t ON t.sold_at > s.sold_at AND INTERVAL 2 DAY >= t.sold_at - s.sold_at;
SELECT sale_id, extract(epoch FROM sold_at - TIMESTAMP '2023-12-01 00:00:00') AS seconds FROM sales;
SELECT extract(year FROM hired) AS y, date_trunc('month', hired) AS m FROM emp;
SELECT id FROM emp WHERE hired < current_date - INTERVAL 1 DAY AND hired < now();
SELECT id, hired + CASE WHEN active THEN INTERVAL 1 DAY ELSE INTERVAL 1 MONTH END AS a, hired + NULL::INTERVAL AS b FROM emp;
SELECT time_bucket(INTERVAL 2 WEEKS, sold_at) AS fortnight, count(*) AS n FROM sales GROUP BY 1;
SELECT product, epoch(max(sold_at) - min(sold_at)) AS span FROM sales GROUP BY 1 HAVING max(sold_at) - min(sold_at) > INTERVAL 100 DAY;
SELECT sale_id FROM (SELECT sale_id, sold_at - lag(sold_at) OVER (PARTITION BY product ORDER BY sold_at) AS gap FROM sales) WHERE gap > INTERVAL 7 DAY;
SELECT id, hired + span AS later FROM emp, (VALUES (INTERVAL 1 DAY), (INTERVAL 1 YEAR)) AS t(span);
-- same as: SELECT {'months': 14, 'days': 3, 'micros': 0}
SELECT INTERVAL '1 year 2 months 3 days' AS span;
SELECT sale_id FROM sales ORDER BY sold_at - TIMESTAMP '2024-01-01' DESC LIMIT 3;
SELECT id, rank() OVER (ORDER BY TIMESTAMP '2024-01-01' - hired) AS seniority FROM emp;
SELECT sale_id FROM sales WHERE sold_at - TIMESTAMP '2023-12-01' BETWEEN INTERVAL 1 DAY AND INTERVAL 1 MONTH;
SELECT sale_id FROM sales WHERE sold_at - TIMESTAMP '2023-12-01' > (SELECT avg(sold_at - TIMESTAMP '2023-12-01') FROM sales);
SELECT sale_id FROM sales s WHERE EXISTS (FROM sales t WHERE t.product = s.product AND t.sold_at - s.sold_at > INTERVAL 100 DAY);
-- refused: GROUP BY with an interval
SELECT count(*) FROM sales GROUP BY sold_at - date_trunc('day', sold_at);
-- refused: A cast to INTERVAL
SELECT name::INTERVAL FROM emp;

-- Special syntax
SELECT substring(name FROM 2 FOR 2) AS a, position('d' IN name) AS b, trim(BOTH 'a' FROM name) AS c, left(name, 1) AS d FROM emp;

-- Spellings that PostgreSQL's parser reads otherwise
SELECT id, (id / 10)::FLOAT::DOUBLE AS narrow, (id / 10)::FLOAT(30)::DOUBLE AS wide FROM emp;
SELECT DATE '2020-01-01' + INTERVAL '1.5' DAY AS whole, DATE '2020-01-01' + INTERVAL '1.5 days' AS half;
SELECT id, string_split(name, 'a')[1] AS head FROM emp;
