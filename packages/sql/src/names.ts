import { quote } from '@ballpark/core';
import { invalidSql } from './syntax/errors.js';

/** The items with this exact name, or if there are none, with this name in any case. */
export function named<Item>(
  items: readonly Item[],
  name: string,
  nameOf: (item: Item) => string | undefined,
): Item[] {
  const exact = items.filter((item) => nameOf(item) === name);
  const folded = name.toLowerCase();
  return exact.length > 0 ? exact : items.filter((item) => nameOf(item)?.toLowerCase() === folded);
}

export function onlyNamed<Item>(
  items: readonly Item[],
  name: string,
  nameOf: (item: Item) => string,
  describe = nameOf,
): Item | undefined {
  const found = named(items, name, nameOf);
  if (found.length < 2) return found[0];
  const meanings = found.map((item) => quote(describe(item))).join(' or ');
  throw invalidSql(`The name ${quote(name)} is ambiguous: it may mean ${meanings}.`);
}

/** A plan knows its columns by name alone, so each column of a statement gets one of its own. */
export class UniqueNames {
  readonly #taken = new Set<string>();

  fresh(wanted: string, table?: string): string {
    let name = this.#taken.has(wanted) && table ? `${table}.${wanted}` : wanted;
    for (let copy = 2; this.#taken.has(name); copy++) name = `${wanted}#${copy}`;
    this.#taken.add(name);
    return name;
  }
}

/** A repeated name gets a number, since rows are objects. */
export function withoutRepeats(names: readonly string[]): string[] {
  const [taken, seen] = [new Set(names), new Set<string>()];
  return names.map((wanted) => {
    let name = wanted;
    if (seen.has(wanted)) for (let copy = 1; taken.has(name); copy++) name = `${wanted}_${copy}`;
    taken.add(name);
    seen.add(wanted);
    return name;
  });
}
