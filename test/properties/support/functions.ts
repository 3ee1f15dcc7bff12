import { lit, when, type Expr, type TypeName } from 'ballpark';
import { sqlString } from '../../../benchmarks/support/duckdb.js';
import { COLUMN_TYPES, typeCalled, type Family } from './column-types.js';

/** One expression, for both engines. */
export interface Term {
  readonly expr: Expr;
  readonly sql: string;
  readonly family: Family;
}

export interface Traits {
  /** It refuses some ordinary values, so random pipelines use it only behind a guard. */
  readonly isPartial?: boolean;
  /** The last bits may differ between the engines, so nothing else may be computed from it. */
  readonly isInexact?: boolean;
}

export interface TestFunction extends Traits {
  readonly name: string;
  readonly args: readonly Family[];
  readonly result: Family;
  build(...args: Term[]): readonly [expr: Expr, sql: string];
}

type Signature = readonly [args: readonly Family[], result: Family];

const EXACT: Family[] = ['integer', 'decimal'];
const FLOATS: Family[] = ['float32', 'float64'];
const NUMBERS = [...EXACT, ...FLOATS];
const INSTANTS: Family[] = ['date', 'timestamp'];
const OTHERS: Family[] = ['boolean', 'time', 'nanos', 'string', 'binary'];
const ALL = [...NUMBERS, ...INSTANTS, ...OTHERS];
const UNITS = ['year', 'quarter', 'month', 'week', 'day', 'hour', 'minute', 'second'] as const;

function unary(families: readonly Family[], result?: Family): Signature[] {
  return families.map((family) => [[family], result ?? family]);
}

/** Every pair of the families, which are listed from narrow to wide. */
function pairs(families: readonly Family[], result?: Family): Signature[] {
  return families.flatMap((a, i) =>
    families.map((b, j): Signature => [[a, b], result ?? families[Math.max(i, j)]]),
  );
}

function alike(result?: Family): Signature[] {
  return [NUMBERS, INSTANTS, ...OTHERS.map((other) => [other])].flatMap((f) => pairs(f, result));
}

function define(
  name: string,
  signatures: readonly Signature[],
  build: TestFunction['build'],
  traits: Traits = {},
): TestFunction[] {
  return signatures.map(([args, result]) => ({ name, args, result, build, ...traits }));
}

/** Through text, because DuckDB's own conversion of a wide number is not always the nearest. */
function double({ sql, family }: Term): string {
  return EXACT.includes(family) ? `(${sql})::VARCHAR::DOUBLE` : `(${sql})::DOUBLE`;
}

/** The SQL of operands that meet in one type. */
function met(...terms: Term[]): string[] {
  const float = FLOATS.findLast((family) => terms.some((term) => term.family === family));
  return terms.map((term) => {
    if (INSTANTS.includes(term.family) && terms.some(({ family }) => family === 'timestamp')) {
      return `(${term.sql})::TIMESTAMP`;
    }
    if (!float || term.family !== 'decimal') return term.sql;
    return float === 'float32' ? `${double(term)}::FLOAT` : double(term);
  });
}

/** Choosing between two wide decimals, DuckDB would drop places. In a sum it keeps them. */
function alternatives(a: Term, b: Term): string[] {
  if (![a, b].every(({ family }) => family === 'decimal')) return met(a, b);
  return [`${a.sql} + coalesce(${b.sql} * 0, 0)`, `${b.sql} + coalesce(${a.sql} * 0, 0)`];
}

/** We compute in 64 bits or 38 digits where DuckDB would overflow a narrower type. */
function roomy(term: Term): Term {
  if (term.family === 'integer') return { ...term, sql: `(${term.sql} | 0::BIGINT)` };
  if (term.family !== 'decimal') return term;
  return { ...term, sql: `(${term.sql} + 0::DECIMAL(19,0))` };
}

function operands(a: Term, b: Term): string[] {
  return [a, b].every(({ family }) => EXACT.includes(family)) ? met(roomy(a), roomy(b)) : met(a, b);
}

/** Sorting and grouping may lose the sign of a zero, which a division would then show. */
function unsignedZero(term: Term): Term {
  if (!FLOATS.includes(term.family)) return term;
  return { ...term, expr: term.expr.add(0), sql: `(${term.sql} + 0)` };
}

