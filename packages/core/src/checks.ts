import { invalidArgument } from './errors.js';
import { describeValue, quote, suggest } from './wording.js';

/** Refuses an options object with a misspelt key, which would otherwise be ignored in silence. */
export function checkOptionNames(owner: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw invalidArgument(`${owner} takes an object of options, not ${describeValue(options)}.`);
  }
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw invalidArgument(`${owner} has no option ${quote(unknown)}.${suggest(unknown, known)}`);
  }
}

export function checkWholeNumber(what: string, value: unknown, least: number): void {
  if (!Number.isSafeInteger(value) || (value as number) < least) {
    throw invalidArgument(
      `${what} must be a whole number of at least ${least}, not ${describeValue(value)}.`,
    );
  }
}

export function checkFlag(what: string, value: unknown): void {
  if (typeof value !== 'boolean')
    throw invalidArgument(`${what} is true or false, not ${describeValue(value)}.`);
}
