import { distinctUntilChanged, map, shareReplay, tap } from 'rxjs';
import type { Stage } from './stage.js';

/**
 * Counts the changes at the ends of a plan. Between two of them nothing changes anywhere, so a shared
 * stage need speak and be worked out only once. Otherwise each diamond would double the work.
 */
export class Sharing {
  #instant = 0;

  /** For a stage that changes by itself: a scan's sink, or the states of another edf. */
  watch(stage: Stage): Stage {
    return { ...stage, changes: stage.changes.pipe(tap(() => this.#instant++)) };
  }

  share(stage: Stage): Stage {
    return {
      changes: stage.changes.pipe(
        map(() => this.#instant),
        distinctUntilChanged(),
        shareReplay({ bufferSize: 1, refCount: true }),
      ),
      isFinal: this.#oncePerInstant(() => stage.isFinal()),
      snapshot: this.#oncePerInstant(() => stage.snapshot()),
    };
  }

  #oncePerInstant<Value>(read: () => Value): () => Value {
    let latest: { readonly instant: number; readonly value: Value } | undefined;
    return () => {
      if (latest?.instant !== this.#instant) latest = { instant: this.#instant, value: read() };
      return latest.value;
    };
  }
}
