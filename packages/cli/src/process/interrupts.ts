import { Subject, type Observable } from 'rxjs';
import { EXIT } from './exit-codes.js';
import { tell } from './messages.js';

// A launcher such as npx passes on a signal that the terminal has sent to this process already.
const ECHO_MS = 250;

/** Ctrl-C. It goes to whoever is subscribed to `requests`, and otherwise ends the process. */
export class Interrupts {
  readonly #requests = new Subject<void>();
  readonly requests: Observable<void> = this.#requests;
  #firstAt: number | undefined;

  constructor() {
    process.on('SIGINT', () => this.#receive());
  }

  get hasFired(): boolean {
    return this.#firstAt !== undefined;
  }

  #receive(): void {
    if (this.#firstAt !== undefined && Date.now() - this.#firstAt < ECHO_MS) return;
    this.#firstAt ??= Date.now();
    if (this.#requests.observed) return this.#requests.next();
    // Not awaited, since the reader that has stalled the output may have this stream too.
    void tell('Interrupted. Any output is incomplete.');
    process.exit(EXIT.interrupted);
  }
}
