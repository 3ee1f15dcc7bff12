import {
  ADJECTIVES,
  ADVERBS,
  AUXILIARIES,
  NOUNS,
  PREPOSITIONS,
  TERMINATORS,
  VERBS,
  type WordsByWeight,
} from './vocabulary.js';

type Production = () => string;
type Alternative = readonly [weight: number, production: Production];

// Looked up once: in a VM context such as jest's, reading a global costs more than drawing a word.
const { floor, imul } = Math;

/** Returns a repeatable source of sentences in the grammar of TPC-H clause 4.2.2.14. */
export function createSentenceSource(): Production {
  let state = 1;
  // A 32-bit linear congruential generator, of which only the well-mixed high bits are used.
  const randomBelow = (bound: number): number => {
    state = (imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return floor((state / 2 ** 32) * bound);
  };
  const oneOf = (...alternatives: Alternative[]): Production => {
    const urn = alternatives.flatMap(([weight, production]) =>
      Array<Production>(weight).fill(production),
    );
    return () => urn[randomBelow(urn.length)]();
  };
  const wordFrom = (vocabulary: WordsByWeight): Production =>
    oneOf(
      ...Object.entries(vocabulary).flatMap(([weight, words]) =>
        words.split(/,\s+/).map((word): Alternative => [Number(weight), () => word]),
      ),
    );

  const noun = wordFrom(NOUNS);
  const verb = wordFrom(VERBS);
  const adjective = wordFrom(ADJECTIVES);
  const adverb = wordFrom(ADVERBS);
  const preposition = wordFrom(PREPOSITIONS);
  const auxiliary = wordFrom(AUXILIARIES);
  const terminator = wordFrom(TERMINATORS);

  const nounPhrase = oneOf(
    [10, noun],
    [20, () => `${adjective()} ${noun()}`],
    [10, () => `${adjective()}, ${adjective()} ${noun()}`],
    [50, () => `${adverb()} ${adjective()} ${noun()}`],
  );
  const verbPhrase = oneOf(
    [30, verb],
    [1, () => `${auxiliary()} ${verb()}`],
    [40, () => `${verb()} ${adverb()}`],
    [1, () => `${auxiliary()} ${verb()} ${adverb()}`],
  );
  const placePhrase: Production = () => `${preposition()} the ${nounPhrase()}`;
  const clause = oneOf(
    [3, () => `${nounPhrase()} ${verbPhrase()}`],
    [3, () => `${nounPhrase()} ${verbPhrase()} ${placePhrase()}`],
    [3, () => `${nounPhrase()} ${verbPhrase()} ${nounPhrase()}`],
    [1, () => `${nounPhrase()} ${placePhrase()} ${verbPhrase()} ${nounPhrase()}`],
    [1, () => `${nounPhrase()} ${placePhrase()} ${verbPhrase()} ${placePhrase()}`],
  );
  return () => `${clause()}${terminator()} `;
}
