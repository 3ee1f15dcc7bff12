import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import ts from 'typescript';
import * as ballpark from 'ballpark';
import { ROOT } from '../support/program.js';

const inProject = (name: string): string => join(ROOT, 'test/types/project', name);
const DECLARATIONS = join(ROOT, 'dist/index.d.ts');

const program = ts.createProgram(
  ['rows.ts', 'joins.ts', 'windows.ts', 'library.ts', 'mistakes.ts'].map(inProject),
  {
    strict: true,
    declaration: true,
    exactOptionalPropertyTypes: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
    types: [],
  },
);

function errorsIn(path: string): { line: number; message: string }[] {
  const file = program.getSourceFile(path) as ts.SourceFile;
  return [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file),
    ...program.getDeclarationDiagnostics(file),
  ].map(({ start = 0, messageText }) => ({
    line: file.getLineAndCharacterOfPosition(start).line + 1,
    message: ts.flattenDiagnosticMessageText(messageText, '\n'),
  }));
}

it('has declarations that compile without skipLibCheck', () => {
  expect(errorsIn(DECLARATIONS)).toEqual([]);
});

it('declares exactly the values that it exports', () => {
  const declared = readFileSync(DECLARATIONS, 'utf8').matchAll(
    /^export declare (?:function|const|class) (\w+)/gm,
  );
  expect(new Set([...declared].map(([, name]) => name))).toEqual(new Set(Object.keys(ballpark)));
});

it.each(['rows.ts', 'joins.ts', 'windows.ts'])('gives the rows in %s their exact types', (name) => {
  expect(errorsIn(inProject(name))).toEqual([]);
});

it('lets a library export expressions, operators and queries, with nothing lost', () => {
  const path = inProject('library.ts');
  expect(errorsIn(path)).toEqual([]);
  let emitted = '';
  program.emit(program.getSourceFile(path), (_, text) => (emitted = text), undefined, true);
  expect(emitted).toContain('perOrigin');
  expect(emitted).not.toMatch(/\bany\b/);
});

it('names the mistake in a compile error', () => {
  const path = inProject('mistakes.ts');
  const expected = readFileSync(path, 'utf8')
    .split('\n')
    .flatMap((text, i) => {
      const [, comment] = text.split('; // ');
      return comment ? [{ line: i + 1, message: expect.stringContaining(comment) }] : [];
    });
  expect(errorsIn(path)).toEqual(expected);
});
