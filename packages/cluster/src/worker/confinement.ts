import { realpathSync, statSync } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { describeValue, invalidArgument, quote } from '@ballpark/core';
import { isHttpUrl, parseUrl } from '@ballpark/io';

// A server may decode or drop these and then climb out of the prefix, though a URL parser does not.
const DISGUISED_CLIMB = /(\/|%2f|%5c)(\.|%2e){2}(\/|%2f|%5c|;|$)/i;

function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

function prefixOf(text: string): URL {
  const url = parseUrl(text);
  if (url && !url.search && !url.username && !url.password) return url;
  throw invalidArgument(
    'An allowed URL prefix must be a valid URL, with no query and no password.',
  );
}

/** As it is named and as it really is, since a link may lead to it. */
function namesOfFolder(text: string): string[] {
  if (text === '' || !statSync(text, { throwIfNoEntry: false })?.isDirectory())
    throw invalidArgument(`${quote(text)} cannot be allowed: it is no folder, and no HTTP(S) URL.`);
  return [resolve(text), realpathSync(text)];
}

/** The folders and URL prefixes that a worker may read. */
export class Confinement {
  readonly #folders: string[];
  readonly #prefixes: URL[];

  constructor(allowed: readonly string[]) {
    if (!Array.isArray(allowed) || allowed.some((entry) => typeof entry !== 'string')) {
      const wanted = 'an array of folders and URL prefixes';
      throw invalidArgument(`The option allow must be ${wanted}, not ${describeValue(allowed)}.`);
    }
    this.#folders = allowed.filter((entry) => !isHttpUrl(entry)).flatMap(namesOfFolder);
    this.#prefixes = allowed.filter(isHttpUrl).map(prefixOf);
  }

  /** The path without links, if it may be read. Outside the folders, a missing file is refused alike. */
  async allowedPath(path: string): Promise<string | undefined> {
    const plain = resolve(path);
    const real = await realpath(plain).catch(() => plain);
    return this.#folders.some((folder) => isInside(folder, real)) ? real : undefined;
  }

  /** A prefix ends between two segments of a path, so /data does not allow /database. */
  allowsUrl(href: string): boolean {
    const url = parseUrl(href);
    if (!url || DISGUISED_CLIMB.test(url.pathname)) return false;
    return this.#prefixes.some(
      ({ origin, pathname }) =>
        url.origin === origin && `${url.pathname}/`.startsWith(pathname.replace(/\/?$/, '/')),
    );
  }
}
