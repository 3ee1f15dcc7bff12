import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import ts from 'typescript';
import { ROOT } from './support/program.js';

/** All that an example may use without importing or declaring it. */
const PREAMBLE = `
  interface Flight { date: Date; delay: number; distance: number; origin: string; destination: string }
  declare const flights: import('ballpark').Edf<Flight>;
`;

const OPTIONS: ts.CompilerOptions = {
  strict: true,
  skipLibCheck: true,
  module: ts.ModuleKind.NodeNext,
  moduleDetection: ts.ModuleDetectionKind.Force,
  target: ts.ScriptTarget.ES2022,
  types: ['node'],
  typeRoots: [join(ROOT, 'node_modules/@types')],
};

interface Example {
  readonly page: string;
  /** The line of the page on which the code starts. */
  readonly line: number;
  readonly code: string;
}

function examplesIn(page: string): Example[] {
  const text = readFileSync(join(ROOT, page), 'utf8');
  return [...text.matchAll(/^ *```(?:ts|typescript)\r?\n(.*?)^ *```/gms)].map((match) => ({
    page,
    line: text.slice(0, match.index).split('\n').length + 1,
    code: match[1],
  }));
}

/** Compiles each example as a module in the package's root, where 'ballpark' is the built package. */
function errorsIn(examples: readonly Example[]): string[] {
  const pathOf = (index: number): string => join(ROOT, `example-${index}.ts`);
  const texts = new Map(examples.map(({ code }, i) => [pathOf(i), code]));
  texts.set(join(ROOT, 'example-preamble.d.ts'), PREAMBLE);
  const host = ts.createCompilerHost(OPTIONS);
  host.readFile = (path) => texts.get(join(path)) ?? ts.sys.readFile(path);
  const program = ts.createProgram([...texts.keys()], OPTIONS, host);

  return examples.flatMap(({ page, line }, i) => {
    const file = program.getSourceFile(pathOf(i)) as ts.SourceFile;
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
      ({ start = 0, messageText }) =>
        `${page}:${line + file.getLineAndCharacterOfPosition(start).line}: ` +
        ts.flattenDiagnosticMessageText(messageText, '\n'),
    );
  });
}

it('has examples in the README and the docs that compile against the built package', () => {
  const examples = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)]
    .filter((page) => page.endsWith('.md') && existsSync(join(ROOT, page)))
    .flatMap(examplesIn);
  expect(examples).not.toEqual([]);

  // If the package's types did not resolve, `flights` would be `any` and hide every mistake.
  const mistake = {
    page: 'mistake',
    line: 1,
    code: "import { select } from 'ballpark';\nflights.pipe(select('dealy'));",
  };
  expect(errorsIn([...examples, mistake])).toEqual([expect.stringMatching(/^mistake:2: .*dealy/s)]);
});