const arithmetic = [
  ...Object.entries({ add: '+', sub: '-', mul: '*' }).flatMap(([name, operator]) =>
    define(name, pairs(NUMBERS), (a, b) => [
      a.expr[name as 'add'](b.expr),
      `(${operands(a, b).join(` ${operator} `)})`,
    ]),
  ),
  ...define('mod', pairs(NUMBERS), (a, b) => {
    const [x, y] = met(a, b);
    // DuckDB would overflow on the least integer and -1.
    const isWhole = a.family === 'integer' && b.family === 'integer';
    return [a.expr.mod(b.expr), `(${isWhole ? `(${x})::HUGEINT` : x} % ${y})`];
  }),
  ...define(
    'div',
    pairs(NUMBERS).map(([args, result]) => [args, EXACT.includes(result) ? 'float64' : result]),
    (a, signed) => {
      const b = unsignedZero(signed);
      const isExact = [a, b].every(({ family }) => EXACT.includes(family));
      return [a.expr.div(b.expr), `(${(isExact ? [a, b].map(double) : met(a, b)).join(' / ')})`];
    },
  ),
  ...define('neg', unary(NUMBERS), (a) => [a.expr.neg(), `(- ${roomy(a).sql})`]),
  ...define('abs', unary(NUMBERS), (a) => [a.expr.abs(), `abs(${roomy(a).sql})`]),
  ...define('sign', unary(NUMBERS, 'integer'), (a) => [a.expr.sign(), `sign(${a.sql})`]),
  ...(['floor', 'ceil'] as const).flatMap((name) =>
    define(name, unary(NUMBERS), (a) => [
      a.expr[name](),
      a.family === 'integer' ? a.sql : `${name}(${a.sql})`,
    ]),
  ),
  ...[0, 1, 3, -1, -3].flatMap((places) =>
    define(`round to ${places}`, unary(NUMBERS), (a) => {
      const wide = a.family === 'integer' ? `(${a.sql})::HUGEINT` : roomy(a).sql;
      const sql = `round(${places < 0 ? wide : a.sql}, ${places})`;
      // DuckDB would round NaN and the infinities to 0 at negative places.
      const ofFloat = `CASE WHEN isfinite(${a.sql}) THEN ${sql} ELSE ${a.sql} END`;
      return [a.expr.round(places), FLOATS.includes(a.family) ? ofFloat : sql];
    }),
  ),
];

const maths = [
  ...(['sqrt', 'ln', 'log10', 'log2', 'sin', 'cos', 'tan', 'exp'] as const).flatMap((name) => [
    ...define(name, unary(NUMBERS, 'float64'), (a) => [a.expr[name](), `${name}(${double(a)})`], {
      isPartial: name !== 'exp',
      isInexact: true,
    }),
    ...define(
      `guarded ${name}`,
      unary(['integer', 'float64'], 'float64'),
      (a) => [
        when(a.expr.between(1, 100), a.expr[name]()).otherwise(null),
        `CASE WHEN ${a.sql} BETWEEN 1 AND 100 THEN ${name}(${double(a)}) END`,
      ],
      { isInexact: name !== 'sqrt' },
    ),
  ]),
  ...define(
    'pow',
    pairs(['integer', 'float64'], 'float64'),
    (signed, b) => {
      const a = unsignedZero(signed);
      return [a.expr.pow(b.expr), `pow(${double(a)}, ${double(b)})`];
    },
    { isInexact: true },
  ),
];

const conditions = [
  ...Object.entries({ eq: '=', ne: '<>', lt: '<', le: '<=', gt: '>', ge: '>=' }).flatMap(
    ([name, operator]) =>
      define(name, alike('boolean'), (a, b) => [
        a.expr[name as 'eq'](b.expr),
        `(${met(a, b).join(` ${operator} `)})`,
      ]),
  ),
  ...define(
    'between',
    ALL.map((family) => [[family, family, family], 'boolean']),
    (a, b, c) => {
      const [value, low, high] = met(a, b, c);
      return [a.expr.between(b.expr, c.expr), `(${value} BETWEEN ${low} AND ${high})`];
    },
  ),
  ...define(
    'isIn',
    ALL.map((family) => [[family, family, family], 'boolean']),
    (a, b, c) => {
      const [value, ...list] = met(a, b, c);
      return [a.expr.isIn([b.expr, c.expr]), `(${value} IN (${list.join(', ')}))`];
    },
  ),
  ...(
    [
      [NUMBERS, [7, 0, -15, 2.5, 1, 300]],
      [EXACT, [7, 0, -15, 2n ** 53n + 1n, 1, null]],
      [['string'], ['ab', '', '😀a', 'A', '\uffff', 'b']],
      [INSTANTS, ['1970-01-01', '2024-02-29', '1931-05-31', '0001-01-01', '2000-01-01']],
    ] as const
  ).flatMap(([families, values]) => {
    const list = values.map((v) => (typeof v === 'string' ? sqlString(v) : String(v))).join(', ');
    return define(`isIn ${list}`, unary(families, 'boolean'), (a) => [
      a.expr.isIn<(typeof values)[number]>(values),
      `(${a.sql} IN (${list}))`,
    ]);
  }),
  ...(['and', 'or'] as const).flatMap((name) =>
    define(name, pairs(['boolean']), (a, b) => [
      a.expr[name](b.expr),
      `(${a.sql} ${name} ${b.sql})`,
    ]),
  ),
  ...define('not', unary(['boolean']), (a) => [a.expr.not(), `(NOT ${a.sql})`]),
  ...define('isNull', unary(ALL, 'boolean'), (a) => [a.expr.isNull(), `(${a.sql} IS NULL)`]),
  ...define('isNotNull', unary(ALL, 'boolean'), (a) => [a.expr.isNotNull(), `(${a.sql} NOTNULL)`]),
];

