import { asyncScheduler, Observable, ReplaySubject, timeout } from 'rxjs';
import { LONGEST_TIMER_MS, type Connection, type LiveSource, type Table } from '@ballpark/core';
import { partsOf, type Query } from './query.js';

/** Those that a part which is still loading may turn out to read are among them. */
function liveSourcesOf(query: Query): LiveSource[] {
  return partsOf(query, true).flatMap((part) => {
    if (part.kind === 'deferred') return part.mayRead.flatMap(liveSourcesOf);
    return part.kind === 'live' ? [part.source] : [];
  });
}

/** One subscription's connections to its streams of events. They outlast a run that starts again. */
export class Connections {
  readonly #open = new Map<LiveSource, readonly [Connection, closing: ReplaySubject<void>]>();
  #deadline = Infinity;

  /** From this time on, a silent stream is taken as it is, even if it is the only input. */
  waitUntil(deadline: number): void {
    this.#deadline = Math.min(this.#deadline, deadline);
  }

  /** With other inputs beside it, a silent stream must not hold back what they have to show. */
  open(source: LiveSource, isAlone: boolean): Observable<Table> {
    const connection = this.#to(source);
    const first = Math.max(0, this.#deadline - asyncScheduler.now());
    return isAlone && first < LONGEST_TIMER_MS
      ? connection.open(true).pipe(timeout({ first, with: () => connection.open(false) }))
      : connection.open(isAlone);
  }

  #to(source: LiveSource): Connection {
    if (!this.#open.has(source)) {
      const closing = new ReplaySubject<void>(1);
      this.#open.set(source, [source.connect(closing), closing]);
    }
    return (this.#open.get(source) as readonly [Connection, unknown])[0];
  }

  /** For a query that has yet to load, so that no event is missed meanwhile. */
  startAll(query: Query): void {
    for (const source of liveSourcesOf(query)) this.#to(source).start();
  }

  /** Closes those that the query does not read, or else all. */
  closeBeyond(query?: Query): void {
    const needed = query && this.#open.size > 0 ? liveSourcesOf(query) : [];
    for (const [source, [, closing]] of this.#open) if (!needed.includes(source)) closing.next();
  }
}

export function withConnections<Value>(
  use: (connections: Connections) => Observable<Value>,
): Observable<Value> {
  return new Observable<Value>((subscriber) => {
    const connections = new Connections();
    // First, so that a source that emits synchronously can be stopped.
    subscriber.add(() => connections.closeBeyond());
    use(connections).subscribe(subscriber);
  });
}
