import type { Contents, Uncertainty } from '@ballpark/core';
import type { Sink } from './stage.js';

/** The uncertainty after a sink that chooses among rows, and forgets their partitions and weights. */
export function replayedThrough(
  input: Uncertainty | undefined,
  createSink: () => Sink,
): Uncertainty | undefined {
  if (!input) return undefined;
  const replay = (index: number): Contents | undefined => {
    const contents = input.replicate?.(index);
    if (!contents) return undefined;
    const sink = createSink();
    for (const partial of contents.log) sink.add(partial);
    return sink.read({ progress: null, isFinal: false, growth: contents.growth });
  };
  return { ...input, draws: undefined, replicate: input.isRowSample ? undefined : replay };
}
