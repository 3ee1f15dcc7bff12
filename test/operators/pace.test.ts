import { describe, expect, it } from '@jest/globals';
import { asyncScheduler, delay, map, of, tap } from 'rxjs';
import { withOptions } from 'ballpark';
import { paced } from '../../packages/operators/src/runtime/pace.js';
import type { Stage } from '../../packages/operators/src/runtime/stage.js';
import { marbles } from '../support/marbles.js';
import { sales } from '../support/sales.js';
import { statesOf } from '../support/states.js';

const [a, b, c, d] = await statesOf(sales(4));

describe('a given pace', () => {
  it.each([
    ['0 holds nothing back', 0, '(abc)d|', '(abc)d|'],
    ['gives the latest state once the time is up', 5, 'abc-----d|', 'a----c--d|'],
    ['does not delay a state that comes late enough', 2, 'a--b--c--d|', 'a--b--c--d|'],
    ['counts from the last state given', 4, 'ab---c-----d|', 'a---b---c--d|'],
    ['neither delays nor skips the final state', 50, 'abcd|', 'a--d|'],
    ['shows a held state if the input goes quiet', 5, 'ab-', 'a----b'],
    ['shows a held state if the input is stopped', 50, 'ab-|', 'a--(b|)'],
    ['does not delay an error', 50, 'ab-#', 'a--#'],
    ['beyond what a timer can wait still holds', 2 ** 40, 'abc--d|', 'a----d|'],
    ['Infinity gives the final state alone', Infinity, 'abcd|', '---d|'],
    ['Infinity gives nothing of a stopped run', Infinity, 'abc|', '---|'],
  ])('%s', (_, pace, input, output) => {
    marbles(({ cold, expectObservable }) => {
      const sizes = cold(input, { a, b, c, d }).pipe(
        withOptions({ pace }),
        map((state) => state.numRows),
      );
      expectObservable(sizes).toBe(output, { a: 10, b: 20, c: 30, d: 40 });
    });
  });

  it('leaves no timer behind', () => {
    marbles(({ cold, flush }) => {
      const subscription = cold('ab', { a, b })
        .pipe(withOptions({ pace: 500 }))
        .subscribe();
      of(0)
        .pipe(delay(5))
        .subscribe(() => subscription.unsubscribe());
      flush();
      expect(asyncScheduler.now()).toBe(5);
    });
  });
});

describe('the default pace', () => {
  /** The times at which a stage that changes every ms is read, if a read takes `cost` ms. */
  function readTimes(changes: number, cost: number): number[] {
    const times: number[] = [];
    marbles(({ cold, flush }) => {
      const clock = asyncScheduler.now;
      let [seen, spent] = [0, 0];
      asyncScheduler.now = () => clock() + spent;
      const stage = {
        changes: cold(`${'x'.repeat(changes)}|`).pipe(tap(() => seen++)),
        isFinal: () => seen === changes,
        snapshot: () => (times.push(clock()), (spent += cost), {}),
      };
      try {
        paced(stage as unknown as Stage, undefined).subscribe();
        flush();
      } finally {
        asyncScheduler.now = clock;
      }
    });
    return times;
  }

  it('gives the first and the last state at once, and cheap ones often', () => {
    expect(readTimes(20, 0)).toEqual([0, 8, 16, 19]);
  });

  it('waits 20 times as long as a state took, and less after the first', () => {
    expect(readTimes(240, 5)).toEqual([0, 15, 115, 215, 239]);
  });
});