const choices = [
  ...(['coalesce', 'least', 'greatest'] as const).flatMap((name) =>
    define(name, alike(), (a, b) => {
      const family = FLOATS.includes(a.family) ? a.family : b.family;
      const sql = `${name}(${alternatives(a, b).join(', ')})`;
      const term = { expr: a.expr[name](b.expr), sql, family };
      const result = name === 'coalesce' ? term : unsignedZero(term);
      return [result.expr, result.sql];
    }),
  ),
  ...define(
    'nullIf',
    ALL.map((family) => [[family, family], family]),
    (a, b) => [a.expr.nullIf(b.expr), `nullif(${met(a, b).join(', ')})`],
  ),
  ...define(
    'when',
    ALL.map((family) => [['boolean', family, family], family]),
    (test, a, b) => [
      when(test.expr, a.expr).otherwise(b.expr),
      `CASE WHEN ${test.sql} THEN ${alternatives(a, b).join(' ELSE ')} END`,
    ],
  ),
  ...define('when of labels', pairs(['boolean'], 'string'), (a, b) => [
    when(a.expr, 'é').when(b.expr, '').otherwise(null),
    `CASE WHEN ${a.sql} THEN 'é' WHEN ${b.sql} THEN '' END`,
  ]),
];

function castsTo(from: readonly Family[], names: readonly TypeName[]): TestFunction[] {
  return names.map(typeCalled).flatMap(({ name, sql, family }) => {
    const input = (a: Term): string => {
      // DuckDB would scale in 32 bits, and would move the last nanosecond of 1969 into 1970.
      if (a.family === 'float32' && family === 'decimal') return double(a);
      if (a.family === 'nanos' && family === 'date') return `(${a.sql})::VARCHAR`;
      // It lacks some direct casts between units.
      if (a.family === 'timestamp' || (a.family === 'nanos' && family === 'timestamp'))
        return `(${a.sql})::TIMESTAMP`;
      return FLOATS.includes(family) && a.family === 'decimal' ? double(a) : a.sql;
    };
    return [
      ...define(
        `cast to ${name}`,
        unary(from, family),
        (a) => [a.expr.cast(name), `CAST(${input(a)} AS ${sql})`],
        { isPartial: true },
      ),
      ...define(`tryCast to ${name}`, unary(from, family), (a) => [
        a.expr.tryCast(name),
        `TRY(CAST(${input(a)} AS ${sql}))`,
      ]),
    ];
  });
}

const namesIn = (families: readonly Family[]): TypeName[] =>
  COLUMN_TYPES.filter(({ family }) => families.includes(family)).map(({ name }) => name);

const casts = [
  ...castsTo([...NUMBERS, 'boolean'], namesIn([...NUMBERS, 'boolean'])),
  ...castsTo([...INSTANTS, 'nanos'], namesIn([...INSTANTS, 'nanos'])),
  ...castsTo(['timestamp'], ['time(us)']),
  ...castsTo([...EXACT, ...INSTANTS, 'boolean', 'time', 'nanos'], ['string']),
];

const PATTERNS = ['', '%', 'a%', '%b', '_', '%a_', '_%_', '%a%b%', '%ß%', '%\\%%', 'a_a%', '%σ'];

