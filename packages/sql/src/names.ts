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
  readonly #copies = new Map<string, number>();

  fresh(wanted: string, table?: string): string {
    let name = this.#taken.has(wanted) && table ? `${table}.${wanted}` : wanted;
    let copy = this.#copies.get(wanted) ?? 1;
    while (this.#taken.has(name)) name = `${wanted}#${++copy}`;
    this.#copies.set(wanted, copy);
    this.#taken.add(name);
    return name;
  }
}

/** A repeated name gets a number, since rows are objects. */
export function withoutRepeats(names: readonly string[]): string[] {
  const [taken, copies] = [new Set(names), new Map<string, number>()];
  return names.map((wanted) => {
    let name = wanted;
    let copy = copies.get(wanted) ?? 0;
    if (copies.has(wanted)) while (taken.has(name)) name = `${wanted}_${++copy}`;
    taken.add(name);
    copies.set(wanted, copy);
    return name;
  });
}
