export interface Terminal {
  readonly columns: number;
  readonly rows: number;
  write(text: string): unknown;
}

const HIDE_CURSOR = '\x1b[?25l';
const SHOW_CURSOR = '\x1b[?25h';
const WRAP_OFF = '\x1b[?7l';
const WRAP_ON = '\x1b[?7h';
export const ERASE_REST_OF_LINE = '\x1b[K';
const ERASE_REST_OF_SCREEN = '\x1b[J';

/**
 * Lines that are drawn over and over in one place. Between frames the cursor waits at their start,
 * which stays right when a resized terminal wraps them anew, as a count of lines to go up would not.
 */
export class LiveRegion {
  #isShown = false;

  constructor(private readonly terminal: Terminal) {}

  draw(lines: readonly string[]): void {
    this.terminal.write(HIDE_CURSOR + frameOf(lines));
    this.#isShown = true;
  }

  /** Leaves the terminal as it was found. */
  clear(): void {
    // Two lines, because tmux takes erasing from the top corner as a page to keep in its history.
    if (this.#isShown) this.terminal.write(frameOf(['', '']) + SHOW_CURSOR);
    this.#isShown = false;
  }
}

/** Wrapping is off in case the terminal finds some character wider than we do. */
function frameOf(lines: readonly string[]): string {
  const body = lines.join(`${ERASE_REST_OF_LINE}\r\n`) + ERASE_REST_OF_SCREEN;
  const up = lines.length > 1 ? `\x1b[${lines.length - 1}A` : '';
  return `${WRAP_OFF}\r${body}${up}\r${WRAP_ON}`;
}
