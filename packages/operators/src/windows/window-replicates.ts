import { findField, type Frame, type Growth, type Snapshot } from '@ballpark/core';
import { addError, OTHER_ERRORS, REPLICATES } from '@ballpark/inference';
import { numbersIn, type Scaling } from '../aggregates/aggregate-function.js';
import type { Plan } from '../plan/plan.js';
import { interleaved } from '../uncertainty/replicate-layout.js';
import { computeWindow } from './compute-window.js';
import { countsRows, doubtsAbout, isEstimate } from './doubts.js';
import { provisionalLayout } from './layout.js';
import { ReplicatedRows, type Replicate } from './replicated-rows.js';
import { NO_ROW } from './take-or-null.js';
import { columnsReadBy, type NamedWindowCall, type Window } from './window.js';

// Every replicate of every row is needed at once.
const MOST_ROWS_REPLICATED = 2 ** 18;
// A place on which all replicates agree is still not certain. This makes its interval one either way.
const LEAST_COUNT_ERROR = 0.2;

/** The growth of rows once their totals have been through inference. */
function inferredGrowth(growth: Growth): Growth {
  return { ...growth, inflation: growth.inflation * (growth.pendingScale ?? 1) };
}

export function scalingOf(growth: Growth): Scaling {
  const { expansion, inflation } = inferredGrowth(growth);
  return { scale: expansion, inflation, isFinal: false };
}

/** Whether the plan shows that another sample would change the estimates, but not choose other rows. */
function hasSameRows(plan: Plan): boolean {
  if (plan.isAppendOnly) return true;
  const [input] = plan.inputs;
  switch (plan.kind) {
    case 'filter':
      return !isEstimate(plan.predicate, input) && hasSameRows(input);
    case 'sort':
      return plan.count === Infinity && hasSameRows(input);
    case 'aggregate':
      return !plan.keys.some(({ expr }) => isEstimate(expr, input)) && hasSameRows(input);
    case 'infer':
    case 'project':
    case 'shared':
    case 'union':
    case 'window':
      return plan.inputs.every(hasSameRows);
    default:
      return false;
  }
}

interface Rerun {
  readonly outputs: Frame;
  readonly places: Int32Array;
}

/** A window over estimates, worked out again for each replicate when first asked. */
export class WindowReplicates {
  readonly #values = new Map<string, Float64Array>();
  readonly #doubts = new Map<string, Float64Array>();
  #replicated: ReplicatedRows | undefined;
  #reruns: (Rerun | undefined)[] | undefined;

  constructor(
    private readonly input: Plan,
    private readonly window: Window,
    private readonly snapshot: Snapshot,
    private readonly rows: Frame,
  ) {}

  /** All replicates of the first row, then of the second. NaN stands for one that cannot be told. */
  valuesOf(output: NamedWindowCall): Float64Array {
    const values = this.#values.get(output.name) ?? this.#compute(output);
    this.#values.set(output.name, values);
    return values;
  }

  /** Whether running the window over a replicate shows all of the error, for most rows at least. */
  tellAll(): boolean {
    const isMostlySure = (output: NamedWindowCall): boolean =>
      2 * this.#doubtsAbout(output).filter((doubt) => doubt < 1 / 2).length >= this.rows.length;
    return this.rows.length <= MOST_ROWS_REPLICATED && this.window.outputs.every(isMostlySure);
  }

  get #input(): ReplicatedRows {
    return (this.#replicated ??= new ReplicatedRows(
      this.input,
      this.rows,
      columnsReadBy(this.window),
    ));
  }

  #doubtsAbout({ name, call }: NamedWindowCall): Float64Array {
    const doubts =
      this.#doubts.get(name) ??
      doubtsAbout(call, {
        input: this.input,
        layout: provisionalLayout(this.rows, this.window),
        replicated: this.#input,
        growth: inferredGrowth(this.snapshot.growth),
      });
    this.#doubts.set(name, doubts);
    return doubts;
  }

  #compute(output: NamedWindowCall): Float64Array {
    const { length } = this.rows;
    const reruns = (this.#reruns ??= Array.from({ length: REPLICATES }, (_, i) => this.#rerun(i)));
    if (reruns.includes(undefined)) return new Float64Array(length * REPLICATES).fill(NaN);
    const all = interleaved(length, (replicate) => {
      const { outputs, places } = reruns[replicate] as Rerun;
      const values = numbersIn(outputs.column(output.name));
      return Float64Array.from(places, (place) => (place === NO_ROW ? NaN : values[place]));
    });
    const floor = countsRows(output.call) ? LEAST_COUNT_ERROR : 0;
    this.#doubtsAbout(output).forEach((doubt, row) => {
      const own = all.subarray(row * REPLICATES, (row + 1) * REPLICATES);
      addError(own, Math.max(floor, doubt), OTHER_ERRORS.resolution);
    });
    return all;
  }

  #rerun(index: number): Rerun | undefined {
    const { input, window, snapshot } = this;
    if (this.rows.length > MOST_ROWS_REPLICATED) return undefined;
    const contents = snapshot.uncertainty?.replicate?.(index);
    const key = input.primaryKey;
    const hasFirmKey = key?.every((name) => findField(input.schema, name).role === 'constant');
    let replicate: Replicate;
    if (hasSameRows(input)) replicate = this.#input.withSameRows(index);
    else if (contents && key && hasFirmKey)
      replicate = this.#input.withChosenRows(index, contents, key);
    else return undefined;
    const layout = provisionalLayout(replicate.rows, window, replicate.keyRows);
    const scaling = scalingOf((contents ?? snapshot).growth);
    return { outputs: computeWindow(layout, window.outputs, scaling), places: replicate.places };
  }
}
