const STEPS = 500;

/** For each size up to `largest`, the chance of seeing each number of its rows. */
function binomialTable(largest: number, fraction: number): number[][] {
  const table = [[1]];
  for (let size = 1; size <= largest; size++) {
    const smaller = table[size - 1];
    table.push(
      [...smaller, 0].map(
        (chance, seen) => chance * (1 - fraction) + (smaller[seen - 1] ?? 0) * fraction,
      ),
    );
  }
  return table;
}

/**
 * How many groups have each size, from how many were seen with each count in a fraction of the rows.
 * A group's count is binomial given its size, so this fits the mixture by expectation-maximization.
 * A fixed number of steps from a flat start keeps it smooth; the full maximum is a few spikes.
 */
export function unthinned(groupsBySeen: readonly number[], fraction: number): number[] {
  const chances = binomialTable(Math.ceil((groupsBySeen.length - 1) / fraction), fraction);
  // Groups with no rows at all are a kind of their own, which a flat start would blur.
  let groups = chances.map((_, size): number => (size === 0 ? chances.length : 1));
  for (let step = 0; step < STEPS; step++) {
    const excess = groupsBySeen.map(
      (count, seen) =>
        count / groups.reduce((sum, n, size) => sum + n * (chances[size][seen] ?? 0), 0),
    );
    groups = groups.map(
      (n, size) =>
        n * excess.reduce((sum, ratio, seen) => sum + ratio * (chances[size][seen] ?? 0), 0),
    );
  }
  return groups;
}
