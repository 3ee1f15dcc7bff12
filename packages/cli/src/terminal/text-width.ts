// The string-width package does this too, but takes 37 ms to load and 19 µs for a short text.
import { eastAsianWidth } from 'get-east-asian-width';

// Latin letters, and the signs that the command itself prints.
const ALL_NARROW = /^[ -~\u00a0-\u02ff…≤≥─█░]*$/;
// Without any of these, each code point is drawn by itself.
const JOINING = /[\p{M}\p{Cf}\p{Emoji_Modifier}\p{Regional_Indicator}\u1160-\u11ff]/u;
const INVISIBLE = /^[\p{Mn}\p{Me}\p{Cf}]+$/u;
const WIDE_EMOJI = /^\p{Emoji}\ufe0f|^\p{Regional_Indicator}{2}/u;
const SPACING_MARKS = /(?!^)\p{Mc}/gu;

let segmenter: Intl.Segmenter | undefined;

function* graphemesOf(text: string): Generator<string> {
  segmenter ??= new Intl.Segmenter();
  for (const { segment } of segmenter.segment(text)) yield segment;
}

function codePointWidth(character: string): number {
  return eastAsianWidth(character.codePointAt(0) ?? 0);
}

function graphemeWidth(grapheme: string): number {
  if (INVISIBLE.test(grapheme)) return 0;
  if (WIDE_EMOJI.test(grapheme)) return 2;
  return codePointWidth(grapheme) + (grapheme.match(SPACING_MARKS)?.length ?? 0);
}

/** The longest start of a text that fits in `most` columns, and the columns that it takes. */
function startWithin(text: string, most: number): { length: number; width: number } {
  const isJoined = JOINING.test(text);
  const measure = isJoined ? graphemeWidth : codePointWidth;
  let length = 0;
  let width = 0;
  for (const unit of isJoined ? graphemesOf(text) : text) {
    const next = width + measure(unit);
    if (next > most) break;
    length += unit.length;
    width = next;
  }
  return { length, width };
}

/** The columns that a text without control characters takes, counted no further than `most`. */
export function widthOf(text: string, most = Infinity): number {
  if (ALL_NARROW.test(text)) return Math.min(text.length, most);
  const { length, width } = startWithin(text, most);
  return length < text.length ? most : width;
}

/** Cuts a text between characters so that it fits, and ends it with an ellipsis if so. */
export function truncated(text: string, width: number): string {
  if (widthOf(text, width + 1) <= width) return text;
  return width < 1 ? '' : `${text.slice(0, startWithin(text, width - 1).length)}…`;
}
