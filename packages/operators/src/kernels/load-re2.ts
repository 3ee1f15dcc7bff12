import { createRequire } from 'node:module';

/** A search through one text. Offsets count UTF-16 units. */
export interface Matcher {
  find(from?: number): boolean;
  start(): number;
  end(): number;
  group(index: number): string | null;
}

export interface Regex {
  test(text: string): boolean;
  testExact(text: string): boolean;
  matcher(text: string): Matcher;
  groupCount(): number;
}

export interface Re2 {
  compile(pattern: string): Regex;
}

let re2: Re2 | undefined;

/** Loading re2js takes 20 ms, so a thread does that only when it meets a regular expression. */
export function loadRe2(): Re2 {
  return (re2 ??= (createRequire(import.meta.url)('re2js') as { RE2JS: Re2 }).RE2JS);
}

/** Whether `loadRe2` can be called. A browser must wait for `fetchRe2` first. */
export function hasRe2(): boolean {
  return true;
}

export async function fetchRe2(): Promise<void> {}
