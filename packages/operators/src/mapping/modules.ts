import { BallparkError, messageOf, quote, suggest, type AnyRow } from '@ballpark/core';
import type { PartitionFunction } from './partition-view.js';

export interface ModuleExport {
  readonly url: string;
  readonly name: string;
}

export type Mapper = PartitionFunction | ModuleExport;

const loaded = new Map<string, PartitionFunction>();

export async function loadFunction(mapper: Mapper): Promise<void> {
  if (typeof mapper === 'function' || loaded.has(JSON.stringify(mapper))) return;
  const { url, name } = mapper;
  const exports = (await import(/* @vite-ignore */ /* webpackIgnore: true */ url).catch(
    (cause: unknown) => {
      throw new BallparkError('FUNCTION_FAILED', `Cannot load ${quote(url)}: ${messageOf(cause)}`, {
        cause,
      });
    },
  )) as AnyRow;
  if (typeof exports[name] !== 'function') {
    const hint = suggest(name, Object.keys(exports));
    throw new BallparkError(
      'FUNCTION_FAILED',
      `${quote(url)} exports no function ${quote(name)}.${hint}`,
    );
  }
  loaded.set(JSON.stringify(mapper), exports[name] as PartitionFunction);
}

/** A module must have been loaded on this thread. */
export function functionOf(mapper: Mapper): PartitionFunction {
  return typeof mapper === 'function'
    ? mapper
    : (loaded.get(JSON.stringify(mapper)) as PartitionFunction);
}
