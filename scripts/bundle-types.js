// Rolls the packages' declarations up into the one file that users see.
import { resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const config = ExtractorConfig.prepare({
  packageJsonFullPath: resolve('package.json'),
  configObjectFullPath: undefined,
  configObject: {
    projectFolder: resolve('.'),
    mainEntryPointFilePath: 'build/types/index.d.ts',
    bundledPackages: ['core', 'inference', 'io', 'operators', 'workers'].map(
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

function quietly(message) {
  message.handled = message.logLevel !== 'error';
}
