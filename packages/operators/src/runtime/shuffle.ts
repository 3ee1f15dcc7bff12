/** A repeatable stream of numbers in [0, 1): a counter through a 32-bit avalanche. */
function randomNumbers(seed: number): () => number {
  const scramble = (word: number): number => {
    const first = Math.imul(word ^ (word >>> 16), 0x21f0aaad);
    const second = Math.imul(first ^ (first >>> 15), 0x735a2d97);
    return (second ^ (second >>> 15)) >>> 0;
  };
  const [low, high] = new Int32Array(Float64Array.of(seed).buffer);
  let counter = scramble(scramble(high) ^ low);
  return () => scramble((counter = (counter + 0x9e3779b9) | 0)) / 2 ** 32;
}

export function shuffled<Item>(items: readonly Item[], seed: number): Item[] {
  const random = randomNumbers(seed);
  const result = [...items];
  for (let last = result.length - 1; last > 0; last--) {
    const other = Math.floor(random() * (last + 1));
    [result[last], result[other]] = [result[other], result[last]];
  }
  return result;
}
