import { BallparkError, type Bound } from '@ballpark/core';
import { coerce, expectType, isTextLiteral, type Wanted } from '@ballpark/operators';

/** Checks the arguments of a call, and gives what it computes. `name` is as the user typed it. */
export type SqlFunction = (args: readonly Bound[], name: string) => Bound;

/** Each key lists the names of one entry, with spaces between them. */
export type Table<Entry> = Readonly<Record<string, Entry>>;

export function byName<Entry>(...tables: Table<Entry>[]): ReadonlyMap<string, Entry> {
  const entries = tables.flatMap((table) => Object.entries(table));
  return new Map(
    entries.flatMap(([names, entry]) => names.split(' ').map((name) => [name, entry] as const)),
  );
}

export function unsupported(message: string): BallparkError {
  return new BallparkError('UNSUPPORTED', message);
}

export function checkCount(
  name: string,
  args: readonly unknown[],
  least: number,
  most = least,
): void {
  if (args.length >= least && args.length <= most) return;
  const range = most === Infinity ? `at least ${least}` : `${least} to ${most}`;
  const count = most === least ? String(least) : range;
  const noun = count === '1' || count === 'at least 1' ? 'argument' : 'arguments';
  throw new BallparkError('INVALID_SQL', `${name}() takes ${count} ${noun}, not ${args.length}.`);
}

/** Checks an argument's type. As in SQL, quoted text may stand for a value of any type. */
export function argument(owner: string, arg: Bound, wanted: Wanted): Bound {
  const isQuoted = isTextLiteral(arg) && !wanted.test(arg.type);
  return isQuoted ? coerce(arg, wanted.nullAs) : expectType(owner, arg, wanted);
}

export function checkArguments(
  name: string,
  args: readonly Bound[],
  parameters: readonly Wanted[],
  least: number,
): Bound[] {
  checkCount(name, args, least, parameters.length);
  return args.map((arg, i) => argument(`${name}()`, arg, parameters[i]));
}

/** A function with fixed kinds of argument, of which the first `least` must be given. */
export function takes(
  parameters: readonly Wanted[],
  bind: SqlFunction,
  least = parameters.length,
): SqlFunction {
  return (args, name) => bind(checkArguments(name, args, parameters, least), name);
}

export function takesAtLeast(least: number, bind: SqlFunction): SqlFunction {
  return (args, name) => {
    checkCount(name, args, least, Infinity);
    return bind(args, name);
  };
}
