import { claim, rowRange } from '@ballpark/core';

/** Whole numbers from 0 up to `limit`. */
export interface Ids {
  readonly ids: Int32Array;
  readonly limit: number;
}

/** Each row's number beside its value, sorted by owner, and where each owner's rows end. */
function sortByOwner({ ids, limit }: Ids, values: Int32Array): [Int32Array, ends: Int32Array] {
  const places = new Int32Array(limit + 1);
  for (let row = 0; row < ids.length; row++) places[ids[row] + 1]++;
  for (let owner = 0; owner < limit; owner++) places[owner + 1] += places[owner];
  const sorted = new Int32Array(2 * ids.length);
  for (let row = 0; row < ids.length; row++) {
    const at = 2 * places[ids[row]]++;
    sorted[at] = row;
    sorted[at + 1] = values[row];
  }
  return [sorted, places];
}

function firstOccurrences(owners: Ids, values: Ids): Int32Array {
  const [sorted, ends] = sortByOwner(owners, values.ids);
  const firsts = rowRange(0, values.ids.length);
  // For each value: the latest owner that had it, and in which row.
  const seen = new Int32Array(2 * values.limit).fill(-1);
  for (let owner = 0, place = 0; owner < owners.limit; owner++) {
    for (const end = ends[owner]; place < end; place++) {
      const row = sorted[2 * place];
      const at = 2 * sorted[2 * place + 1];
      if (seen[at] === owner) firsts[row] = seen[at + 1];
      else {
        seen[at] = owner;
        seen[at + 1] = row;
      }
    }
  }
  return firsts;
}

/**
 * Numbers each row's pair, in the order in which pairs first come, and moves the distinct ones to the
 * front of both arrays. One owner is taken at a time, so no table of all pairs is needed.
 */
export function groupPairs(owners: Ids, values: Ids): [pairs: Int32Array, count: number] {
  // Two words for each row while they are sorted, one for each owner, and two for each value.
  claim((2 * owners.ids.length + owners.limit + 2 * values.limit) * Int32Array.BYTES_PER_ELEMENT);
  const pairs = firstOccurrences(owners, values);
  const [ownerIds, valueIds] = [owners.ids, values.ids];
  let count = 0;
  for (let row = 0; row < pairs.length; row++) {
    if (pairs[row] < row) pairs[row] = pairs[pairs[row]];
    else {
      ownerIds[count] = ownerIds[row];
      valueIds[count] = valueIds[row];
      pairs[row] = count++;
    }
  }
  return [pairs, count];
}
