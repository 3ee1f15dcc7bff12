/** The names of a table's columns. The headers of its files may spell them in another case. */
export class Spellings {
  readonly #names = new Set<string>();
  readonly #byLowerCase = new Map<string, string>();

  constructor(names: Iterable<string> = []) {
    for (const name of names) this.add(name);
  }

  add(name: string): void {
    this.#names.add(name);
    this.#byLowerCase.set(name.toLowerCase(), name);
  }

  /** The table's name for a file's column, if it has one. */
  find(name: string): string | undefined {
    return this.#names.has(name) ? name : this.#byLowerCase.get(name.toLowerCase());
  }
}
