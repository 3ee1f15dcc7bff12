import { expect, test } from '@jest/globals';
import { aggregate, BallparkError, rowCount, withOptions } from 'ballpark';
import { clusterScheduler, clusterWorker } from 'ballpark/cluster';
import { ballpark } from '../cli/support.js';
import { sales } from '../support/sales.js';
import { finalRows } from '../support/states.js';

// Nothing here gets as far as connecting.
const URL = 'redis://127.0.0.1:1';

test.each([
  '',
  'localhost:6379',
  'http://a:secret@127.0.0.1',
  'redis://a:sec/ret@127.0.0.1',
  `${URL}/x`,
  5,
])('%j is no URL of a cluster, and is not repeated', (url) => {
  const make = () => clusterScheduler(url as string);
  expect(make).toThrow(BallparkError);
  expect(make).not.toThrow(/sec\/?ret/);
});

test('options are checked', async () => {
  expect(() => clusterScheduler(URL, { timeout: 5 } as object)).toThrow(
    'Did you mean "timeoutMs"?',
  );
  expect(() => clusterScheduler(URL, { timeoutMs: 0 })).toThrow('at least 1');
  await expect(clusterWorker(URL, { size: 0 })).rejects.toThrow('at least 1');
  await expect(clusterWorker(URL, { allow: '/data' } as object)).rejects.toThrow('an array');
});

test('rows in memory need no Redis', async () => {
  const count = sales(3).pipe(aggregate({ n: rowCount() }));
  const scheduler = clusterScheduler(URL);
  expect(await finalRows(count.pipe(withOptions({ scheduler })))).toEqual(await finalRows(count));
});

test.each([
  [['worker'], 'worker takes --cluster'],
  [['worker', '--cluster', URL, 'SELECT 1'], 'and no query'],
  [['worker', '--cluster', URL, '--workers', '0'], 'at least one thread'],
  [['--cluster', 'localhost', 'SELECT 1'], 'URL of a Redis server'],
  [['--cluster', URL, '--workers', '2', 'SELECT 1'], 'give --workers to each'],
  [['--allow', '.', 'SELECT 1'], 'confines a worker'],
])('the command refuses %j', async (args, message) => {
  expect(await ballpark(...args)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});
