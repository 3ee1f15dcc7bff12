import { resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const BUNDLED = ['core', 'inference', 'io', 'operators', 'service', 'sql', 'workers'];

/** The declarations of each entry point, by its name in dist/. */
export const ENTRIES = {
  index: 'build/types/index.d.ts',
  cluster: 'packages/cluster/dist/index.d.ts',
  react: 'packages/react/dist/index.d.ts',
};

/** Runs API Extractor, with settings that say what it writes. Only errors are shown. */
export function extract(entry, settings) {
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve('package.json'),
    configObjectFullPath: undefined,
    configObject: {
      projectFolder: resolve('.'),
      mainEntryPointFilePath: entry,
      bundledPackages: BUNDLED.map((name) => `@ballpark/${name}`),
      compiler: { overrideTsconfig: { extends: './tsconfig.base.json', files: [entry] } },
      newlineKind: 'lf',
      messages: { compilerMessageReporting: { default: { logLevel: 'error' } } },
      ...settings,
    },
  });
  const messageCallback = (message) => (message.handled = message.logLevel !== 'error');
  if (!Extractor.invoke(config, { localBuild: true, messageCallback }).succeeded) process.exit(1);
}
