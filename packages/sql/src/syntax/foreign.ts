import type { BallparkError } from '@ballpark/core';
import { unsupported } from './errors.js';
import type { Script } from './script.js';

// Constructs of other dialects, which get an error with their name in place of a syntax error.

type Foreign = readonly [words: RegExp, construct: string, advice?: string];

/** PostgreSQL would take these for an alias, a function or an operator. */
const MISREAD: readonly Foreign[] = [
  [/^asof (join|left|inner) /, 'ASOF JOIN', 'Use a LATERAL subquery with ORDER BY and LIMIT 1.'],
  [/^positional join /, 'POSITIONAL JOIN', 'Join on row_number().'],
  [/^right (semi|anti) /, 'A RIGHT SEMI or ANTI JOIN', 'Swap the two sides.'],
  [/^` /, 'A name in backticks', 'Use double quotes.'],
  [/^\? /, 'A ? as a parameter', 'Number them, as in $1.'],
  [/^limit 0 (percent|% (;|\)|offset)) /, 'LIMIT with a percentage'],
  [/^columns \( (\*|') /, 'COLUMNS', 'List the columns that you want.'],
];

const UNPARSED: readonly Foreign[] = [
  [/^\* (replace|rename) /, 'REPLACE or RENAME after a *', 'Use EXCLUDE, and add the column.'],
  [/^glob ' /, 'GLOB', 'Use LIKE.'],
  [/^top /, 'TOP', 'Use LIMIT.'],
  [/^pivot /, 'PIVOT', 'Use aggregates with FILTER.'],
  [/^unpivot /, 'UNPIVOT', 'Use UNION ALL.'],
  [/^(ignore|respect) nulls /, 'IGNORE NULLS or RESPECT NULLS', 'Filter out the nulls first.'],
  [/^using sample /, 'USING SAMPLE', 'Every query starts from a sample: stop it early instead.'],
  [/^(describe|summarize) /, 'DESCRIBE or SUMMARIZE', 'Only queries are.'],
  [/^\[ /, 'A list in square brackets, or a subscript of a literal,'],
  [/^\{ /, 'A struct in braces'],
];

/** A keyword or a symbol, with all strings alike, and all numbers. */
function shapeOf(script: Script, at: number): string {
  const kind = script.tokens[at]?.kind;
  if (kind === undefined) return ';';
  return kind === 'string' ? "'" : kind === 'number' ? '0' : script.keywordAt(at);
}

function errorAt(script: Script, at: number, among: readonly Foreign[]): BallparkError | undefined {
  const words = [at, at + 1, at + 2, at + 3].map((next) => shapeOf(script, next));
  const [, construct, advice] = among.find(([start]) => start.test(`${words.join(' ')} `)) ?? [];
  return construct ? script.placed(unsupported(construct, advice), at) : undefined;
}

export function refuseMisread(script: Script): void {
  for (let at = 0; at < script.tokens.length; at++) {
    const error = errorAt(script, at, MISREAD);
    if (error) throw error;
  }
}

/** The parser may stop a token after such a construct starts. */
export function foreignErrorNear(script: Script, location: number): BallparkError | undefined {
  return errorAt(script, location, UNPARSED) ?? errorAt(script, location - 1, UNPARSED);
}
