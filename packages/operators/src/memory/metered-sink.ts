import type { Reading, Sink } from '../runtime/stage.js';
import type { Account } from './account.js';

/** The same sink, with all that it keeps and its latest rows in an account, in place of an earlier sink's. */
export function meteredSink(sink: Sink, account: Account): Sink {
  if (!sink.countInto) return sink;
  let latest: Reading['log'] = [];
  const count = (): void =>
    account.hold((tally) => {
      sink.countInto?.(tally);
      tally.addLog(latest);
    });
  return {
    ...sink,
    add: (partial) => {
      account.during(() => sink.add(partial));
      count();
    },
    read: (input) => {
      const reading = account.during(() => sink.read(input));
      latest = reading.log;
      count();
      return reading;
    },
  };
}
