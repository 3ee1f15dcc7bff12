// Rolls the packages' declarations up into the one file that users see.
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const config = ExtractorConfig.prepare({
  packageJsonFullPath: resolve('package.json'),
  configObjectFullPath: undefined,
  configObject: {
    projectFolder: resolve('.'),
    mainEntryPointFilePath: 'build/types/index.d.ts',
    bundledPackages: ['core', 'inference', 'io', 'operators', 'service', 'sql', 'workers'].map(
      (name) => `@ballpark/${name}`,
    ),
    compiler: {
      overrideTsconfig: {
        extends: './tsconfig.base.json',
        files: ['build/types/index.d.ts'],
      },
    },
    dtsRollup: { enabled: true, untrimmedFilePath: '', publicTrimmedFilePath: 'dist/index.d.ts' },
    newlineKind: 'lf',
    messages: { compilerMessageReporting: { default: { logLevel: 'error' } } },
  },
});

if (!Extractor.invoke(config, { localBuild: true, messageCallback: quietly }).succeeded)
  process.exit(1);

const values = Object.keys(await import('../dist/index.js'));
writeFileSync('dist/index.d.ts', withTypeExports(readFileSync('dist/index.d.ts', 'utf8')));

/**
 * A user's own declarations must be able to name any type that ours lead to, so the private ones are
 * exported behind an underscore. A class that is public only as a type must not look like a value.
 */
function withTypeExports(text) {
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
