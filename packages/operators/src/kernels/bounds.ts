import { allocate, RowLoop, type NumberArray } from '@ballpark/core';
import { isInt32Array, kernelsFor } from '../wasm/kernels.js';

const LANES = 4;

/** Of one or more values. */
export function boundsOf(values: NumberArray): [least: number, greatest: number] {
  const bounds = allocate(Int32Array, 2);
  const kernels = isInt32Array(values) && values.length >= LANES && kernelsFor(values, bounds);
  if (kernels) {
    kernels.findBounds(values.byteOffset, values.length, bounds.byteOffset);
    return [bounds[0], bounds[1]];
  }
  const [leastCell, greatestCell] = [values.slice(0, 1), values.slice(0, 1)];
  const loop = new RowLoop();
  const [value, least, greatest] = [
    loop.define(loop.at(values)),
    loop.carry(leastCell),
    loop.carry(greatestCell),
  ];
  loop.line(`if (${value} < ${least}) ${least} = ${value};`);
  loop.line(`if (${value} > ${greatest}) ${greatest} = ${value};`).run(values.length);
  return [leastCell[0], greatestCell[0]];
}

/** Whether each value is at least the one before it. */
export function isAscending(values: NumberArray): boolean {
  const kernels = isInt32Array(values) && kernelsFor(values);
  if (kernels) return kernels.isAscending(values.byteOffset, values.length) === 1;
  const loop = new RowLoop();
  return loop
    .line(`if (${loop.at(values)} > ${loop.at(values, '(i + 1)')}) return false;`)
    .run(values.length - 1);
}
