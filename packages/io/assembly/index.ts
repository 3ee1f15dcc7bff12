// Each function checks its input against the sizes that it is given, and reports damage by its
// result. To copy whole vectors, it may touch up to SLACK bytes past the end of a region, which the
// caller sets aside. Nothing here allocates.

export const SLACK: i32 = 128;

export { doublesToInt32, listCells, numberCells } from './csv-cells';
export { takeInstants } from './csv-instants';
export { takeNumbers } from './csv-numbers';
export { countBreaks, splitRows } from './csv-rows';
export { unpackDeltas } from './deltas';
export { isAllOnes, unpackHybrid } from './hybrid';
export { isAscending, pickFixed, pickHybrid } from './pick';
export { findSpans, narrowToDouble, narrowToInt32, swapToInt64, unsplitStreams } from './plain';
export { unsnappy } from './snappy';
// Exported only so that they are not inlined, after which V8 would keep their variables on the stack.
export { takeElements, takeRuns, takeWords } from './snappy-loops';

// Zstandard's tables start here (scripts/build-wasm.js).
if (__data_end > 1 << 14) unreachable();
