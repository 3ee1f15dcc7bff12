import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import ts from 'typescript';
import { EXAMPLES, type Example } from './support/examples.js';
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
  jsx: ts.JsxEmit.ReactJSX,
  types: ['node'],
  typeRoots: [join(ROOT, 'node_modules/@types')],
};

/** Compiles each example as a module in the package's root, where 'ballpark' is the built package. */
function errorsIn(examples: readonly Example[]): string[] {
  const pathOf = (index: number): string =>
    join(ROOT, `example-${index}.${examples[index].extension}`);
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
  expect(EXAMPLES).not.toEqual([]);

  // If the package's types did not resolve, `flights` would be `any` and hide every mistake.
  const mistake = {
    ...EXAMPLES[0],
    page: 'mistake',
    line: 1,
    code: "import { select } from 'ballpark';\nflights.pipe(select('dealy'));",
  };
  expect(errorsIn([...EXAMPLES, mistake])).toEqual([expect.stringMatching(/^mistake:2: .*dealy/s)]);
});
