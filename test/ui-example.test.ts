import { expect, test } from '@jest/globals';
import { build } from 'esbuild';
import { outputOf, ROOT } from './support/program.js';

test('the React example shows a range, and then the exact value', async () => {
  const outfile = `${ROOT}build/mean-delay.js`;
  await build({
    entryPoints: [`${ROOT}examples/ui/mean-delay.tsx`],
    outfile,
    jsx: 'automatic',
    format: 'esm',
  });
  const texts = (await outputOf(`
    import { JSDOM } from 'jsdom';
    import { fromRows, withOptions } from 'ballpark';
    import { createElement, StrictMode } from 'react';
    import { concatMap, delay, of } from 'rxjs';
    import { MeanDelay } from './build/mean-delay.js';
    const { window } = new JSDOM();
    Object.assign(globalThis, { window, document: window.document });
    Object.defineProperty(globalThis, 'navigator', { value: window.navigator });
    const { createRoot } = await import('react-dom/client');
    const rows = Array.from({ length: 1000 }, (_, i) => ({ origin: i % 2 ? 'SFO' : 'JFK', delay: i }));
    const flights = fromRows(rows).pipe(withOptions({ partitionRows: 100, pace: 0 }), concatMap((state) => of(state).pipe(delay(20))));
    const [node, texts] = [document.createElement('div'), []];
    new window.MutationObserver(() => texts.push(node.textContent)).observe(node, { subtree: true, childList: true, characterData: true });
    createRoot(node).render(createElement(StrictMode, null, createElement(MeanDelay, { flights, origin: 'SFO' })));
    process.on('exit', () => console.log(JSON.stringify(texts)));`)) as string[];
  expect(texts).toContainEqual(expect.stringMatching(/^About [\d.-]+ to [\d.]+ minStop$/));
  expect(texts.at(-1)).toBe('500.0 min');
});
