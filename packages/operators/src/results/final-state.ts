import { BallparkError, type State } from '@ballpark/core';
import { checkedEdf, type Edf } from '../runtime/edf.js';

function noFinalState(): BallparkError {
  return new BallparkError(
    'NO_FINAL_STATE',
    'The run was stopped before it had read all of its input, so it has no exact answer.',
  );
}

/**
 * Runs an edf to its exact answer. It rejects if the edf fails, or ends without a final state.
 *
 * @example const rows = (await finalState(query)).rows();
 * @see {@link watch} to see the estimates on the way.
 */
export function finalState<Row>(edf: Edf<Row>): Promise<State<Row>> {
  return new Promise((resolve, reject) => {
    const subscription = checkedEdf(edf).subscribe({
      next: (state) => {
        if (!state?.isFinal) return;
        resolve(state);
        // Not at once, so that a `shareReplay` upstream still sees the completion that follows.
        queueMicrotask(() => subscription.unsubscribe());
      },
      error: reject,
      complete: () => reject(noFinalState()),
    });
  });
}
