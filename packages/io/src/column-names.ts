import { quote } from '@ballpark/core';

/** The names of one file's columns, with a number after each that repeats an earlier one. */
export function distinctNames(given: readonly string[]): { names: string[]; warnings: string[] } {
  const taken = new Set(given);
  const copies = new Map<string, number>();
  const warnings: string[] = [];
  const names = given.map((original) => {
    let [name, copy] = [original, copies.get(original)];
    if (copy !== undefined) {
      while (taken.has(name)) name = `${original}_${++copy}`;
      taken.add(name);
      warnings.push(`A second column called ${quote(original)} is read as ${quote(name)}.`);
    }
    copies.set(original, copy ?? 0);
    return name;
  });
  return { names, warnings };
}

/**
 * Names that differ only in letter case are one column, as in DuckDB, unless a list has both.
 * Gives the first spelling for each later one.
 */
export function firstSpellings(lists: readonly (readonly string[])[]): Map<string, string> {
  const spellings = new Map<string, string[]>();
  for (const name of new Set(lists.flat())) {
    const key = name.toLowerCase();
    spellings.set(key, [...(spellings.get(key) ?? []), name]);
  }
  const hasSeveral = (names: readonly string[], alike: readonly string[]): boolean =>
    alike.filter((name) => names.includes(name)).length > 1;
  return new Map(
    [...spellings.values()]
      .filter((alike) => alike.length > 1 && !lists.some((names) => hasSeveral(names, alike)))
      .flatMap(([first, ...later]) => later.map((name) => [name, first])),
  );
}
