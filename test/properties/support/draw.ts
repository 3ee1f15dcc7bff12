import fc from 'fast-check';

/** The seed and the number of cases, which `PROPERTY_SEED` and `PROPERTY_RUNS` override. */
export function runSettings(numRuns: number): { seed: number; numRuns: number } {
  const { PROPERTY_SEED = 1, PROPERTY_RUNS = numRuns } = process.env;
  return { seed: Number(PROPERTY_SEED), numRuns: Number(PROPERTY_RUNS) };
}

const below = (count: number): fc.Arbitrary<number> => fc.noBias(fc.nat(count - 1));
const itself = <Value>(arbitrary: () => fc.Arbitrary<Value>): fc.Arbitrary<Value> => arbitrary();

/** Random choices that may depend on earlier ones. */
export class Draw {
  constructor(private readonly generate: fc.GeneratorValue) {}

  from<Value>(arbitrary: fc.Arbitrary<Value>): Value {
    return this.generate(itself<Value>, () => arbitrary);
  }

  /** Both ends are included. */
  integer(least: number, greatest: number): number {
    return least + this.generate(below, greatest - least + 1);
  }

  oneIn(count: number): boolean {
    return this.integer(1, count) === count;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.integer(0, items.length - 1)];
  }

  several<Item>(least: number, most: number, make: (index: number) => Item): Item[] {
    return Array.from({ length: this.integer(least, most) }, (_, index) => make(index));
  }
}

export const draws: fc.Arbitrary<Draw> = fc.gen().map((generate) =>
  // A failure describes its own case, which the raw choices would only bury.
  Object.assign(new Draw(generate), { [fc.toStringMethod]: () => 'see the cause' }),
);
