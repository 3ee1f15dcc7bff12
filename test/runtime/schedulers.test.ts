import { describe, expect, it } from '@jest/globals';
import { interval, observeOn, of, subscribeOn, timer } from 'rxjs';
import { inlineScheduler, workerPool } from 'ballpark';
import { marbles } from '../support/marbles.js';

describe.each([
  ['inlineScheduler', inlineScheduler],
  ['workerPool()', workerPool()],
])('%s as an RxJS scheduler', (_, scheduler) => {
  it('serves observeOn, timer and interval, and cancels their work', () => {
    marbles(({ cold, expectObservable }) => {
      expectObservable(cold('a-b|').pipe(observeOn(scheduler, 2))).toBe('--a-b|');
      expectObservable(timer(3, scheduler)).toBe('---(a|)', { a: 0 });
      expectObservable(timer(new Date(4), scheduler)).toBe('----(a|)', { a: 0 });
      expectObservable(interval(2, scheduler), '^----!').toBe('--a-b', { a: 0, b: 1 });
    });
  });

  it('never runs work at once', async () => {
    const seen: number[] = [];
    const done = of(2)
      .pipe(subscribeOn(scheduler))
      .forEach((value) => seen.push(value));
    seen.push(1);
    await done;
    expect(seen).toEqual([1, 2]);
  });
});

it.each([{ size: 0 }, { size: 1.5 }, { size: '2' }, { threads: 2 }, 4, null])(
  'refuses workerPool(%j)',
  (options) => {
    expect(() => workerPool(options as never)).toThrow(
      expect.objectContaining({ code: 'INVALID_ARGUMENT' }),
    );
  },
);
