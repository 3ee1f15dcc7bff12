import type { TableName } from './tables.js';

/** An expression, or one that DuckDB lacks followed by its equal in DuckDB. */
export type Case = string | readonly [ours: string, duckDbs: string];

/** One case on each line. */
export function lines(text: TemplateStringsArray): string[] {
  return text.raw[0].trim().split(/\s*\n\s*/);
}

function each(words: string, caseFor: (word: string) => string | string[]): string[] {
  return words.split(' ').flatMap(caseFor);
}

const TEXTS: Case[] = [
  ...each('length char_length strlen bit_length lower ucase reverse', (f) => `${f}(s)`),
  ...each('trim ltrim rtrim ascii unicode', (f) => `${f}(s)`),
  ...each('trim ltrim rtrim strpos instr contains prefix ends_with', (f) => `${f}(s, p)`),
  ...each('left right repeat substr', (f) => `${f}(s, n)`),
  ...each(`|| = <> < >= ^@ LIKE ILIKE`, (operator) => `s ${operator} p`),
  ...lines`
    trim(BOTH 'a ' FROM s)
    trim(LEADING FROM s)
    position(p IN s)
    substring(s FROM n FOR 2)
    substring(s, 2, n)
    s[n]
    lpad(s, n, nullif(p, ''))
    rpad(s, n, 'é-')
    split_part(s, p, n)
    replace(s, p, 'é')
    translate(s, p || 'l', 'X')
    concat(s, n, NULL, p, n > 0)
    concat_ws(p, s, n, NULL, s)
    s || n
    chr(n * n * 300 + 1)
    length(s)::VARCHAR = n
    s NOT LIKE '%a_%'
    s NOT ILIKE '%É%'
    s LIKE '%\'
    s LIKE '%!%!_%' ESCAPE '!'
    s LIKE '%' || p || '!%%' ESCAPE '!'
    s LIKE NULL
    s ~ 'a+'
    s !~ '.*'
    regexp_matches(s, p)
    regexp_matches(s, 'HÉ|o.l', 'is')
    regexp_matches(s, '_\', 'l')
    regexp_matches(s, '^\pL+,')
    regexp_full_match(s, '[[:alpha:]]+')
    regexp_replace(s, '[aé😀]', p)
    regexp_replace(s, '(\w)(\d)?', '<\2\1\0\\>', 'g')
    regexp_replace(s, 'a*', '-', 'g')
    regexp_replace(s, 'a', '\3')
    regexp_extract(s, '\d+')
    regexp_extract(s, '([a-z]+)(\d+)', 2)
    regexp_extract(s, 'H.', 0, 'i')
    string_split(s, coalesce(p, ','))
    (string_split(s, ','))[n]
    len(string_split(s, ','))
    list_contains(string_split(s, ','), p)
    array_to_string(string_split(s, ','), '+')
    encode(s)::VARCHAR
    decode(encode(s) || encode(p))
    octet_length(encode(s))
    TRY_CAST(s AS BLOB)
    coalesce(nullif(s, p), p, 'none')
    greatest(s, p, 'a')
  `,
  ['octet_length(s)', 'strlen(s)'],
  ['lpad(s, n)', `lpad(s, n, ' ')`],
  [`overlay(s PLACING p FROM 2 FOR 3)`, `left(s, 1) || p || substr(s, 5)`],
  [`s ~* 'É'`, `regexp_matches(s, 'É', 'i')`],
];

