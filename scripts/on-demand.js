import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

function lazyExports(name) {
  const names = Object.getOwnPropertyNames(require(name));
  return `
    let loaded;
    for (const key of ${JSON.stringify(names)}) {
      const get = () => (loaded ??= require(${JSON.stringify(name)}))[key];
      Object.defineProperty(exports, key, { get, enumerable: true });
    }`;
}

/**
 * An esbuild plugin for a CommonJS bundle. Each of these packages stays outside it, and is required
 * when one of its exports is first used, however it was imported.
 */
export function onDemand(packages) {
  const namespace = 'on-demand';
  return {
    name: namespace,
    setup(build) {
      build.onResolve({ filter: new RegExp(`^(${packages.join('|')})$`) }, (request) =>
        request.namespace === namespace
          ? { path: request.path, external: true }
          : { path: request.path, namespace },
      );
      build.onLoad({ filter: /./, namespace }, ({ path }) => ({ contents: lazyExports(path) }));
    },
  };
}
