// The words of the comment grammar (TPC-H clause 4.2.2.13), with the frequencies that they have
// in the official data. Query 13's selectivity depends on these.

/** Maps a relative frequency to the comma-separated entries that each have it. */
export type WordsByWeight = Readonly<Record<number, string>>;

export const NOUNS: WordsByWeight = {
  40: 'packages, requests, accounts, deposits',
  20: 'foxes, ideas, theodolites, pinto beans, instructions',
  10: 'dependencies, excuses, platelets, asymptotes',
  5: 'courts, dolphins',
  1: `multipliers, sauternes, warthogs, frets, dinos, attainments, somas, Tiresias, patterns,
    forges, braids, frays, warhorses, dugouts, notornis, epitaphs, pearls, tithes, waters,
    orbits, gifts, sheaves, depths, sentiments, decoys, realms, pains, grouches, escapades,
    hockey players`,
};

export const VERBS: WordsByWeight = {
  20: 'sleep, wake, are, cajole, haggle',
  10: 'nag, use, boost',
  5: 'affix, detect, integrate',
  1: `maintain, nod, was, lose, sublate, solve, thrash, promise, engage, hinder, print, x-ray,
    breach, eat, grow, impress, mold, poach, serve, run, dazzle, snooze, doze, unwind, kindle,
    play, hang, believe, doubt`,
};

export const ADJECTIVES: WordsByWeight = {
  50: 'regular',
  40: 'final, ironic',
  30: 'even',
  20: 'special, pending, unusual, express, bold',
  10: 'silent',
  1: `furious, sly, careful, blithe, quick, fluffy, slow, quiet, ruthless, thin, close, dogged,
    daring, brave, stealthy, permanent, enticing, idle, busy`,
};

export const ADVERBS: WordsByWeight = {
  50: 'furiously, slyly, carefully',
  40: 'blithely',
  30: 'quickly',
  20: 'fluffily',
  1: `sometimes, always, never, slowly, quietly, ruthlessly, thinly, closely, doggedly, daringly,
    bravely, stealthily, permanently, enticingly, idly, busily, regularly, finally, ironically,
    evenly, boldly, silently`,
};

/** "whithout" is spelled as in the official data. */
export const PREPOSITIONS: WordsByWeight = {
  50: 'about, above, according to, across, after',
  40: 'against, along',
  30: 'alongside of, among',
  20: 'around',
  10: 'at',
  1: `atop, before, behind, beneath, beside, besides, between, beyond, by, despite, during,
    except, for, from, in place of, inside, instead of, into, near, of, on, outside, over, past,
    since, through, throughout, to, toward, under, until, up, upon, whithout, with, within`,
};

export const AUXILIARIES: WordsByWeight = {
  1: `do, may, might, shall, will, would, can, could, should, ought to, must, will have to,
    shall have to, could have to, should have to, must have to, need to, try to`,
};

export const TERMINATORS: WordsByWeight = {
  50: '.',
  1: ';, :, ?, !, --',
};
