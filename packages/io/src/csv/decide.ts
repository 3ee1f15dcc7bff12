import { describeValue, isNumber, quote } from '@ballpark/core';
import type { Decision, TextSettings } from '../text/text-format.js';
import type { Evidence } from './evidence.js';
import { Kind, TYPED } from './kinds.js';
import { planFor, type Doubt, type Plan } from './plan.js';
import { serialDates } from './serial-dates.js';
import { declaredType, type CsvSettings } from './settings.js';

/** The kinds that a column was seen to have, from which `planFor` tells how to read it. */
export type Reading = number;

/** Quotes a value that has one of these kinds. */
type Cite = (kinds: number) => string;

const EITHER_MARK = Kind.pointOrGroup | Kind.commaOrGroup;
const SET_ORDER = 'Set `dateFormat`, for example to "%d/%m/%Y" or "%m/%d/%Y".';
const REFUSALS: readonly Doubt[] = ['unknownMark', 'unknownOrder', 'mixedOrder'];

const PHRASES: Record<Doubt, (cite: Cite, plan: Plan) => string> = {
  guessedMark: (cite, { mark }) =>
    `has numbers such as ${cite(EITHER_MARK)}, which are read with "${mark}" as the decimal mark. Set \`decimalMark\` to confirm or change that.`,
  unknownMark: (cite) =>
    `has numbers such as ${cite(Kind.commaOrGroup)}, whose comma may mark decimals or thousands. Set \`decimalMark\` to "," or ".".`,
  commaAsMark: (cite) =>
    `has values such as ${cite(Kind.needsComma)}, which are read as numbers with a decimal comma. If they are text, say so in \`types\`.`,
  unusualNumber: (cite) =>
    `has values such as ${cite(Kind.unusualNumber)}, which are read as numbers (negative if in brackets or before a minus). If they are text, say so in \`types\`.`,
  guessedOrder: (cite) =>
    `has dates such as ${cite(Kind.eitherOrderWithPoints)}, which are read with the day first. Set \`dateFormat\` to confirm or change that.`,
  unknownOrder: (cite) =>
    `has dates such as ${cite(Kind.eitherOrder)}, which may have the day or the month first. ${SET_ORDER}`,
  mixedOrder: (cite) =>
    `has dates in two orders, such as ${cite(Kind.dayFirst)} and ${cite(Kind.monthFirst)}. ${SET_ORDER}`,
  shortYear: (cite) =>
    `has dates such as ${cite(Kind.shortYear)}, whose last part is read as a year from 1969 to 2068. Set \`dateFormat\` to confirm or change that.`,
  trimmed: () =>
    'has spaces around some values, which are dropped. Set `trim` to false to keep them.',
};

/** Why a column that is mostly numbers or dates is text. */
function whyText(
  name: string,
  { seen, examples, values, typedValues }: Evidence,
  cite: Cite,
): string | undefined {
  if (seen & Kind.code || typedValues === 0 || 2 * typedValues < values) return undefined;
  const both = (first: number, second: number): string | undefined =>
    seen & first && seen & second ? `it has both ${cite(first)} and ${cite(second)}` : undefined;
  if (examples.some(([kinds, text]) => kinds & Kind.text && text.replace('\ufeff', '') === name))
    return 'the header comes again among the rows, as when files are joined end to end. Read them as separate files.';
  if (seen & Kind.text) {
    const fix =
      seen & TYPED
        ? 'If they stand for no value, list them in `nullValues`.'
        : 'Only bare numbers, and dates that fit any `dateFormat`, are converted.';
    return `of values such as ${cite(Kind.text)}. ${fix}`;
  }
  const [marks, orders] = [
    both(Kind.needsPoint, Kind.needsComma),
    both(Kind.dayFirst, Kind.monthFirst),
  ];
  if (marks) return `${marks}, with different decimal marks.`;
  if (orders) return `${orders}, in different orders.`;
  const first = seen & TYPED & -(seen & TYPED);
  const mixed = both(first, TYPED & ~first);
  if (mixed) return `${mixed}.`;
  return `it has fractions, and a float would round ${cite(Kind.beyondDouble)}. Give it a decimal type in \`types\`.`;
}

export function decide(
  name: string,
  evidence: Evidence,
  settings: CsvSettings & TextSettings,
): Decision<Reading> {
  const declared = declaredType(name, settings);
  const plan = planFor(evidence.seen, declared);
  const cite: Cite = (kinds) =>
    describeValue(evidence.examples.find(([has]) => has & kinds)?.[1] ?? '');
  const sentence = (phrase: string): string => `The column ${quote(name)} ${phrase}`;
  const say = (doubt: Doubt): string => sentence(PHRASES[doubt](cite, plan));
  const refused = plan.doubts.find((doubt) => REFUSALS.includes(doubt));
  const reason = plan.type.kind === 'string' && !declared && whyText(name, evidence, cite);
  return {
    type: plan.type,
    reading: evidence.seen,
    warnings: [
      ...plan.doubts.filter((doubt) => !REFUSALS.includes(doubt)).map(say),
      ...(isNumber(plan.type) && !declared ? serialDates(name, evidence).map(sentence) : []),
      ...(reason ? [sentence(`is read as text, because ${reason}`)] : []),
    ],
    refusal: refused && say(refused),
  };
}
