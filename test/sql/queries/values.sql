-- Integers are never rounded, as a value, a key or a sum.
SELECT id, count(*) AS n FROM wide GROUP BY id ORDER BY id;
SELECT sum(id) AS total, min(id) AS least, count(DISTINCT id) AS kinds FROM wide;
SELECT id - 1 AS before FROM wide WHERE id = 9007199254740993;
SELECT x.id FROM wide x JOIN wide y ON x.id = y.id WHERE y.rate = 0.07;
SELECT id FROM wide WHERE id IN (9007199254740992, -9007199254740993);
SELECT id FROM wide EXCEPT SELECT 9007199254740992;
SELECT id, sum(id) OVER (ORDER BY id) AS running FROM wide;
SELECT 9007199254740993 AS a, -9223372036854775808 AS b, 2147483648 AS c, 170141183460469231731687303715884105727 AS d;

-- Decimals are exact.
SELECT rate FROM wide WHERE rate = 0.06 + 0.01;
SELECT rate FROM wide WHERE rate BETWEEN 0.06 - 0.01 AND 0.06 + 0.01;
SELECT 0.1 + 0.2 = 0.3 AS sums, 1.1 * 1.1 = 1.21 AS products, (sum(rate) = 0.33) AS total FROM wide;
SELECT huge, huge::VARCHAR AS digits FROM wide ORDER BY huge;
SELECT sum(huge)::VARCHAR AS total, min(huge)::VARCHAR AS least FROM wide;

-- NaN equals itself and sorts above every number, and -0 groups with 0.
SELECT id FROM floats ORDER BY x, id;
SELECT id FROM floats ORDER BY x DESC, id;
SELECT x, count(*) AS n FROM floats GROUP BY x;
SELECT id FROM floats WHERE x = x;
SELECT id FROM floats WHERE x > 'Infinity'::DOUBLE;
SELECT id FROM floats WHERE x > 1e300 OR x = 0;
SELECT f.id, g.id AS other FROM floats f JOIN floats g ON f.x = g.x;
SELECT id FROM floats WHERE x IN (SELECT x FROM floats WHERE id IN (1, 3));
SELECT min(x) AS least, max(x) AS most, count(DISTINCT x) AS kinds FROM floats;
SELECT id, dense_rank() OVER (ORDER BY x) AS place FROM floats;
SELECT 7 / 2 AS half, 1 / 0 AS infinite, k / 2 AS each FROM a;

-- Dates and timestamps are unchanged, and keep their unit.
SELECT * FROM moments;
SELECT id FROM moments WHERE d < DATE '1940-01-01' AND ts > TIMESTAMP '9999-01-01 00:00:00';
SELECT id FROM moments WHERE ts = d;
SELECT id FROM moments WHERE ts > TIMESTAMP '2024-02-29 00:00:00';
SELECT count(*) AS n FROM moments GROUP BY ns;
SELECT x.id, y.id AS other FROM moments x JOIN moments y ON x.ns = y.ns;
SELECT min(d) AS first, max(ts) AS last, count(DISTINCT ts) AS kinds FROM moments;

-- Strings and binaries are ordered by their bytes.
SELECT s FROM texts ORDER BY s;
SELECT id, bytes FROM texts ORDER BY bytes, id;
SELECT min(s) AS least, max(s) AS most, max(bytes) AS top FROM texts;
SELECT id FROM texts WHERE s > 'ｚ';
SELECT bytes, count(*) AS n FROM texts GROUP BY bytes;

-- Lists, structs and maps are carried through.
SELECT * FROM nested ORDER BY id DESC;
SELECT n.*, e.name FROM emp e LEFT JOIN nested n USING (id);
SELECT list, tags FROM nested UNION ALL SELECT list, tags FROM nested WHERE id = 1;
SELECT id, place.city AS city, n.place.geo.lat AS lat, (place).City AS again, list[2] AS second FROM nested n;
SELECT id, place.* FROM nested;
SELECT place.city AS city, count(*) AS n FROM nested WHERE place.geo.lat > 0 GROUP BY place.city;
SELECT place.city AS city, count(*) AS n FROM nested GROUP BY 1;

-- Nulls
SELECT k, sum(rare) AS total, count(rare) AS n, avg(rare) AS mean FROM edges GROUP BY k;
SELECT k, count(*) AS n FROM edges GROUP BY k ORDER BY k;
SELECT k FROM edges ORDER BY k DESC;
SELECT * FROM a JOIN b ON a.k = b.k WHERE a.k IS NULL;
SELECT * FROM a FULL JOIN b ON a.k = b.k WHERE a.k IS NULL AND b.k IS NULL;
SELECT id FROM emp WHERE id NOT IN (SELECT k FROM edges);

-- Zero and the empty string are values.
SELECT min(n) AS n, min(s) AS s FROM edges;

-- A filter that nothing passes
SELECT k, count(*) AS n FROM edges WHERE n > 100 GROUP BY k;
SELECT count(*) AS n, sum(n) AS total, min(s) AS least FROM edges WHERE n > 100;
SELECT count(*) AS n, sum(n) AS total FROM edges WHERE false;

-- Any name is an ordinary column.
SELECT * FROM hostile;
SELECT __proto__, sum("x); throw 1; (") AS "constructor", max("a""b") AS "toString" FROM hostile GROUP BY __proto__;
SELECT "two words", "select" FROM hostile WHERE "a""b" = 'x' OR constructor IS NULL ORDER BY "x); throw 1; (";
SELECT * FROM hostile x JOIN hostile y USING (__proto__, "a""b");
SELECT k AS __proto__, v AS "#0", k AS "outer k", v AS "k'" FROM a AS __proto__ WHERE EXISTS (SELECT 1 FROM b WHERE b.k = __proto__.k);
SELECT rank() OVER (PARTITION BY __proto__ ORDER BY "x); throw 1; (") AS __proto__ FROM hostile;
WITH constructor AS (SELECT __proto__ FROM hostile) SELECT * FROM constructor UNION SELECT 9;
