import {
  Frame,
  partialsOf,
  rowRange,
  totalLength,
  type Contents,
  type Growth,
  type PartialBatch,
  type Snapshot,
  type Uncertainty,
} from '@ballpark/core';
import { OTHER_ERRORS, signOf } from '@ballpark/inference';
import { ALL_REPLICATES } from '../uncertainty/variants.js';
import { Conveyor } from './conveyor.js';
import type { Feed } from './flow.js';
import type { Link } from './link.js';
import type { Stage } from './stage.js';

const ROWS_TRIED = 512;
// The bias of a choice among noisy rows is of the second order in the noise. At this weight, an
// interval reaches zero about when the choice is as good as a coin's.
const ERROR_PER_SQUARED_DOUBT = 3;

export function growthAfter(links: readonly Link[], growth: Growth): Growth {
  return links.reduce((before, link) => link.adjustGrowth?.(before) ?? before, growth);
}

function carryAll(
  links: readonly Link[],
  snapshot: Contents,
  partials = snapshot.log,
): PartialBatch[] {
  const conveyor = new Conveyor(links, { isProvisional: true }, { snapshot });
  const log = partials.flatMap((batch) => {
    const { weight, stratum } = batch.origin ?? {};
    return conveyor.carry({ batch, asides: [] }, { weight, stratum }, { snapshot }, false);
  });
  return [...log, ...conveyor.carry(undefined, {}, { snapshot }, true)];
}

/** Of the rows that pass the last link, the share that would not with another sample. */
function doubtOf(links: readonly Link[], snapshot: Snapshot): number {
  const passed = carryAll(links, snapshot, partialsOf(snapshot)).filter(
    (batch) => batch.length > 0,
  );
  const stride = Math.ceil(totalLength(passed) / ROWS_TRIED);
  const tried = passed.map((batch) => {
    const rows = rowRange(0, Math.ceil(batch.length / stride)).map((i) => i * stride);
    return Frame.of(batch).vary(ALL_REPLICATES, rows).toBatch();
  });
  const passedAgain = carryAll(links.slice(-1), snapshot, tried);
  return 1 - totalLength(passedAgain) / totalLength(tried) || 0;
}

/**
 * The relative error that filters on estimates add to the number of rows. Replicates miss it where
 * noise drowns the true differences, for then each passes as many rows, only other ones.
 */
function choiceError(links: readonly Link[], snapshot: Snapshot): number {
  const doubts = links.map((link, i) =>
    link.choosesByEstimate ? doubtOf(links.slice(0, i + 1), snapshot) : 0,
  );
  return ERROR_PER_SQUARED_DOUBT * Math.hypot(...doubts) ** 2;
}

/** The input's uncertainty, with replicates that have been through the links. */
export function carriedThrough(
  { links, isAppendOnly }: Feed<Stage>,
  snapshot: Snapshot,
): Uncertainty | undefined {
  const { uncertainty } = snapshot;
  const original = uncertainty?.replicate;
  const isRepeatable = !links.some(
    (link) => link.isUnrepeatable || (link.createKeeper && isAppendOnly),
  );
  let error: number | undefined;
  const replicate = (index: number): Contents | undefined => {
    const contents = original?.(index);
    if (!contents) return undefined;
    error ??= choiceError(links, snapshot);
    const growth = growthAfter(links, contents.growth);
    const expansion = growth.expansion * Math.exp(error * signOf(index, OTHER_ERRORS.scale));
    return { log: carryAll(links, contents), growth: { ...growth, expansion } };
  };
  return (
    uncertainty && { ...uncertainty, replicate: original && isRepeatable ? replicate : undefined }
  );
}
