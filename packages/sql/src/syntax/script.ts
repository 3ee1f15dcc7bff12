import { BallparkError, forLackOf, lackingColumnOf } from '@ballpark/core';
import { checkLimit } from '../limits.js';
import { isPlaced, sqlError } from './errors.js';
import { closingBracket, endOfClause, keywordOf, tokensOf, type Token } from './tokens.js';

/** SQL as it was typed. A location, here and in the parse tree, is the number of a token. */
export class Script {
  readonly tokens: readonly Token[];

  constructor(private readonly text: string) {
    checkLimit('characters', text.length);
    this.tokens = tokensOf(text);
  }

  keywordAt(location = 0): string {
    return keywordOf(this.tokens[location]);
  }

  /** The same error, pointing at a token unless it already points at one. */
  placed(error: BallparkError, location = 0): BallparkError {
    if (isPlaced(error)) return error;
    const offset = this.tokens[location]?.start ?? this.tokens.at(-1)?.end ?? 0;
    return forLackOf(
      lackingColumnOf(error),
      sqlError(error.code, error.message, this.text, offset),
    );
  }

  /** Runs some work, whose errors are about the token at this location. */
  at<Result>(location: number | undefined, work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      const isOurs = error instanceof BallparkError && location !== undefined;
      throw isOurs ? this.placed(error, location) : error;
    }
  }

  /** The parts of a dotted name, in the case that was typed. */
  dottedName(location = 0, parts: number): string[] {
    return Array.from({ length: parts }, (_, i) => this.tokens[location + 2 * i].value);
  }

  /** Where the names in brackets after `owner` are, as in `t(A, B)`, looking from a location on. */
  listedAt(owner: string, names: readonly string[], from = 0): number[] {
    const pattern = [owner, ...names.flatMap((name, i) => [i === 0 ? '(' : ',', name])];
    const isAt = (text: string, at: number): boolean =>
      this.tokens[at]?.value === text || this.keywordAt(at) === text;
    const start = this.tokens.findIndex(
      (_, at) => at >= from && pattern.every((text, i) => isAt(text, at + i)),
    );
    return start < 0 ? [] : names.map((_, i) => start + 2 + 2 * i);
  }

  /** The tokens of the item of a select list that starts here. */
  selectItem(location = 0): readonly Token[] {
    return this.tokens.slice(location, endOfClause(this.tokens, location, ','));
  }

  /** The same for two parts of the tree that were typed alike, wherever they stand. */
  signatureOf(part: object): string {
    return JSON.stringify(part, (key, value: unknown) => {
      if (key === 'location') return this.keywordAt(value as number);
      return /_(start|end|location)$/.test(key) ? undefined : value;
    });
  }

  /** Tokens as they were typed, on one line and without comments. */
  textOf(tokens: readonly Token[]): string {
    return tokens
      .map(
        ({ start, end }, i) =>
          (start > tokens[i - 1]?.end ? ' ' : '') + this.text.slice(start, end),
      )
      .join('');
  }

  /** The nearest place at or after a location, and outside further brackets, that has this keyword. */
  keywordAfter(keyword: string, location = 0): number {
    for (let at = location; at < this.tokens.length; at++) {
      if (this.keywordAt(at) === keyword) return at;
      if (this.keywordAt(at) === '(') at = closingBracket(this.tokens, at);
    }
    return location;
  }

  /** The nearest place at or before a location that has this keyword. */
  keywordBefore(keyword: string, location = 0): number {
    let at = location;
    while (at > 0 && this.keywordAt(at) !== keyword) at--;
    return at;
  }
}
