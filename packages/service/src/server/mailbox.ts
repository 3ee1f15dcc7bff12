import { Subject, takeUntil, type Observable } from 'rxjs';
import { LONGEST_TIMER_MS, type State } from '@ballpark/core';

/** Runs an edf and keeps only its latest state, so nothing piles up behind a slow client. */
export class Mailbox {
  latest: State<unknown> | undefined;
  ending: { readonly error?: unknown } | undefined;
  isClosed = false;
  readonly #closed = new Subject<void>();
  #wake: (() => void) | undefined;

  open(edf: Observable<State<unknown>>): void {
    const end = (ending: Mailbox['ending']): void => {
      this.ending = ending;
      this.#wake?.();
    };
    edf.pipe(takeUntil(this.#closed)).subscribe({
      next: (state) => {
        this.latest = state;
        this.#wake?.();
      },
      error: (error: unknown) => end({ error }),
      complete: () => end({}),
    });
  }

  take(): State<unknown> | undefined {
    const state = this.latest;
    this.latest = undefined;
    return state;
  }

  /** Waits until the condition holds or the run is over, and gives false if the time ran out first. */
  wait(ms: number, condition: () => boolean): Promise<boolean> {
    return new Promise((resolve) => {
      const finish = (isMet: boolean): void => {
        clearTimeout(timer);
        this.#wake = undefined;
        resolve(isMet);
      };
      const timer = setTimeout(finish, Math.min(ms, LONGEST_TIMER_MS), false);
      this.#wake = () => void ((this.isClosed || this.ending || condition()) && finish(true));
      this.#wake();
    });
  }

  /** Cancels the run. */
  close(): void {
    this.isClosed = true;
    this.latest = undefined;
    this.#closed.next();
    this.#wake?.();
  }
}
