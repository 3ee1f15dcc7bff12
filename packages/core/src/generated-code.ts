import { BallparkError } from './errors.js';

/** Runs what compiles JavaScript or WebAssembly, which a page's policy may forbid. */
export function compiling<Result>(compile: () => Result): Result {
  try {
    return compile();
  } catch (error) {
    checkMayCompile();
    throw error;
  }
}

export function checkMayCompile(): void {
  try {
    new Function('');
  } catch (cause) {
    const message =
      'Queries are compiled to JavaScript and WebAssembly, which is forbidden here. ' +
      "A Content-Security-Policy must allow 'unsafe-eval' in script-src.";
    throw new BallparkError('UNSUPPORTED', message, { cause });
  }
}
