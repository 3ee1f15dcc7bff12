import type { Observable } from 'rxjs';
import { toBallparkError, type State } from '@ballpark/core';
import { eventText, FORMAT, HEARTBEAT } from '../wire/events.js';
import { failureOf } from './failure.js';
import { Mailbox } from './mailbox.js';
import type { Settings } from './options.js';
import { PIECE_CHARACTERS, PIECE_MS } from './pieces.js';
import { StateEncoder } from './state-encoder.js';

// An edf's own pace cannot see what encoding costs, so this keeps it to a fifth of the time.
const REST_PER_COST = 4;

let lastTurn = Promise.resolve();

/** One for each turn of the event loop among all streams, however many have a large state. */
function ownTurn(): Promise<void> {
  return (lastTurn = lastTurn.then(
    () => new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(resolve)),
  ));
}

/** The text of an edf's stream. Nothing is encoded until the transport asks for more. */
export class EventStream {
  readonly #mailbox = new Mailbox();
  readonly #encoder: StateEncoder;

  constructor(
    private readonly edf: Observable<State<unknown>>,
    private readonly settings: Settings,
  ) {
    this.#encoder = new StateEncoder(settings.confidences);
  }

  /** Cancels the work, and ends the chunks without a last event. */
  cancel(): void {
    this.#mailbox.close();
  }

  async *chunks(): AsyncGenerator<string, void> {
    const mailbox = this.#mailbox;
    const { confidences, heartbeatMs, exposeErrors } = this.settings;
    if (mailbox.isClosed) return;
    try {
      mailbox.open(this.edf);
      yield eventText('ballpark', { format: FORMAT, confidences });
      while (!mailbox.isClosed && (mailbox.latest !== undefined || !mailbox.ending)) {
        const state = mailbox.take();
        if (state !== undefined) yield* this.#send(state);
        else if (!(await mailbox.wait(heartbeatMs, () => mailbox.latest !== undefined)))
          yield HEARTBEAT;
      }
      const { ending = {}, isClosed } = mailbox;
      if (isClosed) return;
      yield 'error' in ending
        ? eventText('failure', failureOf(ending.error, exposeErrors))
        : eventText('end', {});
    } catch (error) {
      mailbox.close();
      yield eventText('failure', failureOf(toBallparkError(error), exposeErrors));
    } finally {
      mailbox.close();
    }
  }

  async *#send(state: State<unknown>): AsyncGenerator<string, void> {
    const mailbox = this.#mailbox;
    let [chunk, costMs, startedAt] = ['', 0, performance.now()];
    for (const event of this.#encoder.events(state)) {
      chunk += event;
      const ms = performance.now() - startedAt;
      if (ms < PIECE_MS && chunk.length < PIECE_CHARACTERS) continue;
      yield chunk;
      await ownTurn();
      if (mailbox.isClosed || (!state.isFinal && this.#isOvertaken())) return;
      [chunk, costMs, startedAt] = ['', costMs + ms, performance.now()];
    }
    if (chunk) yield chunk;
    const restMs = Math.min(REST_PER_COST * costMs, this.settings.heartbeatMs);
    if (restMs > 0) await mailbox.wait(restMs, () => mailbox.latest?.isFinal === true);
  }

  /** The exact answer need not wait for the rest of an estimate that it replaces. */
  #isOvertaken(): boolean {
    const { latest } = this.#mailbox;
    return latest?.isFinal === true && this.#encoder.isReplacedBy(latest);
  }
}
