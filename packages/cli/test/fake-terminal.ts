import type { Terminal } from '../src/terminal/live-region.js';
import { widthOf } from '../src/terminal/text-width.js';

// eslint-disable-next-line no-control-regex
const TOKENS = /\x1b\[([\d?]*)([A-Za-z])|\r|\n|[^\x1b\r\n]+/g;

/** A screen that knows the few codes that the command may use, and throws on whatever would garble it. */
export class FakeTerminal implements Terminal {
  isCursorShown = true;
  wraps = true;
  hasColour = false;
  cursorRow = 0;
  readonly #lines: string[] = [];
  #written = '';

  constructor(
    public columns: number,
    public rows: number,
  ) {}

  get screen(): string[] {
    const text = this.#lines.map((line) => line.trimEnd()).join('\n');
    return text.trim() === '' ? [] : text.trimEnd().split('\n');
  }

  write(output: string): void {
    for (const [token, argument, code] of output.matchAll(TOKENS)) {
      if (code) this.#obey(code, argument);
      else if (token === '\r') this.#written = '';
      else if (token === '\n') this.#moveBy(1);
      else this.#print(token);
    }
  }

  #moveBy(rows: number): void {
    this.cursorRow += rows;
    if (this.cursorRow < 0 || this.cursorRow >= this.rows) throw new Error('It left the screen.');
  }

  #print(text: string): void {
    if (/\p{Cc}/u.test(text)) throw new Error('A control character was printed.');
    this.#written += text;
    if (widthOf(this.#written) > this.columns) throw new Error(`Too wide: ${this.#written}`);
    const rest = (this.#lines[this.cursorRow] ?? '').slice(this.#written.length);
    this.#lines[this.cursorRow] = this.#written + rest;
  }

  #obey(code: string, argument: string): void {
    if (code === 'A') this.#moveBy(-Number(argument));
    else if (code === 'm') this.hasColour = true;
    else if (argument === '?25') this.isCursorShown = code === 'h';
    else if (argument === '?7') this.wraps = code === 'h';
    else if (argument === '' && (code === 'K' || code === 'J')) {
      this.#lines[this.cursorRow] = this.#written;
      if (code === 'J') this.#lines.length = this.cursorRow + 1;
    } else throw new Error(`Unknown code ${argument}${code}`);
  }
}
