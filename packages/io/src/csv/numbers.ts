import type { DecimalMark } from './layout.js';

/** A number as people write it, taken apart. */
export interface WrittenNumber {
  /** As JavaScript would write it. */
  readonly plain: string;
  readonly isWhole: boolean;
  /** It is negative as in `(12)` or `12-`, or has spaces between its thousands. */
  readonly isUnusual: boolean;
}

function patternFor(mark: string, group: string): RegExp {
  const grouped = `[1-9]\\d{0,2}(?<group>[${group} '’\u00a0\u202f\u2009])\\d{3}(?:\\k<group>\\d{3})*`;
  const lakhs = mark === '.' ? '|[1-9]\\d?(?:,\\d\\d)+,\\d{3}' : '';
  return new RegExp(`^(\\d*|${grouped}${lakhs})(?:[${mark}](\\d*))?([eE][+-]?\\d+)?$`);
}

const PATTERNS = { '.': patternFor('.', ','), ',': patternFor(',', '.') };
const NOT_FINITE = /^[+-]?(?:nan|inf|infinity)$/i;
const PLAIN_INTEGER = /^-?\d+$/;
const SIGNED = /^(?:[-\u2212](.*)|\+(.*)|\((.*)\)|(.*)-)$/;
/** Longer text is not tried. The longest double that is written out in full has 1,077 characters. */
export const LONGEST_VALUE = 1100;

export function readNumber(text: string, mark: DecimalMark): WrittenNumber | undefined {
  if (text.length > LONGEST_VALUE) return undefined;
  if (PLAIN_INTEGER.test(text)) return { plain: text, isWhole: true, isUnusual: false };
  if (NOT_FINITE.test(text)) return { plain: text, isWhole: false, isUnusual: false };
  const [, negative, positive, bracketed, trailing] = SIGNED.exec(text) ?? [];
  const accounted = bracketed ?? trailing;
  const match = PATTERNS[mark].exec(negative ?? positive ?? accounted ?? text);
  if (!match) return undefined;
  const [, whole, group, fraction, exponent = ''] = match;
  if (!whole && !fraction) return undefined;
  const sign = (negative ?? accounted) === undefined ? '' : '-';
  return {
    plain: `${sign}${whole.replace(/\D/g, '')}${fraction ? `.${fraction}` : ''}${exponent}`,
    isWhole: fraction === undefined && exponent === '',
    isUnusual: accounted !== undefined || group === ' ',
  };
}
