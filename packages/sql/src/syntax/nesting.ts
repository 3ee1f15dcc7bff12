import { checkLimit } from '../limits.js';
import type { Script } from './script.js';
import { CLAUSE_STARTS } from './tokens.js';

const wordsOf = (text: string): ReadonlySet<string> => new Set(text.split(' '));

const OPERATOR_WORDS = wordsOf(
  'not is isnull notnull in like ilike similar between collate at operator [',
);
const QUERY_LINKS = wordsOf('union intersect except join');
// The parser makes one flat list of what these part.
const SEPARATORS = wordsOf(', ; and or when then else');
const OPERATOR = /^(::|[+\-*/<>=~!@#%^&|`?]+)$/;

/** What lies within one pair of brackets, or one CASE. */
class Level {
  #queryLinks = 0;
  #operators = 0;
  #inner = 0;
  #deepestItem = 0;
  #openBetweens = 0;

  constructor(readonly isCase = false) {}

  /** The first operand of a chain lies below all of its links. */
  get depth(): number {
    return this.#queryLinks + this.#deepestItem;
  }

  add(word: string, before: string): void {
    // FROM may be the end of IS DISTINCT FROM, and GROUP that of WITHIN GROUP.
    const startsClause = CLAUSE_STARTS.has(word) && before !== 'distinct' && before !== 'within';
    if (word === 'between') this.#openBetweens++;
    if (QUERY_LINKS.has(word)) this.#queryLinks++;
    if (word === 'and' && this.#openBetweens > 0) this.#openBetweens--;
    else if (SEPARATORS.has(word) || startsClause || word === 'join')
      this.#operators = this.#inner = 0;
    // The parser splits a run of signs such as +-+ into single ones.
    else if (OPERATOR.test(word)) this.#operators += word.length > 3 ? word.length : 1;
    else if (OPERATOR_WORDS.has(word)) this.#operators++;
    this.hold(0);
  }

  hold(depth: number): void {
    this.#inner = Math.max(this.#inner, depth);
    this.#deepestItem = Math.max(this.#deepestItem, this.#operators + this.#inner);
  }
}

/** From the tokens, since the parser itself recurses, and an overflow leaves its memory corrupt. */
export function checkNesting(script: Script): void {
  const levels = [new Level()];
  const top = (): Level => levels[levels.length - 1];
  script.tokens.forEach((_, at) => {
    const [before, word] = [script.keywordAt(at - 1), script.keywordAt(at)];
    // Any keyword is a name there.
    if (before === '.' || (before === 'as' && word !== '(')) return;
    const closes = top().isCase ? word === 'end' : word === ')' || word === ']';
    if (closes && levels.length > 1) {
      const { depth } = levels.pop() as Level;
      top().hold(depth + 1);
    } else top().add(word, before);
    if (word === '(' || word === '[' || word === 'case') levels.push(new Level(word === 'case'));
    script.at(at, () => checkLimit('nesting', levels.length - 1 + top().depth));
  });
}
