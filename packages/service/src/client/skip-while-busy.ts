import { Observable } from 'rxjs';
import type { State } from '@ballpark/core';

const SLOW_MS = 8;
const LONGEST_REST_MS = 250;

/**
 * The network's buffers hold thousands of small states, so the server cannot tell that a subscriber
 * lags. A slow one therefore rests while the backlog is read, and then gets the latest estimate.
 */
export function skipWhileBusy(states: Observable<State>): Observable<State> {
  return new Observable<State>((subscriber) => {
    let held: State | undefined;
    let rest: ReturnType<typeof setTimeout> | undefined;
    const flush = (): void => {
      const [state, startedAt] = [held, performance.now()];
      clearTimeout(rest);
      held = rest = undefined;
      if (!state) return;
      subscriber.next(state);
      const costMs = performance.now() - startedAt;
      if (costMs >= SLOW_MS && !subscriber.closed)
        rest = setTimeout(flush, Math.min(costMs, LONGEST_REST_MS));
    };
    subscriber.add(() => clearTimeout(rest));
    return states.subscribe({
      next: (state) => {
        held = state;
        if (rest === undefined || state.isFinal) flush();
      },
      error: (error: unknown) => {
        flush();
        subscriber.error(error);
      },
      complete: () => {
        flush();
        subscriber.complete();
      },
    });
  });
}
