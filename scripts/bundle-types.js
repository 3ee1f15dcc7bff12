// Rolls the packages' declarations up into one file for each entry point.
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const BUNDLED = ['core', 'inference', 'io', 'operators', 'service', 'sql', 'workers'];

const ENTRIES = { index: 'build/types/index.d.ts', react: 'packages/react/dist/index.d.ts' };

for (const [name, entry] of Object.entries(ENTRIES)) {
  const output = `dist/${name}.d.ts`;
  rollUp(entry, output);
  const values = Object.keys(await import(`../dist/${name}.js`));
  writeFileSync(output, withTypeExports(readFileSync(output, 'utf8'), values));
}

function rollUp(entry, output) {
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve('package.json'),
    configObjectFullPath: undefined,
    configObject: {
      projectFolder: resolve('.'),
      mainEntryPointFilePath: entry,
      bundledPackages: BUNDLED.map((name) => `@ballpark/${name}`),
      compiler: { overrideTsconfig: { extends: './tsconfig.base.json', files: [entry] } },
      dtsRollup: { enabled: true, untrimmedFilePath: '', publicTrimmedFilePath: output },
      newlineKind: 'lf',
      messages: { compilerMessageReporting: { default: { logLevel: 'error' } } },
    },
  });
  if (!Extractor.invoke(config, { localBuild: true, messageCallback: quietly }).succeeded)
    process.exit(1);
}

/**
 * A user's own declarations must be able to name any type that ours lead to, so the private ones are
 * exported behind an underscore. A class that is public only as a type must not look like a value.
 */
function withTypeExports(text, values) {
  const hidden = [...text.matchAll(/^declare (?:type|interface|class) (\w+)/gm)];
  const names = hidden.map(([, name]) => `${name} as _${name}`);
  const declarations = text.replace(/^export (declare class (\w+))/gm, (whole, bare, name) => {
    if (values.includes(name)) return whole;
    names.push(name);
    return bare;
  });
  const note =
    '// Names that start with an underscore are for the compiler, and may change at any time.';
  return `${declarations}\n${note}\nexport type {\n  ${names.join(',\n  ')},\n};\n`;
}

function quietly(message) {
  message.handled = message.logLevel !== 'error';
}