const strings = [
  ...define('length', unary(['string', 'binary'], 'integer'), (a) => [
    a.expr.length(),
    `${a.family === 'binary' ? 'octet_length' : 'length'}(${a.sql})`,
  ]),
  ...Object.entries({
    upper: 'upper',
    lower: 'lower',
    trim: 'trim',
    trimStart: 'ltrim',
    trimEnd: 'rtrim',
  }).flatMap(([name, sql]) =>
    define(name, unary(['string']), (a) => [a.expr[name as 'trim'](), `${sql}(${a.sql})`]),
  ),
  ...Object.entries({
    contains: 'contains',
    startsWith: 'starts_with',
    endsWith: 'ends_with',
    position: 'instr',
  }).flatMap(([name, sql]) =>
    define(name, pairs(['string'], name === 'position' ? 'integer' : 'boolean'), (a, b) => [
      a.expr[name as 'contains'](b.expr),
      `${sql}(${a.sql}, ${b.sql})`,
    ]),
  ),
  ...(['like', 'ilike'] as const).flatMap((name) =>
    PATTERNS.flatMap((pattern) => {
      const escape = pattern.includes('\\') ? '\\' : '';
      return define(`${name} ${pattern}`, unary(['string'], 'boolean'), (a) => [
        a.expr[name](pattern, escape),
        `(${a.sql} ${name} '${pattern}'${escape && ` ESCAPE '${escape}'`})`,
      ]);
    }),
  ),
  ...define('substring to the end', [[['string', 'integer'], 'string']], (a, start) => [
    a.expr.substring(start.expr.mod(9)),
    `substring(${a.sql}, (${start.sql} % 9)::BIGINT)`,
  ]),
  ...define('substring', [[['string', 'integer', 'integer'], 'string']], (a, start, length) => [
    a.expr.substring(start.expr.mod(9), length.expr.mod(5)),
    `substring(${a.sql}, (${start.sql} % 9)::BIGINT, (${length.sql} % 5)::BIGINT)`,
  ]),
  ...define(
    'concat',
    (['string', 'integer', 'date', 'boolean'] as const).map((other) => [
      ['string', other],
      'string',
    ]),
    (a, b) => [a.expr.concat(lit('-'), b.expr), `(${a.sql} || '-' || ${b.sql})`],
  ),
  ...define('replace', [[['string', 'string', 'string'], 'string']], (a, b, c) => [
    a.expr.replace(b.expr, c.expr),
    `replace(${a.sql}, ${b.sql}, ${c.sql})`,
  ]),
];

const dates = [
  ...([...UNITS, 'dayOfWeek', 'dayOfYear'] as const).flatMap((name) => {
    const isClock = ['hour', 'minute', 'second'].includes(name);
    return define(name, unary(isClock ? [...INSTANTS, 'time'] : INSTANTS, 'integer'), (a) => [
      a.expr[name](),
      `${name}(${a.sql})`,
    ]);
  }),
  ...UNITS.flatMap((unit, i) => {
    // A date stays one under units of whole days, where DuckDB makes a timestamp of it.
    const resultOf = (family: Family): Family => (i <= UNITS.indexOf('day') ? family : 'timestamp');
    const typed = (a: Term, sql: string): string =>
      resultOf(a.family) === 'date' ? `(${sql})::DATE` : `(${sql})`;
    return [
      ...define(
        `dateTrunc to a ${unit}`,
        INSTANTS.map((family) => [[family], resultOf(family)]),
        (a) => [a.expr.dateTrunc(unit), typed(a, `date_trunc('${unit}', ${a.sql})`)],
      ),
      ...define(
        `dateAdd of a ${unit}`,
        INSTANTS.map((family) => [[family, 'integer'], resultOf(family)]),
        (a, n) => [
          a.expr.dateAdd(n.expr.mod(100), unit),
          typed(a, `${a.sql} + (${n.sql} % 100)::INTEGER * INTERVAL 1 ${unit}`),
        ],
      ),
      ...define(`dateDiff in a ${unit}`, pairs(INSTANTS, 'integer'), (a, b) => [
        a.expr.dateDiff(b.expr, unit),
        `date_diff('${unit}', ${met(b, a).join(', ')})`,
      ]),
    ];
  }),
  ...Object.entries({ add: '+', sub: '-' }).flatMap(([name, operator]) =>
    define(`${name} days`, [[['date', 'integer'], 'date']], (a, n) => [
      a.expr[name as 'add'](n.expr.mod(1000)),
      `(${a.sql} ${operator} (${n.sql} % 1000)::INTEGER)`,
    ]),
  ),
  ...define('sub dates', pairs(['date'], 'integer'), (a, b) => [
    a.expr.sub(b.expr),
    `(${a.sql} - ${b.sql})`,
  ]),
];

/** By kind. An entry here is checked on every edge value, and takes part in random pipelines. */
export const FUNCTIONS: Readonly<Record<string, readonly TestFunction[]>> = {
  arithmetic,
  maths,
  conditions,
  choices,
  casts,
  strings,
  dates,
};

export function applied(fn: TestFunction, args: readonly Term[]): Term {
  const [expr, sql] = fn.build(...args);
  return { expr, sql, family: fn.result };
}
