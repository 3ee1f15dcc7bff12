import { DATE, quote, STRING, TICKS_PER_SECOND, type Bound } from '@ballpark/core';
import {
  A_STRING,
  bindLiteral,
  call,
  callNode,
  castNode,
  constantText,
  dateFormat,
  dateReader,
  DAY_NAMES,
  dayOf,
  integerNode,
  literalNode,
  MONTH_NAMES,
  timeOfDay,
} from '@ballpark/operators';
import { isNullLiteral, NULL_VALUE, scaled } from './building.js';
import { takes, unsupported, type SqlFunction, type Table } from './definition.js';
import { A_MOMENT, TIMESTAMP } from './parameters.js';

function written(instant: Bound, format: string): Bound {
  // Compiled here so that a bad format fails before any data is read.
  dateFormat(format);
  const { type } = instant;
  const nanos =
    type.kind === 'timestamp'
      ? scaled(timeOfDay(instant), 1e9 / TICKS_PER_SECOND[type.unit])
      : integerNode(0);
  return callNode('formatDate', [dayOf(instant), nanos, bindLiteral(format)], STRING);
}

function read(text: Bound, format: string, kernelName = 'parseDate'): Bound {
  dateReader(format);
  return callNode(kernelName, [text, bindLiteral(format)], TIMESTAMP);
}

const formatted = takes([A_MOMENT, A_STRING], ([instant, format], name) =>
  isNullLiteral(format)
    ? literalNode(null, STRING)
    : written(instant, constantText(`${name}()`, 'format', format)),
);

/** As in DuckDB, the format may come first. */
const strftime: SqlFunction = (args, name) => {
  const isFormatFirst = args.length === 2 && A_MOMENT.test(args[1].type);
  return formatted(isFormatFirst ? [args[1], args[0]] : args, name);
};

function parsing(kernelName: string): SqlFunction {
  return takes([A_STRING, A_STRING], ([text, format], name) =>
    isNullLiteral(format)
      ? literalNode(null, TIMESTAMP)
      : read(text, constantText(`${name}()`, 'format', format), kernelName),
  );
}

// PostgreSQL's patterns. One that starts with another comes before it.
const TEMPLATE_PATTERNS: Readonly<Record<string, string>> = {
  ...{ YYYY: '%Y', YY: '%y', IYYY: '%G', IW: '%V', MM: '%m', FMMM: '%-m', DDD: '%j', DD: '%d' },
  ...{ FMDD: '%-d', HH24: '%H', HH12: '%I', HH: '%I', MI: '%M', SS: '%S', MS: '%g', US: '%f' },
  ...{ FMMonth: '%B', Mon: '%b', FMDay: '%A', Dy: '%a', AM: '%p', PM: '%p' },
};

// Longer patterns that start like supported ones are matched too, so that they are refused.
const TEMPLATE_PIECE = new RegExp(
  `"[^"]*"|Month|SSSS|${Object.keys(TEMPLATE_PATTERNS).join('|')}|[A-Za-z]+|%`,
  'g',
);

/** A template of PostgreSQL's, such as `YYYY-MM`, as a format of `strftime`. */
function formatOfTemplate(name: string, template: Bound): string {
  return constantText(`${name}()`, 'template', template).replace(TEMPLATE_PIECE, (piece) => {
    if (/^["%]/.test(piece)) return piece.replaceAll('"', '').replaceAll('%', '%%');
    if (Object.hasOwn(TEMPLATE_PATTERNS, piece)) return TEMPLATE_PATTERNS[piece];
    throw unsupported(`The pattern ${quote(piece)} is not supported in ${name}().`);
  });
}

export const readByTemplate = takes([A_STRING, A_STRING], ([text, template], name) =>
  read(text, formatOfTemplate(name, template)),
);

/** A choice among constants is a dictionary, which is quicker to group by than written text. */
function naming(part: string, names: readonly string[], first: number): SqlFunction {
  return takes([A_MOMENT], ([instant]) => {
    const number = call(part, instant);
    const branches = names.flatMap((name, i) => [
      call('eq', number, integerNode(first + i)),
      bindLiteral(name),
    ]);
    return call('when', ...branches, NULL_VALUE);
  });
}

export const dateText: Table<SqlFunction> = {
  dayname: naming('dayOfWeek', DAY_NAMES, 0),
  monthname: naming('month', MONTH_NAMES, 1),
  strftime,
  strptime: parsing('parseDate'),
  try_strptime: parsing('tryParseDate'),
  to_char: takes([A_MOMENT, A_STRING], ([instant, template], name) =>
    written(instant, formatOfTemplate(name, template)),
  ),
  to_date: (args, name) => castNode(readByTemplate(args, name), DATE),
};
