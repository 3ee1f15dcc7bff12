import {
  checkOptionNames,
  describeValue,
  findField,
  invalidArgument,
  isRecord,
  parseTypeName,
  type AnyRow,
  type NamedType,
  type TypeName,
} from '@ballpark/core';
import { columnNode } from '../binding/nodes.js';
import { openKeysOf } from '../clustering/boundaries.js';
import { clusteringOf } from '../plan/fields.js';
import { mapNode } from '../plan/map-node.js';
import { namesOf, type Plan } from '../plan/plan.js';
import { sortNode } from '../plan/sort-node.js';
import { extend, type Edf } from '../runtime/edf.js';
import type { MapPartitionStep, PartitionFunction } from '../steps/map-partition.js';
import { captured } from './captured.js';
import { checkOutputNames } from './outputs.js';

/** A function that worker threads can load for themselves. */
export interface PartitionModule {
  /** As in `new URL('./top-items.js', import.meta.url)`. */
  readonly module: URL | string;
  /** The default is the default export. */
  readonly export?: string;
}

export interface MapPartitionsOptions {
  /**
   * A column whose groups are never split between calls. Unless the input is clustered by it, that
   * takes one call over all rows for each state. The default is the input's clustering key, if any.
   */
  readonly by?: string;
  /** All columns of the result, if they are not the input's. */
  readonly types?: Readonly<Record<string, TypeName>>;
}

/**
 * Replaces each partition's rows by what a function makes of them. A closure runs on the calling
 * thread, and a module's function on the pool.
 *
 * @example lineitem.pipe(mapPartitions((part) => part.take(twoLargestOfEachOrder(part.columns)), { by: 'l_orderkey' }))
 */
export function mapPartitions<In = AnyRow, Out = In>(
  mapper: PartitionFunction<In, Out> | PartitionModule,
  options: MapPartitionsOptions = {},
): (source: Edf<In>) => Edf<Out> {
  const given = [captured(mapper), captured(options, 2)] as const;
  return (source) => extend(source, (input) => planMap(input, ...given));
}

function checkedMapper(mapper: unknown): MapPartitionStep['mapper'] {
  if (typeof mapper === 'function') return mapper as PartitionFunction;
  if (!isRecord(mapper))
    throw invalidArgument(
      `mapPartitions() takes a function or { module }, not ${describeValue(mapper)}.`,
    );
  checkOptionNames('A module for mapPartitions()', mapper, ['module', 'export']);
  const url = String(mapper.module);
  if (!/^([a-z][a-z\d+.-]+:|\/)/i.test(url)) {
    throw invalidArgument(
      `A module is given by its URL, as in new URL('./file.js', import.meta.url), not ${describeValue(url)}.`,
    );
  }
  return { url, name: String(mapper.export ?? 'default') };
}

/** The declared key, or else the first whose groups a partition's end would cut. */
function defaultKey(input: Plan): NamedType | undefined {
  const keyed = input.schema.flatMap((field) => {
    const clustering = clusteringOf(columnNode(field), input);
    return clustering ? [{ field, clustering }] : [];
  });
  const straddling = keyed.filter(
    ({ clustering }) =>
      clustering.isFine &&
      [...clustering.ranges.keys()].some((i) => openKeysOf(clustering, i).length > 0),
  );
  return (keyed.find(({ clustering }) => clustering.isDeclared) ?? straddling[0])?.field;
}

function planMap(input: Plan, mapper: unknown, options: MapPartitionsOptions): Plan {
  checkOptionNames('mapPartitions()', options, ['by', 'types']);
  if (options.by !== undefined && typeof options.by !== 'string')
    throw invalidArgument(`by is a column's name, not ${describeValue(options.by)}.`);
  if (options.types !== undefined && !isRecord(options.types))
    throw invalidArgument(`types must be an object, not ${describeValue(options.types)}.`);
  const inputs = input.schema.map(({ name, type }) => ({ name, type }));
  const outputs = options.types
    ? Object.entries(options.types).map(([name, type]) => ({ name, type: parseTypeName(type) }))
    : inputs;
  const step: MapPartitionStep = {
    kind: 'mapPartition',
    mapper: checkedMapper(mapper),
    inputs,
    outputs,
  };
  if (inputs.length === 0 && !options.types) return input;
  checkOutputNames('mapPartitions()', namesOf(outputs));
  if (options.by === undefined || inputs.length === 0)
    return mapNode(input, step, defaultKey(input));
  const key = findField(input.schema, options.by);
  return clusteringOf(columnNode(key), input)
    ? mapNode(input, step, key)
    : mapNode(sortNode(input, []), step, undefined);
}
