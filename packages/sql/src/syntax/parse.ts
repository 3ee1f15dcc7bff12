import type * as Parser from 'libpg-query';
import type { ParseResult, SelectStmt } from 'libpg-query';
import { cannotLoad, LONGEST_TIMER_MS, quote, type BallparkError } from '@ballpark/core';
import { checkLimit } from '../limits.js';
import { FROM_FIRST, restored, secondSpelling, spellingsOf } from './dialect.js';
import { invalidSql, unsupported, withoutCredentials } from './errors.js';
import { foreignErrorNear, refuseMisread } from './foreign.js';
import { checkLists } from './lists.js';
import { checkNesting } from './nesting.js';
import type { Script } from './script.js';

function tokenFinder(spellings: readonly string[]): (offset: number) => number {
  const owners = spellings.flatMap((spelling, token) =>
    Array<number>(spelling.length + 1).fill(token),
  );
  return (offset) => owners[offset] ?? spellings.length;
}

/** Puts the user's names and strings back, and turns offsets into the numbers of tokens. */
function restore(node: object, script: Script, tokenAt: (offset: number) => number): void {
  const members = node as Record<string, unknown>;
  for (const [key, value] of Object.entries(members)) {
    if (typeof value === 'string') members[key] = restored(value, script.tokens);
    else if (typeof value === 'object' && value) restore(value, script, tokenAt);
    else if (key === 'location' || key === 'stmt_location')
      members[key] = (value as number) < 0 ? undefined : tokenAt(value as number);
  }
}

function syntaxError(script: Script, location: number, complaint: string): BallparkError {
  const token = script.tokens[location];
  const message = token
    ? `Syntax error near ${quote(withoutCredentials(token.value).slice(0, 40))}.`
    : 'Syntax error: the query ends too soon.';
  const isGeneral = / at (or near|end of)/.test(complaint);
  return script.placed(invalidSql(isGeneral ? message : `Syntax error: ${complaint}.`), location);
}

/**
 * Loading WebAssembly keeps no event loop alive. Node would take the pause for the program's end, and
 * then run no timer or I/O until V8 had optimized the parser, which takes 200 ms.
 */
async function loadParser(): Promise<typeof Parser> {
  const keepAlive = setInterval(() => undefined, LONGEST_TIMER_MS);
  try {
    const parser = await import('libpg-query').catch((cause: unknown) => {
      throw cannotLoad('the SQL parser', cause);
    });
    await parser.loadModule();
    return parser;
  } finally {
    clearInterval(keepAlive);
  }
}

async function treeOf(script: Script): Promise<ParseResult> {
  const { parse, hasSqlDetails } = await loadParser();
  const spellings = spellingsOf(script.tokens);
  for (let reread = 0; ;) {
    const text = `${spellings.join(' ')} `;
    const tokenAt = tokenFinder(spellings);
    try {
      const tree = await parse(text);
      restore(tree, script, tokenAt);
      checkLists(tree, script);
      return tree;
    } catch (error) {
      if (!hasSqlDetails(error)) throw error;
      const at = tokenAt(error.sqlDetails?.cursorPosition ?? 0);
      if (script.keywordAt(at) === 'select' && spellings.includes(FROM_FIRST))
        throw script.placed(unsupported('SELECT after FROM', 'Put it first.'), at);
      const other = secondSpelling(script.tokens, at);
      if (other === undefined || other === spellings[at])
        throw foreignErrorNear(script, at) ?? syntaxError(script, at, error.message);
      script.at(at, () => checkLimit('rereading', (reread += text.length)));
      spellings[at] = other;
    }
  }
}

/** The one query in a script. The parser is loaded by the first call. */
export async function parseQuery(script: Script): Promise<SelectStmt> {
  checkNesting(script);
  refuseMisread(script);
  const [first, second] = script.tokens.length > 0 ? ((await treeOf(script)).stmts ?? []) : [];
  if (!first?.stmt) throw invalidSql('The SQL is empty.');
  if (second) throw script.placed(unsupported('More than one statement'), second.stmt_location);
  if ('SelectStmt' in first.stmt) return first.stmt.SelectStmt;
  const verb = script.keywordAt(first.stmt_location).toUpperCase();
  const construct = verb === 'WITH' ? 'A statement that changes data' : verb;
  throw script.placed(unsupported(construct, 'Only queries are.'), first.stmt_location);
}
