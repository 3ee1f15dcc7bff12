import { expect, it } from '@jest/globals';
import { outputOf } from '../support/program.js';

const ALLOWED = [
  ['io/src/a.ts', "import '@ballpark/core';"],
  ['workers/src/a.ts', "await import('@ballpark/operators');"],
  ['core/src/state/a.ts', "import '../errors.js';"],
  ['workers/src/threads.ts', "import 'node:os';"],
];

const REFUSED = [
  ['core/src/a.ts', "import '@ballpark/operators';"],
  ['core/src/a.ts', "export type { Edf } from '@ballpark/operators';"],
  ['core/src/a.ts', "await import('@ballpark/io');"],
  ['core/src/a.ts', "export type A = import('@ballpark/operators').Edf;"],
  ['core/src/a.ts', "import '../../operators/src/index.js';"],
  ['core/src/a.ts', "import '../../../dist/index.js';"],
  ['io/src/a.ts', "import '@ballpark/operators';"],
  ['operators/src/a.ts', "import '@ballpark/io';"],
  ['workers/src/threads.ts', "import 'ballpark';"],
  ['unlisted/src/a.ts', "import '@ballpark/workers';"],
  ['operators/src/a.ts', "import 'node:fs';"],
  ['operators/src/a.ts', "import 'fs/promises';"],
];

it('lints imports that point up, sideways or at Node', async () => {
  const cases = [...ALLOWED, ...REFUSED];
  const refused = await outputOf(`
    import { ESLint } from 'eslint';
    const eslint = new ESLint();
    const refused = [];
    for (const [file, code] of ${JSON.stringify(cases)}) {
      const [{ messages }] = await eslint.lintText(code, { filePath: 'packages/' + file });
      if (messages.some(({ ruleId }) => ruleId?.startsWith('no-restricted'))) refused.push([file, code]);
    }
    console.log(JSON.stringify(refused));
  `);
  expect(refused).toEqual(REFUSED);
});
