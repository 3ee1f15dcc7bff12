/** The name, with as many primes as it takes to differ from those that are taken. */
export function unusedName(name: string, taken: ReadonlySet<string>): string {
  return taken.has(name) ? unusedName(`${name}'`, taken) : name;
}
