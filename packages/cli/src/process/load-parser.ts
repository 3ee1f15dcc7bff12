import { cachedDataVersionTag, setFlagsFromString } from 'node:v8';

// How much a WebAssembly function runs before V8 optimizes it. The default depends on V8's version.
const DEFAULT_BUDGETS = [13_000_000, 1_800_000];
const ENDLESS_BUDGET = 2 ** 31 - 1;

function setBudget(budget: number): void {
  setFlagsFromString(`--wasm-tiering-budget=${budget}`);
}

/**
 * Loads the SQL parser so that V8 does not optimize it. One parse is enough to start that, it takes
 * 200 ms, and the process cannot exit until it is over. A module keeps the budget that it is loaded
 * with, so our own decoders, which come later, get the usual one.
 */
export async function loadParserUnoptimized(): Promise<void> {
  const usualFlags = cachedDataVersionTag();
  const { loadModule } = await import('libpg-query');
  setBudget(ENDLESS_BUDGET);
  await loadModule();
  // With any flag changed, a worker thread could not use the compiled code that comes with Node.
  for (const budget of DEFAULT_BUDGETS) {
    if (cachedDataVersionTag() !== usualFlags) setBudget(budget);
  }
}
