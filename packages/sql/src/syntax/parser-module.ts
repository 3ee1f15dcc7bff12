import { addressOf, cannotLoad, checkMayCompile } from '@ballpark/core';

type CreateModule = (options: object) => Promise<unknown>;

/** For the browser build. Left alone, libpg-query looks for its WebAssembly beside the page. */
export function withWasmAsset(create: CreateModule): () => Promise<unknown> {
  return async () => {
    checkMayCompile();
    const url = addressOf('sql-parser.wasm', new URL('./sql-parser.wasm', import.meta.url));
    return create({ locateFile: () => url, printErr: () => undefined }).catch((cause: unknown) => {
      const reason =
        "it is missing, or connect-src in the page's Content-Security-Policy forbids it.";
      throw cannotLoad(url, new Error(reason, { cause }));
    });
  };
}
