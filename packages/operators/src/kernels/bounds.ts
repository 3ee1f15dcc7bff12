import { RowLoop, type NumberArray } from '@ballpark/core';

/** Of one or more values. */
export function boundsOf(values: NumberArray): [least: number, greatest: number] {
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
