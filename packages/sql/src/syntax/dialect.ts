import { closingBracket, keywordOf, type Token } from './tokens.js';

// What the parser is given for each token. It would fold names to lower case and cut them at 63
// bytes, so a name that this could harm goes in as the number of its token, as all strings do.
// DuckDB's common spellings become PostgreSQL's, and the planner looks up what was really typed.

const UNIT = /^(year|quarter|month|week|day|hour|minute|second|millisecond|microsecond)s?$/;
const OPERATORS = /^(?:\/\/|==|\*\*)(?=[+-]?$)/;
const NATIVE_OPERATORS: Readonly<Record<string, string>> = { '//': '/', '==': '=', '**': '^' };

export function nameStandIn(index: number): string {
  return `"#${index}"`;
}

/** The text that a name or a string in the parse tree stands for. */
export function restored(text: string, tokens: readonly Token[]): string {
  return text.replace(/^#(\d+)/, (_, index: string) => tokens[Number(index)].value);
}

function plainSpelling(token: Token, index: number): string {
  const { kind, value } = token;
  if (kind === 'string') return `'#${index}'`;
  if (kind === 'quoted' || (kind === 'word' && !/^[\w$]{1,63}$/.test(value)))
    return nameStandIn(index);
  if (kind === 'symbol') return value.replace(OPERATORS, (symbol) => NATIVE_OPERATORS[symbol]);
  return keywordOf(token) === 'try_cast' ? 'CAST' : value;
}

/** `INTERVAL '90' DAY (3)`, `INTERVAL 2 WEEKS` and `INTERVAL (n) DAY`. */
function respellInterval(tokens: readonly Token[], spellings: string[], at: number): void {
  const amount = tokens[at + 1];
  const unitAt = 1 + (keywordOf(amount) === '(' ? closingBracket(tokens, at + 1) : at + 1);
  const unit = keywordOf(tokens[unitAt]);
  if (!UNIT.test(unit) || keywordOf(tokens[unitAt + 1]) === 'to') return;
  if (amount.kind === 'string' || amount.kind === 'number') {
    spellings.fill('', at + 1, keywordOf(tokens[unitAt + 1]) === '(' ? unitAt + 4 : unitAt + 1);
    spellings[at + 1] = `'#${at + 1} ${unit}'`;
  } else if (amount.kind === 'parameter' || unitAt > at + 2) {
    spellings[at] = '(';
    spellings[unitAt] = `* INTERVAL '1 ${unit}')`;
  }
}

export function spellingsOf(tokens: readonly Token[]): string[] {
  const spellings = tokens.map(plainSpelling);
  tokens.forEach((token, at) => {
    const [word, next] = [keywordOf(token), keywordOf(tokens[at + 1])];
    if (word === 'interval') respellInterval(tokens, spellings, at);
    // PostgreSQL would take these for the alias of the table before an inner join.
    if ((word === 'semi' || word === 'anti') && next === 'join') spellings[at] = '';
    if (word === 'by' && next === 'all') spellings[at + 1] = nameStandIn(at + 1);
  });
  return spellings;
}

/** Where another dialect's construct starts that PostgreSQL would misread as an alias. */
export function misreadAt(tokens: readonly Token[]): number {
  return tokens.findIndex(
    (token, at) =>
      ['asof', 'positional'].includes(keywordOf(token)) &&
      ['join', 'left', 'inner'].includes(keywordOf(tokens[at + 1])),
  );
}

/** Words of other dialects that end in a syntax error, with what to write instead. */
export const FOREIGN_WORDS: ReadonlyMap<string, string> = new Map([
  ['qualify', 'Compute the window function in a subquery, and filter that with WHERE.'],
  ['exclude', 'List the columns that you want.'],
  ['top', 'Use LIMIT.'],
  ['pivot', 'Use aggregates with FILTER.'],
  ['unpivot', 'Use UNION ALL.'],
  ['ignore', 'Filter out the nulls first.'],
  ['sample', 'Every query starts from a sample: stop it early instead.'],
]);
