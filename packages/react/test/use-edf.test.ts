/** @jest-environment jsdom */
import { afterEach, describe, expect, test } from '@jest/globals';
import { act, createElement, Fragment, StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { defer, EMPTY, finalize, of, Subject, throwError } from 'rxjs';
import { useEdf, type EdfResult } from '../src/index.js';

Object.assign(globalThis, { IS_REACT_ACT_ENVIRONMENT: true });

type State = { isFinal: boolean; n: number };
const [estimate, exact] = [
  { isFinal: false, n: 1 },
  { isFinal: true, n: 2 },
];

/** A query that counts its open runs. */
function controlled() {
  const states = new Subject<State>();
  const runs = { open: 0, started: 0 };
  const edf = defer(() => (runs.open++, runs.started++, states.pipe(finalize(() => runs.open--))));
  return { edf, runs, states, send: (state: State) => act(() => states.next(state)) };
}

describe.each([
  ['plainly', Fragment],
  ['under StrictMode', StrictMode],
])('%s', (_, Mode) => {
  let unmount = () => {};
  afterEach(() => unmount());

  function mounted<Props>(use: (props: Props) => EdfResult<State>, first: Props) {
    const renders: EdfResult<State>[] = [];
    const Probe = ({ props }: { props: Props }) => (renders.push(use(props)), null);
    const root = createRoot(document.createElement('div'));
    const render = (props: Props) =>
      act(() => root.render(createElement(Mode, null, createElement(Probe, { props }))));
    unmount = () => act(() => root.unmount());
    render(first);
    const latest = () => renders[renders.length - 1];
    return { renders, render, latest, summary: () => [latest().status, latest().state] };
  }

  test('gives each state, and then the final one', () => {
    const { edf, send, states, runs } = controlled();
    const { summary } = mounted(() => useEdf(edf), null);
    expect([summary(), runs.open]).toEqual([['running', undefined], 1]);
    send(estimate);
    expect(summary()).toEqual(['running', estimate]);
    send(exact);
    act(() => states.complete());
    expect(summary()).toEqual(['final', exact]);
  });

  test.each([
    ['ends on an estimate', of(estimate), ['stopped', estimate]],
    ['ends without a state', EMPTY, ['stopped', undefined]],
    ['is final at once', of(estimate, exact), ['final', exact]],
    ['starts again after a final state', of(exact, estimate), ['stopped', estimate]],
    ['is absent', null, ['stopped', undefined]],
  ])('a query that %s', (_, edf, expected) => {
    expect(mounted(() => useEdf<State>(edf), null).summary()).toEqual(expected);
  });

  test('a failure keeps the last state, and the next query clears both', () => {
    const [{ edf, send, states }, error] = [controlled(), new Error('lost')];
    const { latest, render } = mounted((query) => useEdf(query), edf);
    send(estimate);
    act(() => states.error(error));
    expect(latest()).toMatchObject({ status: 'failed', state: estimate, error });
    render(controlled().edf);
    expect(latest()).toMatchObject({ status: 'running', state: undefined, error: undefined });
    render(throwError(() => undefined));
    expect(latest().status).toBe('failed');
  });

  test('stop() ends the run at its latest state, but leaves a final one final', () => {
    for (const [state, status] of [
      [estimate, 'stopped'],
      [exact, 'final'],
    ] as const) {
      const { edf, send, runs } = controlled();
      const { latest, summary } = mounted(() => useEdf(edf), null);
      send(state);
      act(() => latest().stop());
      expect([summary(), runs.open]).toEqual([[status, state], 0]);
      unmount();
    }
  });

  test('unmounting cancels the run', () => {
    const { edf, runs } = controlled();
    mounted(() => useEdf(edf), null);
    unmount();
    expect(runs.open).toBe(0);
  });

  test('a new query cancels the old one, whose state no render then shows', () => {
    const queries = [controlled(), controlled()];
    const { renders, render } = mounted(
      (i: number) => useEdf(() => queries[i].edf.pipe(finalize(() => {})), [i]),
      0,
    );
    queries[0].send(estimate);
    const { started } = queries[0].runs;
    render(0);
    expect(queries[0].runs.started).toBe(started);
    renders.length = 0;
    render(1);
    expect(queries.map(({ runs }) => runs.open)).toEqual([0, 1]);
    expect(renders.map(({ state }) => state)).toEqual(renders.map(() => undefined));
  });

  test('a query may change along with every state, as when a slider is dragged', () => {
    const { edf, states, runs } = controlled();
    const { render, summary, latest } = mounted((i: number) => useEdf(() => edf, [i]), 0);
    for (let i = 1; i <= 60; i++) act(() => (states.next(estimate), void render(i)));
    expect([summary(), runs.open]).toEqual([['running', undefined], 1]);
    act(() => latest().stop());
    expect([summary(), runs.open]).toEqual([['stopped', undefined], 0]);
  });

  test('a dependency that is made anew in each render fails, and does not loop', () => {
    expect(() => mounted(() => useEdf(() => of(estimate), [{}]), null)).toThrow(/same edf/);
  });

  test('an edf that is made anew in each render fails, and does not loop', () => {
    expect(() => mounted(() => useEdf(of(estimate)), null)).toThrow(/same edf between renders/);
  });
});
