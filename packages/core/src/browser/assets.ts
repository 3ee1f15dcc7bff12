import { BallparkError } from '../errors.js';
import { messageOf } from '../wording.js';

/** Files of the browser build that import nothing, so an app's bundler has only to copy them. */
export type Assets = Readonly<
  Record<'worker.js' | 'lean-worker.js' | 're2.js' | 'zstd.js', string>
>;

/** The browser build puts `import.meta.hot` in its place. */
declare const IN_VITE_DEV_SERVER: unknown;

/** Vite's dev server moves a dependency's modules to its cache, and leaves their assets behind. */
export function addressOf(name: string, besideThisModule: URL): string {
  if (IN_VITE_DEV_SERVER && !import.meta.url.includes('/dist/browser/'))
    return new URL(`dist/browser/${name}`, new URL('ballpark/package.json', import.meta.url)).href;
  return besideThisModule.href;
}

let assets: Assets | undefined;

export function knownAssets(): Assets {
  // Bundlers look for exactly this form.
  return (assets ??= {
    'worker.js': addressOf('worker.js', new URL('./worker.js', import.meta.url)),
    'lean-worker.js': addressOf('lean-worker.js', new URL('./lean-worker.js', import.meta.url)),
    're2.js': addressOf('re2.js', new URL('./re2.js', import.meta.url)),
    'zstd.js': addressOf('zstd.js', new URL('./zstd.js', import.meta.url)),
  });
}

/** Only the page knows what its bundler renamed them to, so it tells its workers. */
export function adoptAssets(ofPage: Assets): void {
  assets = ofPage;
}

export function cannotLoad(part: string, cause: unknown): BallparkError {
  const message = `Cannot load ${part}, a part of Ballpark: ${messageOf(cause)}`;
  return new BallparkError('NETWORK_FAILED', message, { cause });
}

export async function importAsset<Exports>(name: keyof Assets): Promise<Exports> {
  const url = knownAssets()[name];
  try {
    return (await import(/* @vite-ignore */ /* webpackIgnore: true */ url)) as Exports;
  } catch (cause) {
    throw cannotLoad(url, cause);
  }
}
