// Zstandard (RFC 8878) without dictionaries, as a module that loads on demand. It shares its memory
// and its rules with the other decoders, and keeps its tables after theirs.

export { unzstd } from './frames';

// Exported only so that they are not inlined, after which V8 would keep their variables on the stack.
export { carryOutBatch } from './block';
export { readFourStreams } from './literals';
export { decodeBatch } from './sequences';

// The workbench starts after the first page.
if (__data_end > 1 << 16) unreachable();
