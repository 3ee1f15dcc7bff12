// The rarer string functions, on JavaScript strings. They count in code points.

// V8 has no strings much longer than this.
const MOST_LENGTH = 2 ** 28;

export function repeat(text: string, count: number): string | undefined {
  if (text === '' || !(count > 0)) return '';
  return text.length * count > MOST_LENGTH ? undefined : text.repeat(count);
}

/** Fills text up to a length, or cuts it down to that. */
export function pad(
  text: string,
  length: number,
  fill: string,
  atStart: number,
): string | undefined {
  const [characters, pattern] = [[...text], [...fill]];
  const missing = length - characters.length;
  if (!(missing > 0)) return characters.slice(0, Math.max(0, length)).join('');
  const whole = fill === '' ? undefined : repeat(fill, Math.floor(missing / pattern.length));
  if (whole === undefined) return undefined;
  const padding = whole + pattern.slice(0, missing % pattern.length).join('');
  return atStart ? padding + text : text + padding;
}

/** A character of `from` that has no counterpart in `to` is dropped. */
export function translate(text: string, from: string, to: string): string {
  const [sources, targets] = [[...from], [...to]];
  return Array.from(text, (character) => {
    const place = sources.indexOf(character);
    return place < 0 ? character : (targets[place] ?? '');
  }).join('');
}

let graphemes: Intl.Segmenter | undefined;

/** An accent stays with its letter. */
export function reverse(text: string): string {
  if (!/\P{ASCII}/u.test(text)) return [...text].reverse().join('');
  graphemes ??= new Intl.Segmenter('en');
  const segments = Array.from(graphemes.segment(text), ({ segment }) => segment);
  return segments.reverse().join('');
}

export function firstCodePoint(text: string): number {
  return text.codePointAt(0) ?? -1;
}

export function characterOf(codePoint: number): string | undefined {
  const isSurrogate = codePoint >= 0xd800 && codePoint <= 0xdfff;
  const exists = codePoint >= 0 && codePoint <= 0x10ffff && !isSurrogate;
  return exists ? String.fromCodePoint(codePoint) : undefined;
}
