import { perNode } from '@ballpark/core';
import { isBlob } from './blob.js';
import { fileChanged, type FileRef } from './byte-source.js';
import type { FileInput } from './find-files.js';
import { checkUnchanged } from './http/answers.js';
import type { RemoteObject } from './http/endpoint.js';
import { withLocalFile } from './local-file.js';

/**
 * The files that one subscription has found. Each is read in one version, but they are found one after
 * another, so a file that is named twice could be found in two.
 */
class SeenFiles {
  readonly #startMs = Date.now();
  readonly #local = new Map<string, FileRef>();
  readonly #remote = new Map<string, RemoteObject>();
  readonly #listings = new Map<string, readonly FileRef[]>();
  #hasFreshFile = false;

  /** Fails unless all that was found so far was there at one moment. */
  async admit(input: FileInput, extensions: readonly string[], files: FileRef[]): Promise<void> {
    const local = files.filter(({ remote }) => !remote);
    for (const file of files) this.#compare(file);
    if (local.length === 0) return;
    this.#compareListing(JSON.stringify([input, extensions]), local);
    // A write at this time may be one of several, or be to a file that was found under another name.
    const isFresh = local.some(({ changedByMs = 0 }) => changedByMs > this.#startMs);
    this.#hasFreshFile ||= isFresh;
    if (!this.#hasFreshFile || this.#local.size === 1) return;
    for (const file of isFresh ? [...this.#local.values()] : local)
      await withLocalFile(file, () => Promise.resolve());
  }

  #compare(file: FileRef): void {
    const origin = file.remote?.origin;
    if (!origin) {
      if (firstOf(this.#local, file.path, file).version !== file.version) throw fileChanged(file);
    } else if (!isBlob(origin)) {
      const key = JSON.stringify([origin.href, origin.headers]);
      checkUnchanged(firstOf(this.#remote, key, origin), origin.version);
    }
  }

  /** A folder or a glob may have gained or lost a file. */
  #compareListing(key: string, files: readonly FileRef[]): void {
    const first = firstOf(this.#listings, key, files);
    if (first === files) return;
    const odd = lackingIn(first, files) ?? lackingIn(files, first);
    if (odd) throw fileChanged(odd);
  }
}

function firstOf<Value>(known: Map<string, Value>, key: string, value: Value): Value {
  if (!known.has(key)) known.set(key, value);
  return known.get(key) as Value;
}

function lackingIn(some: readonly FileRef[], others: readonly FileRef[]): FileRef | undefined {
  const paths = new Set(some.map(({ path }) => path));
  return others.find(({ path }) => !paths.has(path));
}

/** To be asked for before any file is looked up. */
export const seenBy: (subscription: object) => SeenFiles = perNode(() => new SeenFiles());
