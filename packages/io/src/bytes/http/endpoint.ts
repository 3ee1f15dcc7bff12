import { invalidArgument } from '@ballpark/core';
import type { RemoteSettings } from '../remote-options.js';

export interface Target {
  readonly href: string;
  /** Whether the user's headers go there, which they do until a redirect leaves the origin. */
  readonly isTrusted: boolean;
}

/** A URL and how to ask for it, as plain data. Only its `name` may be shown. */
export interface Endpoint extends RemoteSettings {
  readonly name: string;
  readonly href: string;
  /** Where the last redirects led. Requests go straight there for as long as it answers. */
  shortcut?: Target | undefined;
  /** Throws if no request may go there. It is set on the thread that fetches, and never sent. */
  readonly checkTarget?: (href: string) => void;
  /** Set once it has been opened. */
  readonly version?: Version;
}

export interface Version {
  readonly size: number;
  readonly etag: string | undefined;
  readonly modified: string | undefined;
}

export interface RemoteObject extends Endpoint {
  readonly version: Version;
}

export function isHttpUrl(text: string): boolean {
  return /^\s*https?:/i.test(text);
}

/** The parser's own error repeats the text. */
export function parseUrl(text: string, base?: string): URL | undefined {
  try {
    return new URL(text, base);
  } catch {
    return undefined;
  }
}

/** A URL's user name and password are ASCII, with any other byte escaped. */
function basicAuthorization({ username, password }: URL): string {
  const bytes = `${username}:${password}`.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  return `Basic ${btoa(bytes)}`;
}

export function endpointOf(text: string, settings: RemoteSettings): Endpoint {
  const url = parseUrl(text);
  if (!url) {
    throw invalidArgument(
      'A URL is malformed. It is not shown, since it may hold a password. ' +
        'Check its host and port, and escape any "/", "?" or "#" in a password.',
    );
  }
  const hasUser = url.username !== '' || url.password !== '';
  const name = url.origin + url.pathname;
  return {
    ...settings,
    name,
    href: name + url.search,
    headers: { ...(hasUser && { authorization: basicAuthorization(url) }), ...settings.headers },
  };
}
