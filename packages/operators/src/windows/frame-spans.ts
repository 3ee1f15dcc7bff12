import type { Layout } from './layout.js';
import { rangeEdges, type Side } from './range-edges.js';
import type { Spans } from './spans.js';
import type { WindowFrame } from './window.js';

function rowEdges({ starts, ends }: Spans, offset: number): Int32Array {
  const edges = new Int32Array(starts.length);
  for (let i = 0; i < edges.length; i++)
    edges[i] = Math.max(starts[i], Math.min(ends[i], i + offset));
  return edges;
}

function edgesOf(layout: Layout, frame: WindowFrame, side: Side): Int32Array {
  const offset = side === 'starts' ? frame.start : frame.end;
  if (!Number.isFinite(offset)) return layout.partitions[side];
  if (frame.unit === 'rows')
    return rowEdges(layout.partitions, side === 'starts' ? offset : offset + 1);
  return offset === 0 ? layout.peers[side] : rangeEdges(layout, offset, side);
}

/** The frame of each row. An empty one ends where it starts. */
export function frameSpans(layout: Layout, frame: WindowFrame): Spans {
  const [starts, ends] = [edgesOf(layout, frame, 'starts'), edgesOf(layout, frame, 'ends')];
  if (frame.start <= 0 && frame.end >= 0) return { starts, ends };
  return { starts, ends: ends.map((end, i) => Math.max(end, starts[i])) };
}
