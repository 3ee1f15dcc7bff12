import { expect, it } from '@jest/globals';
import type { State } from '@ballpark/core';
import { LiveView } from '../src/terminal/live-view.js';
import { PLAIN, stylesFor } from '../src/terminal/styles.js';
import { widthOf } from '../src/terminal/text-width.js';
import { FakeTerminal } from './fake-terminal.js';
import { edfOf, numberedShops, statesOf, totalsBy } from './states.js';

const MS_PER_STATE = 1000;
const AWKWARD = ['東京都の店', '👩‍👩‍👧 family', 'e\u0301clair', 'long '.repeat(60), '\x1b[2J\u202e\n'];

function drawn(states: State[], terminal: FakeTerminal, view = new LiveView(terminal, PLAIN)) {
  states.forEach((state, i) => {
    view.update({ state, elapsedMs: i * MS_PER_STATE });
    view.draw(i * MS_PER_STATE);
  });
  return terminal.screen;
}

const few = await statesOf(totalsBy(['north', 'south']));
const many = await statesOf(totalsBy(numberedShops(100)));
const awkward = await statesOf(totalsBy(AWKWARD));

it('draws each estimate over the last, with margins, a bar and the time left', () => {
  expect(drawn(few.slice(0, 5), new FakeTerminal(80, 24))).toEqual([
    expect.stringMatching(/^shop +total +most +n$/),
    expect.stringMatching(/^[─ ]+$/),
    expect.stringMatching(/^north +\d+ ± \d+ +\d+ or more +20 /),
    expect.stringMatching(/^south +\d+ ± \d+ +\d+ or more +20 /),
    'Estimate: 2 rows. Ctrl-C stops here.',
    `${'█'.repeat(15)}${'░'.repeat(15)} 50% read, about 5 s left`,
  ]);
});

it('moves the status on while it keeps the rows', () => {
  const terminal = new FakeTerminal(80, 24);
  const view = new LiveView(terminal, PLAIN);
  const before = drawn(few.slice(0, 2), terminal, view);
  view.update({ state: few[4], elapsedMs: 4000 });
  view.draw(4000, true);
  expect(terminal.screen.slice(0, -1)).toEqual(before.slice(0, -1));
  expect(terminal.screen.at(-1)).toContain('50% read');
  view.draw(4100);
  expect(terminal.screen[2]).not.toBe(before[2]);
});

it('admits that the first estimate has no interval', () => {
  expect(drawn(few.slice(0, 1), new FakeTerminal(80, 24))[2]).toMatch(/^north +\d+ ± \? /);
});

it('shows only the status before the first state', () => {
  const terminal = new FakeTerminal(80, 24);
  new LiveView(terminal, PLAIN).draw(1500);
  expect(terminal.screen).toEqual([`${'░'.repeat(30)}  0% read, 1.5 s so far`]);
});

it('counts down to a deadline that comes before the end', () => {
  const terminal = new FakeTerminal(80, 24);
  const screen = drawn(few.slice(0, 2), terminal, new LiveView(terminal, PLAIN, 3000));
  expect(screen.at(-1)).toMatch(/about 2 s left$/);
});

it('says how many rows and columns it leaves out', () => {
  const screen = drawn(many.slice(0, 5), new FakeTerminal(44, 10));
  expect(screen).toHaveLength(9);
  expect(screen.at(-2)).toMatch(/^Estimate: 5 of 100 rows, 3 of 4 columns\./);
});

it('fits a terminal of any size, also as it is resized', () => {
  const terminal = new FakeTerminal(80, 24);
  const view = new LiveView(terminal, PLAIN);
  for (const rows of [1, 2, 5, 6, 7, 50, 8]) {
    for (const columns of [200, 2, 3, 9, 12, 25, 33, 41, 60]) {
      Object.assign(terminal, { columns, rows });
      const screen = drawn(awkward.slice(2, 4), terminal, view);
      expect(screen.length).toBeLessThanOrEqual(rows);
      expect(Math.max(...screen.map((line) => widthOf(line)))).toBeLessThan(columns);
    }
  }
});

it('lines up columns after wide, joined, long and escaped text', () => {
  const rows = drawn(awkward.slice(0, 5), new FakeTerminal(80, 24)).slice(2, -2);
  const ends = rows.map((line) => widthOf(line.slice(0, line.indexOf(' or more'))));
  expect(new Set(ends).size).toBe(1);
  expect(rows[0]).toContain('\\u001b[2J\\u202e\\n');
  expect(rows[2]).toMatch(/^long long .*… /);
});

it('leaves out a number rather than cut it', async () => {
  const states = await statesOf(edfOf([{ a: 'x', b: 1234567890123 }]));
  expect(drawn(states, new FakeTerminal(15, 24)).slice(0, 3)).toEqual(['a', '─', 'x']);
});

it('leaves nothing behind when it is cleared', () => {
  const terminal = new FakeTerminal(80, 24);
  const view = new LiveView(terminal, PLAIN);
  drawn(many.slice(0, 2), terminal, view);
  expect(terminal.isCursorShown).toBe(false);
  view.clear();
  expect(terminal).toMatchObject({ screen: [], cursorRow: 0, isCursorShown: true, wraps: true });
});

it.each([
  [{}, true],
  [{ NO_COLOR: '' }, true],
  [{ NO_COLOR: '1' }, false],
  [{ TERM: 'dumb' }, false],
])('with %j, uses colour: %s', (env, hasColour) => {
  const terminal = new FakeTerminal(80, 24);
  drawn(few.slice(0, 2), terminal, new LiveView(terminal, stylesFor({ isTTY: true }, env)));
  expect(terminal.hasColour).toBe(hasColour);
});
