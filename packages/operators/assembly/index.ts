// Kernels over arrays in scratch memory. Each may read up to 64 bytes past the end of an array, but the
// next one lies there, so a kernel that writes past an end says so. The page decoders' tables lie in the
// same memory, so there is no data here.

export { rankBits, setBits } from './bits';
export { findBounds, isAscending } from './bounds';
export { skipPastText } from './search';
export { selectFlagged, selectInBits, selectRunsInBits } from './select';
