import {
  Frame,
  frameOf,
  gather,
  isNumber,
  partialsOf,
  repeated,
  rowRange,
  type Contents,
  type Snapshot,
  type Variant,
  type VariantSource,
} from '@ballpark/core';
import type { Scaling } from '../aggregates/aggregate-function.js';
import { EXACT_SCALING } from '../aggregates/aggregation.js';
import type { Plan } from '../plan/plan.js';
import type { Reading } from '../runtime/stage.js';
import { estimateColumn, INFERRED, SEEN, withColumns } from '../uncertainty/variants.js';
import { attach } from './attach.js';
import { computeWindow } from './compute-window.js';
import { provisionalLayout } from './layout.js';
import { scalingOf, WindowReplicates } from './window-replicates.js';
import type { Window } from './window.js';

const UNSCALED: Scaling = { ...EXACT_SCALING, isFinal: false };

/** A window over rows that estimate the final ones, such as the groups of an aggregate. */
export function overEstimates(input: Plan, window: Window, snapshot: Snapshot): Reading {
  const { growth, uncertainty } = snapshot;
  const outputsOf = (rows: Frame, scaling: Scaling): Frame =>
    computeWindow(provisionalLayout(rows, window), window.outputs, scaling);
  const rows = frameOf(input.schema, partialsOf(snapshot));
  const varied = (variant: Variant): Frame => rows.vary(variant, rowRange(0, rows.length));
  const isRaw = growth.pendingScale !== undefined;
  const shown = outputsOf(rows, isRaw ? UNSCALED : scalingOf(growth));

  const inferredRows = isRaw
    ? new Frame(rows.length, varied(INFERRED).columns, rows.variant)
    : rows;
  const inferred = isRaw ? outputsOf(inferredRows, scalingOf(growth)) : shown;
  const replicates = new WindowReplicates(input, window, snapshot, inferredRows);
  let seen: Frame | undefined;
  const variant: VariantSource = ({ kind, copies }, wanted) => {
    if (kind === 'inferred') return inferred.take(wanted);
    if (kind === 'seen') return (seen ??= outputsOf(varied(SEEN), UNSCALED)).take(wanted);
    const cells = repeated(wanted, copies, true);
    const numbers = window.outputs.filter(({ call }) => isNumber(call.type));
    return withColumns(
      inferred.take(repeated(wanted, copies)),
      numbers.map((output) => [
        output.name,
        () => estimateColumn(gather(replicates.valuesOf(output), cells), output.call.type),
      ]),
    );
  };

  const replicate = (index: number): Contents | undefined => {
    const contents = uncertainty?.replicate?.(index);
    if (!contents || !replicates.tellAll()) return undefined;
    const outputs = outputsOf(frameOf(input.schema, contents.log), scalingOf(contents.growth));
    return { log: attach(contents.log, outputs), growth: contents.growth };
  };
  return {
    log: attach(partialsOf(snapshot), new Frame(shown.length, shown.columns, variant)),
    growth,
    uncertainty: uncertainty && { ...uncertainty, replicate: uncertainty.replicate && replicate },
  };
}
