// Writes the report of the public API to api/, or with --check fails if that is stale.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import ts from 'typescript';
import { ENTRIES, extract } from './extract.js';

const SCRATCH = 'build/api';
const isCheck = process.argv.includes('--check');

function declarationsOf(name) {
  extract(ENTRIES[name], {
    apiReport: {
      enabled: true,
      reportFileName: name,
      reportFolder: SCRATCH,
      reportTempFolder: `${SCRATCH}/temp`,
      reportVariants: ['public'],
      includeForgottenExports: true,
    },
  });
  const [, code] = /^```ts\n(.*)^```/ms.exec(
    readFileSync(`${SCRATCH}/${name}.public.api.md`, 'utf8'),
  );
  // Comments and private members are no part of the API.
  const text = code.replace(/^ *(\/\/|private |#private).*\n/gm, '');
  return ts.createSourceFile('api.d.ts', text, ts.ScriptTarget.Latest, true).statements;
}

function namesIn(node, names = []) {
  if (ts.isIdentifier(node)) names.push(node.text);
  ts.forEachChild(node, (child) => void namesIn(child, names));
  return names;
}

/** The exports and what they lead to, without the types that only `@internal` members need. */
function reachable(statements) {
  const kept = new Set(statements.filter((node) => node.getText().startsWith('export ')));
  const declared = (node) => namesIn(node.name ?? node.importClause ?? node)[0];
  for (const node of kept) {
    const used = namesIn(node);
    for (const other of statements) if (used.includes(declared(other))) kept.add(other);
  }
  return statements.filter((node) => kept.has(node));
}

async function reportOf(name) {
  const values = Object.keys(await import(`../dist/${name}.js`));
  const code = reachable(declarationsOf(name)).map((node) => node.getText());
  return `# The public API of \`${name === 'index' ? 'ballpark' : `ballpark/${name}`}\`

\`npm run api\` writes this file. A declaration without \`export\` is there because an export uses it.

## Exported at run time

${values.map((value) => `- \`${value}\``).join('\n')}

## Declarations

\`\`\`ts
${code.join('\n\n')}
\`\`\`
`;
}

mkdirSync(SCRATCH, { recursive: true });
for (const name of Object.keys(ENTRIES)) {
  const [path, report] = [`api/${name}.md`, await reportOf(name)];
  if (!isCheck) writeFileSync(path, report);
  else if (!existsSync(path) || readFileSync(path, 'utf8') !== report) {
    spawnSync('diff', ['-uN', path, '-'], { input: report, stdio: ['pipe', 2, 2] });
    console.error(`${path} is stale. If the change is meant, run \`npm run api\` and commit it.`);
    process.exitCode = 1;
  }
}
