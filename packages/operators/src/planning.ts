// What another front end, such as SQL, needs to build the same plans as the operators.
export { call, foldConstant } from './binding/bind.js';
export * from './binding/coerce.js';
export { bindLiteral } from './binding/literals.js';
export * from './binding/nodes.js';
export * from './binding/wanted.js';
export { castNode } from './functions/casts.js';
export { dayOf, floorDivision, timeOfDay } from './functions/date-parts.js';
export { mayFail } from './functions/registry.js';
export { windowNode, type WindowNode } from './plan/window-node.js';
export { bindWindowCall } from './windows/bind-window-call.js';
export type { WindowCall, WindowFrame } from './windows/window.js';
export { rankedNode } from './functions/ranks.js';
export { dateFormat } from './kernels/date-format.js';
export { dateReader } from './kernels/date-reader.js';
export { compileRegex } from './kernels/regex.js';
