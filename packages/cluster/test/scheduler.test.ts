import { expect, test } from '@jest/globals';
import type { Task } from '@ballpark/core';
import { clusterScheduler } from '../src/index.js';

test.each([
  'redis://:se%cret@host',
  'redis://ann:123#secret@host',
  'redis://ann:123?secret@host',
  'redis://host?keyPrefix=a',
  'http://host',
])('%s is refused, and not repeated', (url) =>
  expect(() => clusterScheduler(url)).toThrow(/^A cluster's URL has the form(?!.*(cret|123))/),
);

test("the size of the cluster does not decide how many of the client's own tasks run ahead", () => {
  const scheduler = clusterScheduler('redis://127.0.0.1');
  const aheadOf = (location: object) =>
    scheduler.lookahead?.({ runId: 'run', location, branches: [] } as unknown as Task, 0);
  expect(aheadOf({ format: 'text', window: {} })).toBe(3 * scheduler.size);
  expect(aheadOf({ format: 'parquet', file: { path: '/a' } })).toBeUndefined();
});
