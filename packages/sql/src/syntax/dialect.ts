import {
  BEFORE_NO_CLAUSE,
  CLAUSE_STARTS,
  closingBracket,
  endOfClause,
  keywordOf,
  type Token,
} from './tokens.js';

// What the parser is given for each token. It would fold names to lower case and cut them at 63
// bytes, so a name that this could harm goes in as the number of its token, as all strings do.
// DuckDB's common spellings become PostgreSQL's, and the planner looks up what was really typed.

const UNIT = /^(decade|year|quarter|month|week|day|hour|minute|second|millisecond|microsecond)s?$/;
const NEEDLESSLY_RESERVED =
  /^(grant|(current_|session_|system_)?user|current_(role|schema|catalog))$/i;
// Any other word before a bracket may be a keyword, and not a function.
const LIST_MAKERS = /split|list|array/i;
const OPERATORS = /^(?:\/\/|==|\*\*)(?=[+-]?$)/;
const NATIVE_OPERATORS: Readonly<Record<string, string>> = { '//': '/', '==': '=', '**': '^' };

// A string where only a name may stand is a file's path after these, or an alias.
const BEFORE_QUOTED_NAME = ['from', 'join', ',', '(', 'as'];
const BEFORE_STAR = ['select', 'distinct', 'all', ',', '.'];
const SET_OPERATORS = ['union', 'intersect', 'except'];
const BEFORE_BY_NAME = [...SET_OPERATORS, 'all', 'distinct'];
const BEFORE_QUERY = [...BEFORE_BY_NAME, '(', ')', 'name'];

export const FROM_FIRST = 'SELECT * FROM';
/** Parts the text of an interval from a unit that stood outside the quotes. */
export const BEFORE_UNIT = '\u0001';

function nameStandIn(index: number): string {
  return `"#${index}"`;
}

/** The text that a name or a string in the parse tree stands for. */
export function restored(text: string, tokens: readonly Token[]): string {
  return text.replace(/^#(\d+)/, (_, index: string) => tokens[Number(index)].value);
}

function isMisread(word: string): boolean {
  return !/^[\w$]{1,63}$/.test(word) || NEEDLESSLY_RESERVED.test(word);
}

function plainSpelling(token: Token, index: number): string {
  const { kind, value } = token;
  if (kind === 'string') return `'#${index}'`;
  if (kind === 'quoted' || (kind === 'word' && isMisread(value))) return nameStandIn(index);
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
    spellings[at + 1] = `'#${at + 1}${BEFORE_UNIT}${unit}'`;
  } else if (amount.kind === 'parameter' || unitAt > at + 2) {
    spellings[at] = '(';
    spellings[unitAt] = `* INTERVAL '1 ${unit}')`;
  }
}

/** The tokens after a `*` that say which columns to leave out, from EXCLUDE on. */
export function exclusionAfter(tokens: readonly Token[], star: number): readonly Token[] {
  const [before, word, next, open] = [-1, 0, 1, 2].map((i) => keywordOf(tokens[star + i]));
  // After anything else, the * may multiply by a column called exclude.
  if (word !== '*' || next !== 'exclude' || !(open === '(' || BEFORE_STAR.includes(before)))
    return [];
  const last = open === '(' ? closingBracket(tokens, star + 2) : star + 2;
  return tokens.slice(star + 1, keywordOf(tokens[last + 1]) === '.' ? last + 3 : last + 1);
}

/** PostgreSQL only takes `f(x)[1]` as `(f(x))[1]`. */
function bracketSubscriptedCall(tokens: readonly Token[], spellings: string[], at: number): void {
  const close = closingBracket(tokens, at + 1);
  if (keywordOf(tokens[close + 1]) !== '[' || !LIST_MAKERS.test(tokens[at].value)) return;
  spellings[at] = `( ${spellings[at]}`;
  spellings[close] = ') )';
}

/** QUALIFY goes in as the last window of the WINDOW clause, partitioned by its condition. */
function respellQualify(tokens: readonly Token[], spellings: string[]): void {
  const startsOf = (clause: string): number[] =>
    [...tokens.keys()].filter(
      (at) =>
        keywordOf(tokens[at]) === clause && !BEFORE_NO_CLAUSE.includes(keywordOf(tokens[at - 1])),
    );
  const afterWindows = new Set(startsOf('window').map((at) => endOfClause(tokens, at + 1)));
  for (const at of startsOf('qualify')) {
    spellings[at] = `${afterWindows.has(at) ? ',' : 'WINDOW'} ${nameStandIn(at)} AS (PARTITION BY`;
    spellings[endOfClause(tokens, at + 1, ',') - 1] += ' )';
  }
}

/** Whether a token can only have its second spelling, which then need not wait for the parser to fail. */
function hasOneMeaning(words: readonly string[], at: number): boolean {
  const [earlier, before] = [words[at - 2], words[at - 1]];
  if (words[at] === 'from' && before === '(') return earlier !== 'trim';
  // Any keyword is a name there.
  if (earlier === '.' || earlier === 'as') return false;
  if (words[at] !== 'from')
    return before === 'as' || before === 'join' || (before === 'from' && earlier === '*');
  return SET_OPERATORS.includes(before === 'all' ? earlier : before);
}

export function spellingsOf(tokens: readonly Token[]): string[] {
  const spellings = tokens.map(plainSpelling);
  const words = tokens.map(keywordOf);
  words.forEach((word, at) => {
    const [before, next = ';'] = [words[at - 1], words[at + 1]];
    if (hasOneMeaning(words, at)) spellings[at] = secondSpelling(tokens, at) ?? spellings[at];
    if (word === 'interval') respellInterval(tokens, spellings, at);
    // PostgreSQL would take these for the alias of the table before an inner join.
    if ((word === 'semi' || word === 'anti') && next === 'join') spellings[at] = '';
    if (word === 'by' && next === 'all') spellings[at + 1] = nameStandIn(at + 1);
    if (word === 'by' && next === 'name' && BEFORE_BY_NAME.includes(before))
      spellings.fill('', at, at + 2);
    if (word === ',' && (CLAUSE_STARTS.has(next) || next === ')' || next === ';'))
      spellings[at] = '';
    if (word === 'grouping_id' && next === '(') spellings[at] = 'GROUPING';
    if (word === 'filter' && before === ')' && next === '(' && words[at + 2] !== 'where')
      spellings[at + 1] = '( WHERE';
    if (tokens[at].kind === 'word' && next === '(') bracketSubscriptedCall(tokens, spellings, at);
    spellings.fill('', at + 1, at + 1 + exclusionAfter(tokens, at).length);
  });
  if (words.includes('qualify')) respellQualify(tokens, spellings);
  return spellings;
}

/** Another spelling for a token that the parser has stopped at, if it can mean something else. */
export function secondSpelling(tokens: readonly Token[], at: number): string | undefined {
  const before = at === 0 ? '(' : keywordOf(tokens[at - 1]);
  if (tokens[at]?.kind === 'string' && BEFORE_QUOTED_NAME.includes(before)) return nameStandIn(at);
  const startsQuery = keywordOf(tokens[at]) === 'from' && BEFORE_QUERY.includes(before);
  return startsQuery ? FROM_FIRST : undefined;
}
