import { quote, suggest } from '@ballpark/core';
import { UsageError } from './usage-error.js';

const MS_PER_UNIT: Readonly<Record<string, number>> = { ms: 1, s: 1e3, m: 60e3, h: 3600e3 };
const MOST_TYPOS = 2;

export function badValue(flag: string, wanted: string, text: string, hint = ''): UsageError {
  return new UsageError(`--${flag} takes ${wanted}, not ${quote(text)}.${hint}`);
}

export function parseChoice<Choice extends string>(
  flag: string,
  choices: readonly Choice[],
  text: string,
): Choice {
  const choice = choices.find((each) => each === text.toLowerCase());
  if (choice) return choice;
  throw badValue(flag, `one of ${choices.join(', ')}`, text, suggest(text, choices, MOST_TYPOS));
}

export function parseDuration(flag: string, text: string): number {
  const match = /^(\d+|\d*\.\d+) ?(ms|s|m|h)$/.exec(text);
  if (match) return Number(match[1]) * MS_PER_UNIT[match[2]];
  throw badValue(flag, 'a time with its unit, such as 500ms, 2s or 1m', text);
}

export function parseWholeNumber(flag: string, text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw badValue(flag, 'a whole number', text);
}

/** What follows the first equals sign may hold more, as the folder year=2024 does. */
export function parsePair(flag: string, wanted: string, text: string): [string, string] {
  const match = /^([^=]+)=(.+)$/s.exec(text);
  if (match) return [match[1], match[2]];
  throw badValue(flag, wanted, text);
}