const NUMBERS: Case[] = [
  ...each('abs sign round trunc floor ceil ceiling isnan isinf isfinite', (f) =>
    each('i d f', (x) => `${f}(${x})`),
  ),
  ...each('round trunc', (f) =>
    each('i big d d::DOUBLE', (x) => [`${f}(${x}, 2)`, `${f}(${x}, -1)`]),
  ),
  ...each('cbrt exp degrees radians atan sinh cosh tanh asinh acosh', (f) => `${f}(f)`),
  ...each('sin cos tan', (f) => `${f}(d)`),
  ...each('asin acos atanh', (f) => `${f}(d / 2000)`),
  ...each('sqrt ln log log2 log10 cot', (f) => `${f}(nullif(abs(d), 0))`),
  ...each('+ - * / % = < >=', (op) => [`big ${op} i`, `d ${op} i`, `f ${op} d`]),
  ...each('& | >>', (op) => `big ${op} i`),
  ...each('divide mod gcd lcm xor pow atan2', (f) => `${f}(big, i)`),
  ...each('divide fmod fdiv', (f) => `${f}(d, i)`),
  ...each('SMALLINT INT8 HUGEINT REAL NUMERIC DECIMAL(5) DECIMAL(9,1) TEXT BOOL', (type) => [
    `CAST(i AS ${type})`,
    `d::${type}`,
  ]),
  ...lines`
    big // i
    f // i
    -d
    +i
    ~i
    i ^ 2
    round(d::DOUBLE, i % 4)
    log(2, abs(i) + 1)
    pi() * i
    (i > 0) = 1
    if(i > 0, d, i)
    if(i, 'yes', 'no')
    ifnull(i, d)
    nullif(i, 2)
    least(i, d, NULL)
    TRY_CAST(big AS INTEGER)
    TRY_CAST(i AS UTINYINT)
    TRY_CAST(f AS BIGINT)
    f::VARCHAR
  `,
];

const CLOCK_UNITS = 'hour minute second millisecond microsecond';
const UNITS = `millennium century decade year quarter month week day ${CLOCK_UNITS}`;
const PARTS = `${UNITS} dow isodow doy isoyear yearweek epoch`;

const INSTANTS: Case[] = [
  ...each(PARTS, (part) => [`extract(${part} FROM a)`, `date_part('${part}', d)`]),
  ...each(`${CLOCK_UNITS} epoch`, (part) => [`${part}(t)`, `${part}(nano)`, `${part}(age(a, b))`]),
  ...each('dayofweek dayofyear dayofmonth weekofyear weekday', (f) => `${f}(a)`),
  ...each('dayname monthname last_day date epoch_ms epoch_us', (f) => [`${f}(a)`, `${f}(d)`]),
  ...each(UNITS, (unit) => [
    `date_trunc('${unit}', a)`,
    `date_trunc('${unit}', d)`,
    `date_diff('${unit}', a, b)`,
    `datediff('${unit}', d, e)`,
    `date_sub('${unit}', a, b)`,
    `a + INTERVAL '-5 ${unit}'`,
  ]),
  ...each('year month day hour second epoch', (part) => `extract(${part} FROM age(a, b))`),
  ...each('a A b B c d -d f g G H I j m -m M p S u U V w W x X y Y z %', (specifier) => [
    `strftime(a, '<%${specifier}>')`,
  ]),
  ...lines`
    date_part('YRS', a)
    date_diff('minute', t, u)
    date_trunc('day', nano)
    epoch_ns(nano)
    d + n
    n + d
    d - n
    d - e
    d + u
    d < b
    d + INTERVAL '1' MONTH
    d - INTERVAL '1 year 2 months 3 days 04:05:06.7'
    a + INTERVAL '1.5 months'
    a + INTERVAL '1.1 weeks 1.5 hours ago'
    a + n * INTERVAL '1 month 1 hour'
    nano + INTERVAL '1 day'
    t - INTERVAL '1 day 90 minutes'
    date_add(d, INTERVAL '2 weeks')
    date_add(d, n)
    a + to_days(n)
    a - to_months(n)
    a + age(b, a)
    day(age(a, d) * n - age(e, b))
    age(a, b) > '36 hours'
    age(a, b) <= to_days(n)
    time_bucket(INTERVAL '7 minutes', a)
    time_bucket(INTERVAL '1 week', d)
    time_bucket(INTERVAL '5 months', a)
    time_bucket(INTERVAL '2 days', d, e)
    make_date(year(a), month(b), 28)
    make_time(hour(a), minute(b), 1.25)
    make_timestamp(year(a), month(a), day(a), hour(b), minute(b), 59.000001)
    make_timestamp(epoch_us(a))
    epoch_ms(epoch_ms(a))
    strftime('%d/%m/%Y', d)
    strftime(nano, '%n')
    strptime(strftime(a, '%d/%m/%Y %H.%M.%S.%f'), '%d/%m/%Y %H.%M.%S.%f')
    strptime(strftime(a, ' %a %b  %-d %y, %-I %p'), '%a %b %d %y, %I %p')
    strptime(strftime(d, '%Y%j'), '%Y%j')
    try_strptime(concat(year(a), ' ', monthname(b), ' ', day(a)), '%Y %B %d')
    a::DATE
    d::DATETIME
    a::TIME
    a::TIMESTAMP(3)
    a::VARCHAR::TIMESTAMP
    d::VARCHAR::TIMESTAMP
    (a || '-02:30')::TIMESTAMP
    epoch(a - b)
    hour(a - b)
    a + (b - a)
    day(a - d + INTERVAL '3 days')
    a - b > INTERVAL '36 hours'
    INTERVAL '1 day' + d
    a + (n || ' days')::INTERVAL
  `,
  [`to_timestamp(n * 1000.25)`, `make_timestamp(n * 1000250000::BIGINT)`],
  [`(a || '+02')::TIMESTAMPTZ`, `a - INTERVAL '2 hours'`],
  [`a AT TIME ZONE 'UTC'`, 'a'],
  [`strptime(d || ' -02:30', '%Y-%m-%d %z')`, `d + INTERVAL '150 minutes'`],
  [`to_char(a, 'Dy FMDD Mon YYYY "at" HH24:MI')`, `strftime(a, '%a %-d %b %Y at %H:%M')`],
  [`to_date(strftime(a, '%d.%m.%Y'), 'DD.MM.YYYY')`, 'd'],
];

