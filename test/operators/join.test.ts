import { describe, expect, it } from '@jest/globals';
import { map } from 'rxjs';
import { aggregate, col, fromRows, join, rowCount, type Edf } from 'ballpark';
import { failureOf, rowsOf, statesOf } from '../sources/support.js';
import { marbles } from '../support/marbles.js';

const keys = fromRows([{ k: 1 }, { k: 2 }]);
const [a, b] = await statesOf(keys, { partitionRows: 1 });
const counts = keys.pipe(aggregate({ n: rowCount() }, { by: ['k'] }));
const [x, y] = await statesOf(counts, { partitionRows: 1 });
const STATES: Record<string, unknown> = { a, b, x, y };
/** A digit is a state with that many rows, and F is the final one. */
const SUMMARIES = { 0: '0', 1: '1', 2: '2', F: 'F' };

describe('join', () => {
  // The states a and b stream, and x and y revise. The second of each is final.
  it.each([
    [
      'waits for a right side that streams',
      '-a------b|',
      '--a--b|',
      '-----1--F|',
      '^--------!',
      '^-----!',
    ],
    [
      'follows a right side that revises',
      '-a------b|',
      '--x--y|',
      '--1--1--F|',
      '^--------!',
      '^-----!',
    ],
    ['is final only when both sides are', '-ab|', '---x--y|', '---1--F|', '^--!', '^------!'],
    ['has no final state if the left ends early', '-a-|', '--y|', '--1|', '^--!', '^--!'],
    ['has no final state if the right ends early', '-b-|', '--x|', '--1|', '^--!', '^--!'],
    ['gives nothing for a side without states', '-a-b|', '--|', '----|', '^---!', '^-!'],
    ['waits for ever for a silent side', '-ab|', '-', '-', '^--!', '^'],
    ['passes on an error of the left', '-a--#', '--x', '--1-#', '^---!', '^---!'],
    ['passes on an error of the right', '-a', '--x-#', '--1-#', '^---!', '^---!'],
    ['passes on an error during a build', '-a', '--a-#', '----#', '^---!', '^---!'],
    ['takes synchronous sides', '(ab|)', '(xy|)', '(1F|)', '(^!)', '(^!)'],
  ])('%s', (_, left, right, expected, ...lives) => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const sides = [left, right].map((text) => cold(text, STATES));
      const result = (sides[0] as Edf).pipe(
        join(sides[1] as Edf, { on: 'k' }),
        map((state) => (state.isFinal ? 'F' : String(state.numRows))),
      );
      expectObservable(result).toBe(expected, SUMMARIES);
      sides.forEach((side, i) => expectSubscriptions(side.subscriptions).toBe(lives[i]));
    });
  });

  it('releases both sides on unsubscribing', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const sides = [cold('-a', STATES), cold('--a', STATES)];
      expectObservable((sides[0] as Edf).pipe(join(sides[1] as Edf, { on: 'k' })), '----!').toBe(
        '',
      );
      for (const side of sides) expectSubscriptions(side.subscriptions).toBe('^---!');
    });
  });

  it('gives a shared key once, and adds the suffix until a name is free', async () => {
    const left = fromRows([{ k: 1, v: 'left', v_2: 'taken' }]);
    const query = left.pipe(join(fromRows([{ k: 1, v: 'right' }]), { on: 'k', suffix: '_2' }));
    expect(await rowsOf(query)).toEqual([{ k: 1, v: 'left', v_2: 'taken', v_2_2: 'right' }]);
  });

  it('keeps the options that it was given, though they change later', async () => {
    const on = ['k'];
    const query = (keys as Edf).pipe(join(keys as Edf, { on }));
    on[0] = 'other';
    expect(await rowsOf(query)).toHaveLength(2);
  });

  const right = fromRows([{ k: 1, name: 'one', list: [1] }]);
  it.each<[options: unknown, code: string, message: string]>([
    [undefined, 'INVALID_ARGUMENT', 'an object of options'],
    [null, 'INVALID_ARGUMENT', 'join()'],
    ['k', 'INVALID_ARGUMENT', 'join()'],
    [{ on: [] }, 'INVALID_ARGUMENT', 'needs "on" or "where"'],
    [{ on: 1 }, 'INVALID_ARGUMENT', 'names of columns'],
    [{ on: col('k') }, 'INVALID_ARGUMENT', 'names of columns'],
    [{ on: { k: ['k'] } }, 'INVALID_ARGUMENT', 'names of columns'],
    [{ on: 'k', how: 'lfet' }, 'INVALID_ARGUMENT', '"left"'],
    [{ on: 'k', how: 'cross' }, 'INVALID_ARGUMENT', 'takes no "on"'],
    [{ on: 'k', sufix: '_2' }, 'INVALID_ARGUMENT', '"suffix"'],
    [{ on: 'k', suffix: '' }, 'INVALID_ARGUMENT', 'suffix'],
    [{ on: { k: 'nmae' } }, 'UNKNOWN_COLUMN', '"name"'],
    [{ on: 'name' }, 'UNKNOWN_COLUMN', '"name"'],
    [{ on: { k: 'name' } }, 'TYPE_MISMATCH', 'Cast one'],
    [{ on: { k: 'list' } }, 'TYPE_MISMATCH', 'can be compared'],
    [{ where: col('name') }, 'TYPE_MISMATCH', '"where"'],
    [{ on: 'k', where: 'k > 1' }, 'INVALID_ARGUMENT', '"where"'],
    [{ on: 'k', where: false }, 'INVALID_ARGUMENT', '"where"'],
    [{ on: 'k', where: 0 }, 'INVALID_ARGUMENT', '"where"'],
    [{ on: 'k', where: null }, 'INVALID_ARGUMENT', '"where"'],
  ])('refuses the options %j', async (options, code, message) => {
    const error = await failureOf(keys.pipe(join(right, options as { on: 'k' })));
    expect([error.code, error.message]).toEqual([code, expect.stringContaining(message)]);
  });

  it('refuses a right side that is no edf', async () => {
    const error = await failureOf(keys.pipe(join([{ k: 1 }] as never as typeof keys, { on: 'k' })));
    expect(error.message).toContain('Expected an edf');
  });
});
