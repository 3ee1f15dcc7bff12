import { expect, test } from '@jest/globals';
import type { Subscription } from 'rxjs';
import type { Task } from '@ballpark/core';
import { QueueingScheduler, type Result } from '../src/queueing-scheduler.js';

interface Sent {
  readonly names: string[];
  isCancelled(): boolean;
  resolve(results: Result[]): void;
  reject(error: unknown): void;
}

/** Runs one bundle at a time, which ends when the test says so. */
class ManualScheduler extends QueueingScheduler {
  readonly sent: Sent[] = [];
  readonly events: string[] = [];
  readonly size = 1;
  protected readonly capacity = 1;

  start(name: string): Subscription {
    const task = { runId: 'run', location: { name }, branches: [] } as unknown as Task;
    return this.run(task, 3).subscribe({
      next: () => this.events.push(`${name} done`),
      error: (error) => this.events.push(`${name} ${error}`),
    });
  }

  protected execute(tasks: readonly Task[], isCancelled: () => boolean): Promise<Result[]> {
    const names = tasks.map(({ location }) => (location as unknown as { name: string }).name);
    return new Promise((resolve, reject) =>
      this.sent.push({ names, isCancelled, resolve, reject }),
    );
  }
}

const DONE = { outcomes: [] };
const turn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

test('a bundle leaves out cancelled tasks, and is cancelled only with all of its own', async () => {
  const scheduler = new ManualScheduler();
  const [, b, c, d, e] = [...'abcdef'].map((name) => scheduler.start(name));
  c.unsubscribe();
  scheduler.sent[0].resolve([DONE]);
  await turn();
  const bundle = scheduler.sent[1];
  expect(bundle.names).toEqual(['b', 'd', 'e']);
  b.unsubscribe();
  d.unsubscribe();
  expect(bundle.isCancelled()).toBe(false);
  e.unsubscribe();
  expect(bundle.isCancelled()).toBe(true);
  bundle.resolve([]);
  await turn();
  expect([scheduler.sent[2].names, scheduler.events]).toEqual([['f'], ['a done']]);
});

test('a task fails alone, but a lost thread fails its whole bundle', async () => {
  const scheduler = new ManualScheduler();
  for (const name of 'abcdefgh') scheduler.start(name);
  scheduler.sent[0].resolve([DONE]);
  await turn();
  scheduler.sent[1].resolve([DONE, { error: 'failed' }, DONE]);
  await turn();
  scheduler.sent[2].reject('lost');
  await turn();
  expect(scheduler.events.join(', ')).toBe(
    'a done, b done, c failed, d done, e lost, f lost, g lost',
  );
  expect(scheduler.sent[3].names).toEqual(['h']);
});
