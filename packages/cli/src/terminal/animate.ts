import type { WriteStream } from 'node:tty';
import { Observable, tap, type MonoTypeOperatorFunction } from 'rxjs';
import type { Timed } from '../output/timed.js';
import { beforeLeaving } from '../process/signals.js';
import { LiveView } from './live-view.js';
import { stylesFor } from './styles.js';

// Also the wait for the first frame, so that a quick query prints only its answer.
const FRAME_MS = 100;
// Waiting this many times as long as new rows took keeps drawing under a tenth of the run.
const WAIT_PER_COST = 10;

/** Shows the states that pass on a terminal, and takes them away again however the run ends. */
export function animated(
  terminal: WriteStream,
  clock: () => number,
  deadlineMs: number | undefined,
): MonoTypeOperatorFunction<Timed> {
  return (states) =>
    new Observable<Timed>((subscriber) => {
      const view = new LiveView(terminal, stylesFor(terminal), deadlineMs);
      let timer = setTimeout(draw, FRAME_MS);
      let rowsDueAt = 0;

      function draw(): void {
        clearTimeout(timer);
        const startedAt = clock();
        try {
          const keepsRows = startedAt < rowsDueAt;
          view.draw(startedAt, keepsRows);
          if (!keepsRows) rowsDueAt = clock() + WAIT_PER_COST * (clock() - startedAt);
          timer = setTimeout(draw, FRAME_MS);
        } catch (error) {
          subscriber.error(error);
        }
      }

      const stopGuarding = beforeLeaving(() => view.clear());
      terminal.on('resize', draw);
      subscriber.add(() => {
        clearTimeout(timer);
        terminal.off('resize', draw);
        view.clear();
        stopGuarding();
      });
      subscriber.add(states.pipe(tap((timed) => view.update(timed))).subscribe(subscriber));
    });
}
