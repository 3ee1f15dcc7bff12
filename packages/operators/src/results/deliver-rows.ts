import { asyncScheduler, firstValueFrom, identity, Observable, tap, timer } from 'rxjs';
import {
  callUser,
  contentsOf,
  inFileOrder,
  partialsOf,
  sliceBatch,
  type PartialBatch,
  type State,
} from '@ballpark/core';
import { withOptions } from '../operators/with-options.js';
import { outputNode, type RowReceiver } from '../plan/output-node.js';
import { extend, type Edf } from '../runtime/edf.js';
import { finalState } from './final-state.js';

interface DeliveryOptions {
  readonly signal?: AbortSignal | undefined;
  readonly onProgress?: ((progress: number | null) => void) | undefined;
}

const ROWS_AT_ONCE = 2 ** 14;
const LONGEST_TURN_MS = 50;

/** The states of a run that ends at once if the receiver fails or the signal aborts. */
function statesInto(
  edf: Edf<unknown>,
  receiver: RowReceiver,
  { signal, onProgress }: DeliveryOptions,
): Edf {
  return new Observable<State>((subscriber) => {
    // The run must not see these errors, or it would look for their cause in its inputs.
    const guarded = (work: () => void): void => {
      try {
        if (!subscriber.closed) work();
      } catch (error) {
        subscriber.error(error);
      }
    };
    const onAbort = (): void => subscriber.error(signal?.reason);
    signal?.addEventListener('abort', onAbort);
    subscriber.add(() => signal?.removeEventListener('abort', onAbort));
    const output: Edf = extend(edf, (input) =>
      outputNode(input, {
        start: (fields) => guarded(() => receiver.start(fields)),
        add: (batch) => guarded(() => receiver.add(batch)),
      }),
    );
    const paced: Edf = onProgress ? output : output.pipe(withOptions({ pace: Infinity }));
    const report = ({ progress }: State): void =>
      callUser('onProgress', () => onProgress?.(progress));
    return paced.pipe(onProgress ? tap(report) : identity).subscribe(subscriber);
  });
}

/** Rows that were read in a random order, for the sake of estimates, go back to that of their file. */
export function partialsInFileOrder(state: State): PartialBatch[] {
  return inFileOrder(partialsOf(contentsOf(state).snapshot));
}

/**
 * Runs an edf and gives its exact rows to a receiver, as they come where it can. They are the whole
 * answer only if the promise, which is of the run's warnings, resolves.
 */
export async function deliverRows(
  edf: Edf<unknown>,
  receiver: RowReceiver,
  options: DeliveryOptions,
): Promise<readonly string[]> {
  options.signal?.throwIfAborted();
  const state = await finalState(statesInto(edf, receiver, options));
  let turnStart = asyncScheduler.now();
  for (const batch of partialsInFileOrder(state)) {
    for (let start = 0; start < batch.length; start += ROWS_AT_ONCE) {
      options.signal?.throwIfAborted();
      const end = Math.min(batch.length, start + ROWS_AT_ONCE);
      receiver.add(sliceBatch(batch, start, end));
      if (asyncScheduler.now() - turnStart < LONGEST_TURN_MS) continue;
      await firstValueFrom(timer(0));
      turnStart = asyncScheduler.now();
    }
  }
  return state.warnings;
}
