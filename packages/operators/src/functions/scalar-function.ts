import type { Bound, BoundCall, Column, DataType } from '@ballpark/core';
import { expectType } from '../binding/coerce.js';
import { callNode } from '../binding/nodes.js';
import type { Wanted } from '../binding/wanted.js';
import type { Emitter } from '../codegen/emitters.js';

/** Checks a call's arguments, and gives the typed call or something that it is shorthand for. */
export type Binder = (name: string, args: readonly Bound[]) => Bound;

/** What a bound call runs. */
export interface Kernel {
  readonly emit: Emitter;
  /** A faster way to compute a whole column than a loop over `emit`. */
  asColumn?(call: BoundCall, evaluate: (arg: Bound) => Column): Column;
  /** It never falls as its first argument rises, so statistics still bound it. */
  readonly isMonotonic?: boolean;
  /** Whether the call refuses some ordinary values. An overflow of arithmetic does not count. */
  readonly mayFail?: (call: BoundCall) => boolean;
}

/** A function has a binder if users can call it, and a kernel unless it is shorthand. */
export type ScalarFunction = { readonly bind: Binder } | (Kernel & { readonly bind?: Binder });

export type FunctionFamily = Readonly<Record<string, ScalarFunction>>;

/** The binder of a function with fixed kinds of argument and a fixed result. */
export function signature(parameters: readonly Wanted[], result: DataType): Binder {
  return (name, args) =>
    callNode(
      name,
      args.map((arg, i) => expectType(`${name}()`, arg, parameters[i])),
      result,
    );
}
