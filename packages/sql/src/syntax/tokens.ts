import { perNode, quote } from '@ballpark/core';
import { sqlError } from './errors.js';

export interface Token {
  readonly kind: 'word' | 'quoted' | 'string' | 'number' | 'parameter' | 'symbol';
  /** Without quotes and escapes, and in the case that was typed. */
  readonly value: string;
  readonly start: number;
  readonly end: number;
}

const GAP = /\s+|--[^\n\r]*/y;
const DOLLAR_QUOTE = /\$(?:[a-z_]\w*)?\$/iy;
const PLAIN_TOKENS: readonly [Token['kind'], RegExp][] = [
  ['word', /[a-z_\u00a1-\uffff](?:(?!\s)[\w$\u00a1-\uffff])*/iy],
  // Letters after a number stay with it, so that the parser refuses them.
  ['number', /(?:\d[\d_]*\.?|\.\d)[\d_]*(?:e[+-]?\d+)?\w*/iy],
  ['parameter', /\$\d+/y],
  ['symbol', /::|:=|(?:(?!--|\/\*)[+\-*/<>=~!@#%^&|`?])+|[!-~]/y],
];
const ESCAPE = /''|\\(?:x([\da-f]{1,2})|u([\da-f]{4})|([0-7]{1,3})|(.))/gis;
const ESCAPED: Readonly<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

function matchAt(pattern: RegExp, text: string, start: number): string | undefined {
  pattern.lastIndex = start;
  return pattern.exec(text)?.[0];
}

function unescaped(body: string): string {
  return body.replace(ESCAPE, (_, byte?: string, unit?: string, octal?: string, other = "'") => {
    const digits = byte ?? unit ?? octal;
    if (digits) return String.fromCharCode(parseInt(digits, octal ? 8 : 16));
    return ESCAPED[other] ?? other;
  });
}

/** Comments nest. */
function endOfComment(text: string, start: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  let depth = 0;
  for (let mark; (mark = marks.exec(text));) {
    depth += mark[0] === '/*' ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  throw sqlError('INVALID_SQL', 'This comment is never closed.', text, start);
}

function quotedAt(text: string, start: number): Token | undefined {
  const hasEscapes = /^e'/i.test(text.slice(start, start + 2));
  const mark = matchAt(DOLLAR_QUOTE, text, start) ?? text[hasEscapes ? start + 1 : start];
  if (mark !== "'" && mark !== '"' && mark.length < 2) return undefined;
  const first = start + mark.length + Number(hasEscapes);
  for (let at = first; at < text.length; at++) {
    const isDoubled = mark.length === 1 && text[at] === mark && text[at + 1] === mark;
    if (isDoubled || (hasEscapes && text[at] === '\\')) at++;
    else if (text.startsWith(mark, at)) {
      const body = text.slice(first, at);
      const value = hasEscapes ? unescaped(body) : body.split(mark + mark).join(mark);
      return { kind: mark === '"' ? 'quoted' : 'string', value, start, end: at + mark.length };
    }
  }
  throw sqlError('INVALID_SQL', 'This quote is never closed.', text, start);
}

function plainAt(text: string, start: number): Token {
  for (const [kind, pattern] of PLAIN_TOKENS) {
    const value = matchAt(pattern, text, start);
    if (value) return { kind, value, start, end: start + value.length };
  }
  throw sqlError('INVALID_SQL', `SQL has no use for ${quote(text[start])} here.`, text, start);
}

/** libpg-query's own scanner fails on a control character in a string, and on every mistake. */
export function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; at < text.length;) {
    const gap = matchAt(GAP, text, at);
    if (gap) at += gap.length;
    else if (text.startsWith('/*', at)) at = endOfComment(text, at);
    else {
      const token = quotedAt(text, at) ?? plainAt(text, at);
      tokens.push(token);
      at = token.end;
    }
  }
  return tokens;
}

/** A word in lower case, or a symbol. Anything else, such as quoted text, is never a keyword. */
export function keywordOf(token: Token | undefined): string {
  return token?.kind === 'word' || token?.kind === 'symbol' ? token.value.toLowerCase() : '';
}

const bracketPairsIn = perNode((tokens: readonly Token[]) => {
  const [pairs, open] = [new Map<number | undefined, number>(), [] as number[]];
  tokens.forEach((token, at) => {
    const symbol = keywordOf(token);
    if (symbol === '(' || symbol === '[') open.push(at);
    if (symbol === ')' || symbol === ']') pairs.set(open.pop(), at);
  });
  return pairs;
});

/** The position of the bracket that closes the one at `open`, or of the last token. */
export function closingBracket(tokens: readonly Token[], open: number): number {
  return bracketPairsIn(tokens).get(open) ?? tokens.length - 1;
}

export const CLAUSE_STARTS: ReadonlySet<string> = new Set(
  'from where group having window qualify order limit offset fetch union intersect except into for'.split(
    ' ',
  ),
);

/** After these, such a word is a name or the end of a longer keyword. */
export const BEFORE_NO_CLAUSE: readonly string[] = ['as', '.', 'distinct', 'within'];

/** The position after the expressions that start here. A `separator` ends them too. */
export function endOfClause(tokens: readonly Token[], start: number, separator = ';'): number {
  let end = start;
  for (; end < tokens.length; end++) {
    const [before, word] = [keywordOf(tokens[end - 1]), keywordOf(tokens[end])];
    const isInside = end > start && BEFORE_NO_CLAUSE.includes(before);
    if ([separator, ')', ';'].includes(word) || (CLAUSE_STARTS.has(word) && !isInside)) break;
    if (word === '(' || word === '[') end = closingBracket(tokens, end);
  }
  return end;
}
