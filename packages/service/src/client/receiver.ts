import type { EventSourceMessage } from 'eventsource-parser';
import type { Observer } from 'rxjs';
import { BallparkError, describeValue, messageOf, type State } from '@ballpark/core';
import { FORMAT, type Events } from '../wire/events.js';
import { StateDecoder } from './state-decoder.js';

type Handlers = { readonly [Name in keyof Events]: (data: Events[Name]) => void };

/** Takes the events of one stream in order, and tells the observer of its states and of its end. */
export function receiver(
  observer: Observer<State>,
  origin: string,
): (message: EventSourceMessage) => void {
  let confidences: readonly number[] | undefined;
  let decoder: StateDecoder | undefined;
  const run = (): StateDecoder => {
    if (decoder) return decoder;
    throw new Error('no schema came before it');
  };
  const handlers: Handlers = {
    ballpark: (greeting) => {
      confidences = greeting.confidences;
      if (greeting.format === FORMAT) return;
      const problem = `has format ${describeValue(greeting.format)}, and this client reads ${FORMAT}`;
      observer.error(new BallparkError('UNSUPPORTED', `The stream of ${origin} ${problem}.`));
    },
    schema: (shape) => {
      if (!confidences) throw new Error('no format came before it');
      decoder = new StateDecoder(shape, confidences);
    },
    clear: () => run().clear(),
    rows: (rows) => run().addRows(rows),
    intervals: (intervals) => run().addIntervals(intervals),
    state: (state) => observer.next(run().finish(state)),
    failure: ({ code, message }) => observer.error(new BallparkError(code, message)),
    end: () => {
      if (!confidences) throw new Error('no format came before it');
      observer.complete();
    },
  };
  return ({ event = 'message', data }) => {
    if (!Object.hasOwn(handlers, event)) return;
    try {
      handlers[event as keyof Events](JSON.parse(data) as never);
    } catch (cause) {
      const message = `The stream of ${origin} has a damaged "${event}" event: ${messageOf(cause)}.`;
      observer.error(new BallparkError('INVALID_FILE', message, { cause }));
    }
  };
}
