// Node loads over 200 files for RxJS's index, so the library requires only those that it uses. They
// are the same files that a user's own import loads, and RxJS's package exports them.
import { readFileSync } from 'node:fs';

/** An esbuild plugin. By `imports` in package.json, Node then gets partOfRxjs(), and a bundler RxJS. */
export const rxjsByCondition = {
  name: 'rxjs-by-condition',
  setup(build) {
    build.onResolve({ filter: /^rxjs$/ }, () => ({ path: '#rxjs', external: true }));
  },
};

const namesIn = (list) => list.split(',').map((item) => item.trim().split(' ')[0]);

/** The source of a module that has what the bundle imports from RxJS. */
export function partOfRxjs(bundle) {
  const index = readFileSync('node_modules/rxjs/dist/esm/index.js', 'utf8');
  const files = new Map(
    [...index.matchAll(/^export \{(.*)\} from '\.\/(.*)';/gm)].flatMap(([, list, file]) =>
      namesIn(list).map((name) => [name, `rxjs/${file}`]),
    ),
  );
  const imports = [...bundle.matchAll(/^import \{([^}]*)\} from "#rxjs";/gm)];
  const lines = [...new Set(imports.flatMap(([, list]) => namesIn(list)))].sort().map((name) => {
    const file = files.get(name) ?? 'rxjs';
    return `export const { ${name} } = require('${file}');\n`;
  });
  return `import { createRequire } from 'node:module';
const require = createRequire(import.meta.url);
${lines.join('')}`;
}
