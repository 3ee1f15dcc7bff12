import { Writable } from 'node:stream';
import { expect, it } from '@jest/globals';
import { lastValueFrom, Subject } from 'rxjs';
import { nextTurn } from '@ballpark/workers';
import { printedAsLines } from '../src/output/print-states.js';
import type { Timed } from '../src/output/timed.js';
import { writeText } from '../src/process/output.js';
import { statesOf, totalsBy } from './states.js';

/** A reader that takes nothing until it is released. */
function stalledReader() {
  let release = (): void => undefined;
  const released = new Promise<void>((resolve) => (release = resolve));
  const chunks: string[] = [];
  const stream = new Writable({
    write: (chunk, _, done) => {
      chunks.push(String(chunk));
      void released.then(() => done());
    },
  });
  return { stream, release, text: () => chunks.join('') };
}

it('makes no more text than a stalled reader has been offered', async () => {
  const { stream, release, text } = stalledReader();
  let made = 0;
  function* lines(): Generator<string> {
    for (; made < 1000; made++) yield 'x'.repeat(1024);
  }
  const writing = writeText(stream, lines());
  await nextTurn();
  expect(made).toBeLessThan(100);
  release();
  await writing;
  expect(text()).toHaveLength(1000 * 1024);
});

it('skips states for a slow reader, and still gives it the last', async () => {
  const { stream, release, text } = stalledReader();
  const states = new Subject<Timed>();
  const printed = lastValueFrom(states.pipe(printedAsLines(stream)));
  for (const state of await statesOf(totalsBy(['north']))) states.next({ state, elapsedMs: 0 });
  states.complete();
  release();
  expect((await printed).state.isFinal).toBe(true);
  const lines = text().trimEnd().split('\n');
  expect(lines.map((line) => JSON.parse(line).progress)).toEqual([0.1, 1]);
});
