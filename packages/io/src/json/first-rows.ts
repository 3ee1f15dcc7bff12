import { Malformed, type Text } from '../text/text-format.js';
import { MOST_MEMBERS } from './evidence.js';
import { skipFiller, skipGap } from './gaps.js';
import type { Layout } from './layout.js';
import { orMalformed } from './problems.js';
import { RowScanner } from './row-scanner.js';
import { Scanner } from './scanner.js';
import { Byte, Token } from './tokens.js';

// The sample is fixed, so that the layout does not depend on how many bytes happen to be at hand.
export const SAMPLE_BYTES = 48 << 10;
const LEAST_ROWS = 3;
/** The share of the rows that the average key is in, below which it is no column. */
const RARE = 0.01;

/** What the first rows of a file are like. Malformed ones are left for the reading to report. */
export class FirstRows {
  objects = 0;
  /** Some are neither objects nor null. */
  hasOthers = false;
  readonly firstKeys = new Set<string>();
  private readonly keys = new Set<string>();
  private members = 0;

  constructor(head: Text, start: number, form: Layout['form']) {
    const scanner = new Scanner(head, start);
    const rows = new RowScanner(scanner, true);
    for (let count = 1; scanner.at < head.bytes.length; count++) {
      const [from, keysBefore] = [scanner.at, this.keys.size];
      if (orMalformed(() => this.take(rows, form)) instanceof Malformed) {
        if (form !== 'lines') return;
        scanner.at = scanner.lineEnd(from);
        skipFiller(scanner);
      }
      const isGrowing = this.keys.size > keysBefore && this.keys.size <= MOST_MEMBERS;
      if (!isGrowing && count >= LEAST_ROWS && scanner.at >= start + SAMPLE_BYTES) return;
    }
  }

  /** Whether the keys are such as ids, which would make a column of each row. */
  get areKeysData(): boolean {
    const { size } = this.keys;
    return size > MOST_MEMBERS && this.members / size < Math.max(2, RARE * this.objects);
  }

  private take(rows: RowScanner, form: Layout['form']): void {
    const { scanner } = rows;
    if (scanner.peek() !== Byte.OpenObject) {
      scanner.value(0);
      skipGap(scanner, form);
      this.hasOthers ||= scanner.token !== Token.Null;
      return;
    }
    rows.scan();
    skipGap(scanner, form);
    this.objects++;
    this.members += rows.size;
    if (rows.size > 0) this.firstKeys.add(rows.found[0].name);
    for (let i = 0; i < rows.size; i++) this.keys.add(rows.found[i].name);
  }
}
