import type { Growth } from '@ballpark/core';
import type { WireGrowth } from './events.js';
import { decodeFloat, encodeFloat } from './values.js';

export function encodeGrowth({ expansion, strata, ...rest }: Growth): WireGrowth {
  return {
    ...rest,
    expansion: encodeFloat(expansion),
    strata: strata && [...strata].map(([name, factor]) => [name, encodeFloat(factor)]),
  };
}

export function decodeGrowth({ expansion, strata, ...rest }: WireGrowth): Growth {
  return {
    ...rest,
    expansion: decodeFloat(expansion),
    strata: strata && new Map(strata.map(([name, factor]) => [name, decodeFloat(factor)])),
  };
}
