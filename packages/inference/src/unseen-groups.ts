/** How often the groups of a sample were met, counted in rows or in partitions. */
export interface Sightings {
  readonly groups: number;
  readonly once: number;
  readonly twice: number;
  /** All sightings together, and the most of any group. */
  readonly total: number;
  readonly most: number;
}

export function countSightings(frequencies: ArrayLike<number>, groups: number): Sightings {
  let [once, twice, total, most] = [0, 0, 0, 0];
  for (let i = 0; i < groups; i++) {
    if (frequencies[i] === 1) once++;
    else if (frequencies[i] === 2) twice++;
    total += frequencies[i];
    if (frequencies[i] > most) most = frequencies[i];
  }
  return { groups, once, twice, total, most };
}

/**
 * The groups that a sample of `units` rows or partitions has not met yet, by Chao and Lin's estimator
 * for sampling without replacement. It is right if all groups have the same size, and otherwise low.
 */
export function unseenGroups({ once, twice }: Sightings, units: number, expansion: number): number {
  if (once < 2 || units < 2 || expansion <= 1) return 0;
  return (once * (once - 1)) / ((2 * twice * units) / (units - 1) + once / (expansion - 1));
}

/** Chao's extrapolation, which is right if every row picks any group with the same chance. */
function unseenByChance({ once, twice }: Sightings, units: number, expansion: number): number {
  if (twice === 0) return (once - 1) * (expansion - 1);
  const possible = (((units - 1) / units) * once * (once - 1)) / (2 * twice);
  return (
    -possible * Math.expm1(units * (expansion - 1) * Math.log1p(-once / (units * possible + once)))
  );
}

/** From 0 to 1: how far there are more groups seen once than equally likely groups would give. */
function tailWeight({ groups, once, total }: Sightings, units: number): number {
  if (units < 3) return 1 / 2;
  const shareSeen = (chance: number): number => -Math.expm1(units * Math.log1p(-chance));
  let [low, high] = [0, Math.min(1, total / groups / units)];
  for (let step = 0; step < 40; step++) {
    const chance = (low + high) / 2;
    if ((units * chance) / shareSeen(chance) < total / groups) low = chance;
    else high = chance;
  }
  const expected = (groups * units * high * (1 - high) ** (units - 1)) / shareSeen(high);
  return Math.min(1, Math.max(0, 2 * (1 - expected / once)));
}

// With few rare groups their power is hard to measure, so it is drawn towards that of a tail which ends.
const USUAL_POWER = -0.25;
const GROUPS_TO_TRUST_POWER = 200;
const DOUBT_IN_USUAL_POWER = 0.75;
const DOUBT_IN_POWER = 0.08;

/**
 * How many groups are still to come, with a standard error. It leans from equally likely groups towards
 * a long tail, whose count follows a power of the sample's size, as far as the sample shows one.
 */
export function forecastUnseen(
  sightings: Sightings,
  units: number,
  expansion: number,
): { count: number; error: number } {
  const { once, twice } = sightings;
  const ofRareGroups = (once + twice / 2) * (1 - 1 / expansion);
  const ofEqualSizes = unseenGroups(sightings, units, expansion);
  if (ofEqualSizes === 0)
    return { count: 0, error: Math.sqrt(units > 2 ? ofRareGroups : once * (1 - 1 / expansion)) };

  const trust = once / (once + GROUPS_TO_TRUST_POWER);
  const power =
    trust * Math.max(-1, 1 - (2 * twice) / once) + (1 - trust) * USUAL_POWER || Number.EPSILON;
  const ofTail = (once * Math.expm1(power * Math.log(expansion))) / power;
  const ofChance = unseenByChance(sightings, units, expansion);
  const weight = twice === 0 ? 0 : tailWeight(sightings, units);
  const count = ofChance + weight * (ofTail - ofChance);
  const errors = [
    Math.sqrt(count + ofRareGroups),
    ((1 - weight) * (ofChance - ofEqualSizes)) / 2,
    weight * (1 - weight) * (ofTail - ofChance),
    weight * ofTail * Math.hypot(DOUBT_IN_POWER, DOUBT_IN_USUAL_POWER * Math.sqrt(1 - trust)),
  ];
  return { count, error: Math.hypot(...errors) };
}
