SELECT id, salary FROM emp ORDER BY salary, id;
SELECT id, salary FROM emp ORDER BY salary DESC, id DESC;
SELECT id FROM emp ORDER BY salary NULLS FIRST, hired DESC NULLS FIRST, id;
SELECT name, id FROM emp ORDER BY 1 DESC, 2;
SELECT id, -id AS salary FROM emp ORDER BY salary;
SELECT id, -id AS salary FROM emp ORDER BY emp.salary, id;
SELECT id, -id AS salary FROM emp ORDER BY salary + 0, id;
SELECT id, salary * 2 AS twice FROM emp ORDER BY twice + id DESC, id;
SELECT name FROM emp ORDER BY length(name), active, id;
SELECT id FROM emp ORDER BY CASE WHEN dept_id = 20 THEN 0 ELSE 1 END, id;
SELECT e.id, d.dept_id FROM emp e JOIN dept d ON e.dept_id = d.parent_id ORDER BY dept_id, id;
SELECT * FROM a ORDER BY ALL;
SELECT * FROM a ORDER BY ALL DESC;
SELECT * FROM a ORDER BY 2, 1;
SELECT id, 1 AS one FROM emp ORDER BY one, id, id DESC;
SELECT dept_id FROM emp GROUP BY dept_id ORDER BY count(*) DESC, max(id);
SELECT count(*) AS n FROM emp ORDER BY sum(salary);

-- LIMIT and OFFSET
SELECT id FROM emp ORDER BY salary DESC, id LIMIT 3;
SELECT id FROM emp ORDER BY id LIMIT 4 OFFSET 10;
SELECT id FROM emp ORDER BY id OFFSET 9;
SELECT id FROM emp ORDER BY id LIMIT 5 OFFSET 50;
SELECT id FROM emp LIMIT 0;
SELECT id FROM emp ORDER BY id LIMIT ALL;
SELECT id FROM emp ORDER BY id LIMIT NULL OFFSET NULL;
SELECT id FROM emp ORDER BY id LIMIT 1 + 2;
SELECT id FROM emp ORDER BY id LIMIT 9999999999;
SELECT id FROM emp ORDER BY id OFFSET 2 ROWS FETCH FIRST 3 ROWS ONLY;
SELECT id FROM emp ORDER BY id FETCH FIRST ROW ONLY;
SELECT count(*) AS n FROM (SELECT * FROM sales LIMIT 40 OFFSET 60);
SELECT * FROM (SELECT id, salary FROM emp ORDER BY salary DESC, id LIMIT 5) WHERE id > 2;
SELECT * FROM (SELECT id FROM emp ORDER BY id LIMIT 8 OFFSET 1) ORDER BY id DESC LIMIT 3 OFFSET 1;
SELECT product, sum(price) AS total FROM sales GROUP BY 1 ORDER BY total DESC, 1 LIMIT 2 OFFSET 1;
SELECT title FROM (SELECT * FROM emp ORDER BY id LIMIT 4) JOIN dept USING (dept_id);
(SELECT id FROM emp) ORDER BY id DESC LIMIT 2;

-- DISTINCT
SELECT DISTINCT dept_id FROM emp;
SELECT DISTINCT * FROM a;
SELECT DISTINCT k, k, 1 AS one FROM a;
SELECT DISTINCT salary // 300 AS band FROM emp ORDER BY band DESC LIMIT 3;
SELECT DISTINCT salary // 300 FROM emp ORDER BY salary // 300;
SELECT DISTINCT e.dept_id FROM emp e ORDER BY -e.dept_id;
SELECT DISTINCT title FROM dept ORDER BY dept_id;
SELECT DISTINCT count(*) AS n FROM emp GROUP BY dept_id ORDER BY count(*);
SELECT ALL k FROM a;
SELECT DISTINCT(k) FROM a;
SELECT DISTINCT ON (dept_id) dept_id, name FROM emp ORDER BY dept_id, salary DESC, id;
SELECT DISTINCT ON (dept_id, active) id FROM emp ORDER BY id DESC;
SELECT DISTINCT ON (1) salary // 300 AS band, id FROM emp ORDER BY band, id LIMIT 3;
SELECT DISTINCT ON (product) product, emp_id, sum(price) AS total FROM sales GROUP BY 1, 2 ORDER BY product, total DESC, emp_id;
SELECT DISTINCT ON (k) k FROM a;

-- error: no column number 0
SELECT id FROM emp ORDER BY 0;
-- error: LIMIT takes a whole number
SELECT id FROM emp LIMIT -1;
-- refused: WITH TIES
SELECT id FROM emp ORDER BY salary FETCH FIRST 2 ROWS WITH TIES;
