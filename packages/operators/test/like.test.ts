import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import {
  columnOf,
  concatFlat,
  encodeUtf8,
  flatten,
  STRING,
  withScratch,
  type BytesColumn,
} from '@ballpark/core';
import { LikePattern } from '../src/kernels/like.js';
import { SETTINGS } from './random-columns.js';

const AS_REGEX: Readonly<Record<string, string>> = {
  '%': '.*',
  _: '.',
  '!%': '%',
  '!_': '_',
  '!!': '!',
};

function matches(pattern: string, text: string): boolean {
  // The text lies between others, which a match must not reach into.
  const data = encodeUtf8(`a${text}a`);
  return new LikePattern(pattern, '!').test(data, 1, data.length - 1) === 1;
}

test('LIKE equals a regular expression', () => {
  const parts = fc.array(fc.constantFrom(...'aaabé😀%%%_', '!%', '!_', '!!'), { maxLength: 6 });
  const text = fc.string({ unit: fc.constantFrom(...'aaaabbé😀%_!\n'), maxLength: 7 });
  const property = fc.property(parts, fc.array(text, { minLength: 30 }), (pattern, texts) => {
    const regex = new RegExp(`^${pattern.map((part) => AS_REGEX[part] ?? part).join('')}$`, 'su');
    expect(texts.filter((t) => matches(pattern.join(''), t))).toEqual(
      texts.filter((t) => regex.test(t)),
    );
  });
  fc.assert(property, SETTINGS);
});

test('a piece may be longer than the longest skip', () => {
  const piece = `b${'a'.repeat(300)}c`;
  expect(matches(`%${piece}%`, `${'x'.repeat(700)}${piece}x`)).toBe(true);
  expect(matches(`%${piece}%`, `${'x'.repeat(700)}${piece.slice(1)}x`)).toBe(false);
});

test('a pattern that would make a regular expression backtrack for ever ends', () => {
  expect(matches(`${'%a'.repeat(50)}%b`, 'a'.repeat(5000))).toBe(false);
});

test('screening in scratch memory drops only rows that do not match', () => {
  const parts = fc.array(fc.constantFrom(...'aab%%%_é', 'aaaaaaaaaaaaaaaaab'), { maxLength: 6 });
  const text = fc.string({ unit: fc.constantFrom(...'aaaaaaaaaaabé'), maxLength: 60, size: 'max' });
  const property = fc.property(parts, fc.array(text, { minLength: 20 }), (pattern, texts) =>
    withScratch(() => {
      const like = `%${pattern.join('')}%`;
      const column = concatFlat([flatten(columnOf(STRING, texts.map(encodeUtf8)))]) as BytesColumn;
      const rows = Int32Array.from(texts.keys()).reverse();
      for (const picked of [undefined, rows]) {
        const cursors = new LikePattern(like, '!').screen(column, picked);
        const passed = (picked ? texts.toReversed() : texts).filter(
          (_, i) => !cursors || cursors[i] >= 0,
        );
        const matching = texts.filter((each) => matches(like, each));
        // Without a `_`, the screen is the whole test.
        const found = like.includes('_') ? passed.filter((each) => matches(like, each)) : passed;
        expect(found.toSorted()).toEqual(matching.toSorted());
      }
    }),
  );
  fc.assert(property, SETTINGS);
});
