// Regular expressions in RE2's syntax, as DuckDB has them. A match takes time linear in the text.

import { invalidArgument, messageOf, quote } from '@ballpark/core';
import { loadRe2, type Matcher, type Regex } from './load-re2.js';

export function compileRegex(pattern: string): Regex {
  const re2 = loadRe2();
  try {
    return re2.compile(pattern);
  } catch (error) {
    const reason = quote(messageOf(error).replace('error parsing regexp: ', '')).slice(1, -1);
    throw invalidArgument(`The regular expression ${quote(pattern)} is not valid: ${reason}.`);
  }
}

export function firstGroup(regex: Regex, text: string, group: number): string {
  if (group < 0 || group > regex.groupCount()) return '';
  const matcher = regex.matcher(text);
  return matcher.find() ? (matcher.group(group) ?? '') : '';
}

/** Each match in turn, but for an empty one right after another. */
function* matchesIn(regex: Regex, text: string): Generator<Matcher> {
  const matcher = regex.matcher(text);
  for (let lastEnd = -1; matcher.find(); lastEnd = matcher.end()) {
    if (matcher.end() > lastEnd) yield matcher;
  }
}

/** In `rewrite`, `\1` stands for a group. One that the pattern lacks leaves the text as it is. */
export function replaceMatches(regex: Regex, text: string, rewrite: string, most: number): string {
  // Plain text lies at the even places, and what follows each backslash at the odd ones.
  const pieces = rewrite.split(/\\(.?)/s);
  const isPlain = (place: number): boolean => place % 2 === 0 || pieces[place] === '\\';
  const isGroup = (name: string): boolean => /\d/.test(name) && Number(name) <= regex.groupCount();
  if (!pieces.every((piece, place) => isPlain(place) || isGroup(piece))) return text;
  let [result, copied, count] = ['', 0, 0];
  for (const match of matchesIn(regex, text)) {
    result += text.slice(copied, match.start());
    for (const [place, piece] of pieces.entries()) {
      result += isPlain(place) ? piece : (match.group(Number(piece)) ?? '');
    }
    copied = match.end();
    if (++count === most) break;
  }
  return result + text.slice(copied);
}
