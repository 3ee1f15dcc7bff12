import { firstValueFrom, tap } from 'rxjs';
import { inlineScheduler } from 'ballpark';
import { sales } from '../support/sales.js';
import { spyScheduler } from '../support/spy-scheduler.js';
import { statesOf } from '../support/states.js';
import { until } from './support.js';

function logged(log: string[], name: string) {
  return spyScheduler(inlineScheduler, (result) => result.pipe(tap(() => log.push(name))));
}

test('a new query does not wait for the tasks that others have queued', async () => {
  const log: string[] = [];
  const long = Array.from({ length: 10 }, () =>
    sales(200, { scheduler: logged(log, 'long') }).subscribe(),
  );
  await until(() => log.length > 30);
  const scheduler = spyScheduler(logged(log, 'short'), (result, index) => {
    if (index === 0) log.length = 0;
    return result;
  });
  await firstValueFrom(sales(5, { scheduler }));
  long.forEach((run) => run.unsubscribe());
  expect(log.slice(0, 3)).toContain('short');
});

test('queries take turns, however many tasks each has waiting', async () => {
  const log: string[] = [];
  const greedy = { ...logged(log, 'greedy'), size: 10 };
  await Promise.all(
    [greedy, logged(log, 'modest')].map((scheduler) => statesOf(sales(60, { scheduler }))),
  );
  expect(log.slice(20, 60).filter((name) => name === 'modest')).toHaveLength(20);
});
