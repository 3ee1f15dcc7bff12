import { createParser } from 'eventsource-parser';
import { Observable, type Subscriber } from 'rxjs';
import { BallparkError, type AnyRow, type State } from '@ballpark/core';
import type { Edf } from '@ballpark/operators';
import { nameOf, openBody, signalOf, type EdfLocation } from './open-body.js';
import { receiver } from './receiver.js';
import { skipWhileBusy } from './skip-while-busy.js';

async function read(
  location: EdfLocation,
  init: RequestInit,
  subscriber: Subscriber<State>,
): Promise<void> {
  const abort = new AbortController();
  subscriber.add(() => abort.abort());
  const reader = await openBody(location, init, abort.signal);
  subscriber.add(() => void reader.cancel().catch(() => {}));
  const parser = createParser({ onEvent: receiver(subscriber, nameOf(location)) });
  const decoder = new TextDecoder();
  while (!subscriber.closed) {
    const { done, value } = await reader.read();
    if (done) throw new Error('The stream has no last event.');
    parser.feed(decoder.decode(value, { stream: true }));
  }
}

/**
 * The edf that a service streams. Each subscription makes a request of its own, with `init` as for
 * `fetch`, and unsubscribing cancels the server's work. A `Response` can be subscribed to once.
 *
 * @example fetchEdf<Delay>('/delays').subscribe((state) => draw(state.rows(), state.intervals()))
 * @see {@link sendEdf} and {@link edfResponse} for the server.
 */
export function fetchEdf<Row extends object = AnyRow>(
  location: string | URL | Request | Response,
  init: RequestInit = {},
): Edf<Row> {
  const states = new Observable<State>((subscriber) => {
    const name = nameOf(location);
    const signal = signalOf(location, init);
    const abort = (): void => subscriber.error(signal?.reason);
    if (signal?.aborted) return abort();
    signal?.addEventListener('abort', abort);
    subscriber.add(() => signal?.removeEventListener('abort', abort));
    read(location, init, subscriber).catch((cause: unknown) => {
      if (cause instanceof BallparkError) return subscriber.error(cause);
      const message = `The connection to ${name} failed or was cut before the end of the stream.`;
      subscriber.error(new BallparkError('NETWORK_FAILED', message, { cause }));
    });
  });
  return skipWhileBusy(states) as Edf<Row>;
}
