import { invalidArgument, quote } from '@ballpark/core';
import { ANY_TIME, momentOf, WEEKDAY, ZONE, type Moment } from './dates.js';

const MONTH_NAME = '(?<month>[a-z]{3,9})';
const HOUR = '(?<hour>\\d\\d?)';
const DIRECTIVES = new Map(
  Object.entries({
    Y: '(?<year>\\d{4})',
    y: '(?<year>\\d\\d)',
    m: '(?<month>\\d\\d?)',
    b: MONTH_NAME,
    B: MONTH_NAME,
    d: '(?<day>\\d\\d?)',
    e: ' ?(?<day>\\d\\d?)',
    a: WEEKDAY,
    A: WEEKDAY,
    H: HOUR,
    I: HOUR,
    M: '(?<minute>\\d\\d?)',
    S: '(?<second>\\d\\d?)',
    f: '(?<fraction>\\d+)',
    p: '(?<half>[ap])m',
    z: ZONE,
    '%': '%',
  }),
);

export const hasTimeOfDay = (format: string): boolean => /%-?[HI]/.test(format);

/** The spellings that a kernel may take, as for `Cells.takeInstants`. */
export function usualSpellings(format: string | undefined, isMonthFirst?: boolean): string[] {
  if (format !== undefined) {
    const isUsual = /^(?:%d([-/.])%m\1%Y|%m([-/.])%d\2%Y|%Y([-/.])%m\3%d)$/.test(format);
    return isUsual ? [format.slice(1, 3).toLowerCase()] : [];
  }
  const yearLast = isMonthFirst === undefined ? [] : [...'/.-'];
  return ['y-', 'y/', ...yearLast.map((gap) => (isMonthFirst ? 'm' : 'd') + gap)];
}

function patternOf(format: string): RegExp {
  const refuse = (problem: string): Error =>
    invalidArgument(`The dateFormat ${quote(format)} ${problem}.`);
  const source = format.replace(/%-?(.?)|[^\w\s]/gs, (found, letter?: string) => {
    const part = letter === undefined ? `\\${found}` : DIRECTIVES.get(letter);
    if (part !== undefined) return part;
    const known = [...DIRECTIVES.keys()].map((name) => `%${name}`).join(' ');
    throw refuse(`has ${quote(found)}, which is not one of ${known}`);
  });
  const parts: string[] = source.match(/(?<=\(\?<)\w+/g) ?? [];
  if (!parts.includes('year')) throw refuse('has no year. An example is "%d/%m/%Y"');
  const repeated = parts.find((part, i) => parts.indexOf(part) < i);
  if (repeated) throw refuse(`has the ${repeated} twice`);
  const isDateOnly = parts.every((part) => ['year', 'month', 'day'].includes(part));
  if (!isDateOnly && !parts.includes('hour')) throw refuse('has part of a time, but no hour');
  return new RegExp(`^${source}${isDateOnly ? ANY_TIME : ''}$`, 'i');
}

/** Reads dates by a pattern as for `strptime`. One without a time of day lets any follow. */
export function dateReader(format: string): (text: string) => Moment | undefined {
  const pattern = patternOf(format);
  return (text) => {
    const parts = pattern.exec(text)?.groups;
    return parts && momentOf(parts);
  };
}
