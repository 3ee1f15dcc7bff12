import { Observable, type Subscriber } from 'rxjs';
import { BallparkError } from '@ballpark/core';
import type { EventRow } from './event-types.js';

/** The first so many events are kept, so that a run can start again. */
export const REPLAYABLE_EVENTS = 2 ** 16;

interface Cursor {
  /** The number of batches that it has been given. */
  given: number;
  subscriber?: Subscriber<readonly EventRow[]>;
}

/** Batches of events, each kept until every reader of the run has had it. */
export class EventLog {
  count = 0;
  ending: { readonly error?: unknown } | undefined;
  #batches: (readonly EventRow[])[] = [];
  #dropped = 0;
  #cursors = new Set<Cursor>();
  #runId: string | undefined;
  #isDelivering = false;

  get canReplay(): boolean {
    return this.#dropped === 0;
  }

  add(batch: readonly EventRow[]): void {
    this.#batches.push(batch);
    this.count += batch.length;
    this.#deliver();
  }

  end(ending: { readonly error?: unknown }): void {
    this.ending ??= ending;
    this.#deliver();
  }

  /** Keeps everything until the next run reserves its place. */
  hold(): void {
    [this.#runId, this.#cursors] = [undefined, new Set()];
  }

  reserve(runId: string): Observable<readonly EventRow[]> {
    if (!this.canReplay) {
      const message = `The run must start again, as another of its inputs has, but a stream can be replayed only up to ${REPLAYABLE_EVENTS} events. Declare that input's types.`;
      throw new BallparkError('UNSUPPORTED', message);
    }
    if (runId !== this.#runId) [this.#runId, this.#cursors] = [runId, new Set()];
    const cursor: Cursor = { given: 0 };
    this.#cursors.add(cursor);
    return new Observable((subscriber) => {
      cursor.subscriber = subscriber;
      subscriber.add(() => this.#cursors.delete(cursor));
      this.#deliver();
    });
  }

  /** A reader may cause further events, or readers, before it returns. Those wait for their turn. */
  #deliver(): void {
    if (this.#isDelivering) return;
    this.#isDelivering = true;
    while ([...this.#cursors].filter((cursor) => this.#advance(cursor)).length > 0);
    this.#isDelivering = false;
    if (this.count <= REPLAYABLE_EVENTS || this.#runId === undefined) return;
    const least = Math.min(
      this.#dropped + this.#batches.length,
      ...[...this.#cursors].map(({ given }) => given),
    );
    this.#batches.splice(0, least - this.#dropped);
    this.#dropped = least;
  }

  #advance(cursor: Cursor): boolean {
    const { subscriber } = cursor;
    if (!subscriber || subscriber.closed) return false;
    const batch = this.#batches[cursor.given - this.#dropped];
    if (batch) {
      cursor.given++;
      subscriber.next(batch);
    } else if (!this.ending) return false;
    else if ('error' in this.ending) subscriber.error(this.ending.error);
    else subscriber.complete();
    return true;
  }
}
