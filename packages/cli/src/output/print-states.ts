import type { Writable } from 'node:stream';
import { concatMap, defer, filter, type MonoTypeOperatorFunction } from 'rxjs';
import { writeText } from '../process/output.js';
import type { Timed } from './timed.js';
import { stateLine } from './state-line.js';

/** Writes states as lines of JSON. A slow reader misses some, but never the last or part of one. */
export function printedAsLines(stdout: Writable): MonoTypeOperatorFunction<Timed> {
  return (states) =>
    defer(() => {
      let newest: Timed;
      let isQueued = false;
      // At most one write is queued, and it takes whichever state is the newest by its turn.
      const needsWrite = (timed: Timed): boolean => {
        const wasQueued = isQueued;
        newest = timed;
        isQueued = true;
        return !wasQueued;
      };
      const writeNewest = async (): Promise<Timed> => {
        const timed = newest;
        isQueued = false;
        await writeText(stdout, stateLine(timed.state, timed.elapsedMs));
        return timed;
      };
      return states.pipe(filter(needsWrite), concatMap(writeNewest));
    });
}
