import { expect, it } from '@jest/globals';
import { truncated, widthOf } from '../src/terminal/text-width.js';

it.each([
  ['Zürich', 6],
  ['Zu\u0308rich', 6],
  ['Москва', 6],
  ['東京 ｶﾅ', 7],
  ['\u1112\u1161\u11ab', 2],
  ['🙂', 2],
  ['👍🏽', 2],
  ['👩‍👩‍👧', 2],
  ['❤️', 2],
  ['🇳🇴', 2],
  ['a\u200bb', 2],
])('finds that %s takes %d columns', (text, width) => {
  expect(widthOf(text)).toBe(width);
});

it.each([
  ['abcde', 5, 'abcde'],
  ['abcdef', 5, 'abcd…'],
  ['東京都', 6, '東京都'],
  ['東京都', 4, '東…'],
  ['a👩‍👩‍👧bc', 4, 'a👩‍👩‍👧…'],
  ['a👩‍👩‍👧bc', 3, 'a…'],
  ['abc', 0, ''],
])('cuts %s to %d columns as %s', (text, width, expected) => {
  expect(truncated(text, width)).toBe(expected);
});