export const SCALARS: [TableName, Case[]][] = [
  ['texts', TEXTS],
  ['numbers', NUMBERS],
  ['instants', INSTANTS],
];

export const AGGREGATES: Case[] = [
  ...each('count sum avg mean min max median', (f) => each('x y d', (value) => `${f}(${value})`)),
  ...each('count sum avg min', (f) => each('x y d big', (value) => `${f}(DISTINCT ${value})`)),
  ...each('stddev stddev_samp stddev_pop variance var_samp var_pop', (f) => `${f}(d)`),
  ...each('corr covar_pop covar_samp regr_count regr_avgx regr_avgy', (f) => `${f}(y, x)`),
  ...each('regr_slope regr_intercept regr_r2', (f) => [`${f}(d, x)`, `${f}(x, d)`]),
  ...each('count_if bool_and bool_or', (f) => `${f}(x > -5)`),
  ...each('quantile quantile_disc quantile_cont', (f) => [`${f}(x, 0.3)`, `${f}(y, -0.25)`]),
  ...each('percentile_cont percentile_disc', (f) =>
    each('ASC DESC', (way) => `${f}(0.25) WITHIN GROUP (ORDER BY y ${way})`),
  ),
  ...each('s y d big at_time x>0', (value) => `arg_max(${value}, big)`),
  ...each('y at_time -big id::VARCHAR', (key) => `min_by(id, ${key})`),
  ...lines`
    count(*)
    epoch(avg(at_time - TIMESTAMP '1970-01-01'))
    geomean(y)
    corr(y, x) FILTER (WHERE id > 50)
    arg_min(s, y) FILTER (WHERE id > 50)
    first(x ORDER BY s DESC, y NULLS FIRST, id)
    last(s ORDER BY d, id DESC)
    any_value(s ORDER BY id DESC)
    list(x ORDER BY big)
    array_agg(DISTINCT s ORDER BY s)
    string_agg(s, '; ' ORDER BY d DESC, id)
    string_agg(DISTINCT s, '|' ORDER BY s DESC)
    string_agg(x ORDER BY x)
    mode(id // 150)
    mode() WITHIN GROUP (ORDER BY id < 30)
    epoch(avg(age(at_time, TIMESTAMP '1970-01-01')))
    day(max(age(at_time, TIMESTAMP '1960-01-31')))
  `,
  ['approx_count_distinct(x)', 'count(DISTINCT x)'],
  ['any_value(s)', 'min(s)'],
];
