import { checkLimit } from '../limits.js';
import type { Script } from './script.js';
import { locationOf } from './tree.js';

// Those of IN, VALUES and ARRAY, whose constants become data and not code.
const OF_ANY_LENGTH = ['items', 'valuesLists', 'elements'];

/** Refuses a long list of columns, arguments, conditions, CTEs or the like. */
export function checkLists(part: object, script: Script): void {
  for (const [key, child] of Object.entries(part) as [string, unknown][]) {
    if (typeof child !== 'object' || child === null) continue;
    if (Array.isArray(child) && child.length > 1 && !OF_ANY_LENGTH.includes(key)) {
      const limit = key === 'ctes' ? 'ctes' : 'items';
      script.at(locationOf(child), () => checkLimit(limit, child.length));
    }
    checkLists(child, script);
  }
}
