import { distance } from 'fastest-levenshtein';

/** Quotes a user's text for a message, with nothing left in it that could drive a terminal. */
export function quote(text: string): string {
  return JSON.stringify(text).replace(
    /[\u007f-\u009f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Names a value of any type for a message. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return quote(value.length > 80 ? `${value.slice(0, 80)}…` : value);
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'an array';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** A sentence that offers the known name nearest to a misspelt one. */
export function suggest(name: string, known: readonly string[], mostEdits = Infinity): string {
  // The cost is the product of the two lengths.
  const start = (text: string): string => text.slice(0, 256).toLowerCase();
  const gaps = known.map((candidate) => distance(start(name), start(candidate)));
  const nearest = gaps.indexOf(Math.min(...gaps));
  return gaps[nearest] <= mostEdits ? ` Did you mean ${quote(known[nearest])}?` : '';
}

export function messageOf(error: unknown): string {
  try {
    return typeof error === 'object' && error !== null && 'message' in error
      ? String(error.message)
      : String(error);
  } catch {
    // Anything can be thrown, such as an object without a prototype.
    return describeValue(error);
  }
}
