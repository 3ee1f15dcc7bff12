import { fileURLToPath } from 'node:url';

const inMathjs = (path) =>
  fileURLToPath(new URL(`../node_modules/mathjs/${path}`, import.meta.url));

// The public entry of mathjs takes 0.65 s to import, and 86 kB when bundled for one function. Its
// plain-number module has the same code in 2 kB, but is not exported, so the version is pinned.
export const ALIASES = { 'mathjs/probability': inMathjs('lib/esm/plain/number/probability.js') };
