import {
  callUser,
  checkOptionNames,
  claimHeap,
  columnOfValues,
  invalidArgument,
  jsReader,
  nestedColumn,
  parseTypeName,
  take,
  type Column,
  type NestedColumn,
  type Scalar,
  type TypeName,
} from '@ballpark/core';
import { signOf } from '@ballpark/inference';
import { NOTHING, sizeOfValues } from '../memory/size.js';
import type { Tally } from '../memory/tally.js';
import type { Collector, CollectorKind } from './accumulator.js';
import { overstatement, type AggregateFunction } from './aggregate-function.js';

/** What a custom aggregate's `estimate` is told. */
export interface EstimateContext {
  /**
   * How many rows of the group each row so far stands for, less what a first argument that is itself
   * a sum or a count has been scaled by for them. It is 1 at the end.
   */
  readonly scale: number;
  readonly isFinal: boolean;
}

/** An aggregate of one's own. Its functions run on the calling thread. */
export interface AggregateDefinition<State, Values extends unknown[], Result> {
  /** The state of a group that has no rows. */
  init(): State;
  /** Takes in one row's values, unless one of them is null. It may change `state` and return it. */
  update(state: State, ...values: Values): State;
  /** Combines the states of two sets of rows. It may change `state`, but must leave `other` alone. */
  merge(state: State, other: State): State;
  /** The best guess at the final value. With a `scale` of 1, it is the exact value so far. */
  estimate(state: State, context: EstimateContext): Result;
  /** The result's type. The default is `'float64'`. */
  readonly type?: TypeName;
}

type AnyDefinition = AggregateDefinition<unknown, unknown[], unknown>;

const FUNCTIONS = ['init', 'update', 'merge', 'estimate'] as const;

function atOnce(result: unknown): unknown {
  if (!(result instanceof Promise)) return result;
  // It may yet reject, which unheard would end the process.
  result.catch(() => undefined);
  throw new Error('it must return its result at once, and not a promise');
}

/** A forgotten `return` would otherwise give a wrong answer in silence. */
function stateFrom(name: string, call: () => unknown): unknown {
  return callUser(`A custom aggregate's ${name}()`, () => {
    const state = atOnce(call());
    if (state === undefined) throw new Error('it must return the state');
    return state;
  });
}

function statesIn([column]: readonly Column[]): readonly unknown[] {
  return (column as NestedColumn).values;
}

function initialStates(definition: AnyDefinition, length: number): unknown[] {
  return Array.from({ length }, () => stateFrom('init', () => definition.init()));
}

// Looking into a user's states may take as long as they are large, so it is done ever more rarely.
const MERGES_GROWTH_PER_LOOK = 1.125;

class CustomStates implements Collector {
  readonly #states: unknown[] = [];
  #merges = 0;
  #lastLook = { merges: 0, size: NOTHING };

  constructor(private readonly definition: AnyDefinition) {}

  merge(groups: Int32Array | undefined, state: readonly Column[], groupCount: number): undefined {
    const states = this.#upTo(groupCount);
    this.#merges += state[0].length;
    statesIn(state).forEach((other, i) => {
      const group = groups?.[i] ?? 0;
      states[group] = stateFrom('merge', () => this.definition.merge(states[group], other));
    });
  }

  /** Copies, made the one way that is known: by merging into a new state. */
  read(groupCount: number): Column[] {
    const { definition } = this;
    claimHeap(this.#lastLook.size.heapBytes);
    const copies = this.#upTo(groupCount).map((state) =>
      stateFrom('merge', () => definition.merge(atOnce(definition.init()), state)),
    );
    return [nestedColumn(copies as Scalar[])];
  }

  countInto(tally: Tally): void {
    if (this.#merges > MERGES_GROWTH_PER_LOOK * this.#lastLook.merges)
      this.#lastLook = { merges: this.#merges, size: sizeOfValues(this.#states) };
    tally.addSize(this.#lastLook.size);
  }

  #upTo(groupCount: number): unknown[] {
    for (const state of initialStates(this.definition, groupCount - this.#states.length))
      this.#states.push(state);
    return this.#states;
  }
}

export const customStates: CollectorKind = {
  width: 1,
  isLocal: true,
  resample: ({ contributions, groups }, { settings }) => ({
    half: (replicate) => {
      const half = new CustomStates(settings as AnyDefinition);
      const { length } = groups.rows;
      for (const { column, targets, state } of contributions) {
        if (signOf(replicate, column) < 0) continue;
        const wanted = Int32Array.from(targets.keys()).filter(
          (i) => groups.places[targets[i]] >= 0,
        );
        half.merge(
          wanted.map((i) => groups.places[targets[i]]),
          [take(state[0], wanted)],
          length,
        );
      }
      return half.read(length);
    },
  }),
  createCollector: ({ settings }) => new CustomStates(settings as AnyDefinition),
  collect: ({ args, settings }, columns, grouping, length) => {
    const definition = settings as AnyDefinition;
    const readers = columns.map((column, i) => jsReader(column, args[i].type));
    const states = initialStates(definition, grouping?.firstRows.length ?? 1);
    for (let row = 0; row < length; row++) {
      const [values, group] = [readers.map((read) => read(row)), grouping?.groups[row] ?? 0];
      if (!values.includes(null))
        states[group] = stateFrom('update', () => definition.update(states[group], ...values));
    }
    return [nestedColumn(states as Scalar[])];
  },
};

export const custom: AggregateFunction = {
  errors: { by: 'halves' },
  bind: (name, args, settings) => {
    checkOptionNames('defineAggregate()', settings, [...FUNCTIONS, 'type']);
    const definition = settings as AnyDefinition;
    const missing = FUNCTIONS.find((each) => typeof definition[each] !== 'function');
    if (missing) throw invalidArgument(`defineAggregate() needs a function ${missing}().`);
    return { name, args, settings, type: parseTypeName(definition.type ?? 'float64') };
  },
  needs: ({ args, settings }) => [{ kind: 'customStates', args, settings }],
  infer: (state, scaling, call) => {
    const [{ settings, type }, { isFinal }] = [call, scaling];
    const scale = scaling.scale / overstatement(scaling, call);
    const estimate = (each: unknown): unknown =>
      atOnce((settings as AnyDefinition).estimate(each, { scale, isFinal }));
    const results = callUser("A custom aggregate's estimate()", () =>
      statesIn(state).map(estimate),
    );
    return columnOfValues({ name: 'of a custom aggregate', type }, results);
  },
};
