import { isLive, type Table } from '@ballpark/core';
import type { ScanNode } from '../plan/scan-node.js';
import { shuffled } from './shuffle.js';

/** One partition, to be read once for all the scans that want it. */
export interface Draw {
  readonly table: Table;
  readonly partition: number;
  /** Its place in the order of its population. */
  readonly index: number;
}

export function rowsOfDraw({ table, partition }: Omit<Draw, 'index'>): number {
  return table.partitions[partition].numRows;
}

/** Tables that are read into the same sink, as by a union, form one population. */
function populationsOf(sinks: readonly (readonly ScanNode[])[]): ScanNode[][] {
  return sinks.reduce<ScanNode[][]>((populations, scans) => {
    const isLinked = (population: readonly ScanNode[]): boolean =>
      population.some((other) => scans.some(({ table }) => table === other.table));
    return [
      ...populations.filter((each) => !isLinked(each)),
      [...populations.filter(isLinked).flat(), ...scans],
    ];
  }, []);
}

function drawsIn(scans: readonly ScanNode[]): Omit<Draw, 'index'>[] {
  return [...new Set(scans.map(({ table }) => table))].flatMap((table) => {
    const wanted = new Set(scans.flatMap((scan) => (scan.table === table ? scan.kept : [])));
    return [...wanted]
      .filter((i) => !isLive(table.partitions[i]))
      .sort((a, b) => a - b)
      .map((partition) => ({ table, partition }));
  });
}

/**
 * The order in which partitions are read and merged, for the scans of each sink. It is random within
 * a population unless there is no seed. Populations take turns by rows, so a small one is exact early.
 */
export function orderOfDraws(
  sinks: readonly (readonly ScanNode[])[],
  seed: number | undefined,
): Draw[] {
  return populationsOf(sinks)
    .flatMap((scans) => {
      let rowsBefore = 0;
      const draws = seed === undefined ? drawsIn(scans) : shuffled(drawsIn(scans), seed);
      return draws.map((draw, index) => ({
        draw: { ...draw, index },
        turn: (rowsBefore += rowsOfDraw(draw)) - rowsOfDraw(draw),
      }));
    })
    .sort((a, b) => a.turn - b.turn)
    .map(({ draw }) => draw);
}
