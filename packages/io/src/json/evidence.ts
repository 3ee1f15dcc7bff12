import { decodeUtf8 } from '@ballpark/core';
import { InstantReader } from './instants.js';
import { Kind } from './kinds.js';
import { SAFE_DIGITS } from './literals.js';
import type { Scanner } from './scanner.js';
import { stringAt } from './strings.js';
import { Byte, isString, Token, type Span } from './tokens.js';

/** Objects with more keys than this between them are maps, whose keys are not kept. */
export const MOST_MEMBERS = 1000;
const INT128_LENGTH = String(-(2n ** 127n)).length;
const LONGEST_LOOKALIKE = 48;
const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?$/;
const DATE =
  /^(\d{4}[-/.]\d\d?[-/.]\d\d?|(\d\d?[-/. ](\d\d?|[a-z]{3,9})|[a-z]{3,9} \d\d?,?)[-/. ]\d{4})($|[ T]\d)/i;

/** What the values at one place in the rows have been. */
export interface Evidence {
  kinds: number;
  items: Evidence | undefined;
  members: Map<string, Evidence> | undefined;
  /** Of all members together. It replaces `members` once they are too many. */
  values: Evidence | undefined;
}

export function noEvidence(): Evidence {
  return { kinds: 0, items: undefined, members: undefined, values: undefined };
}

export function integerKinds(bytes: Uint8Array, start: number, end: number): number {
  if (end - start <= SAFE_DIGITS) return Kind.Int64;
  if (end - start > INT128_LENGTH) return Kind.HugeInteger;
  const digits = decodeUtf8(bytes, start, end);
  const [exact, double] = [BigInt(digits), Number(digits)];
  if (BigInt.asIntN(128, exact) !== exact) return Kind.HugeInteger;
  // JavaScript writes a large double as its shortest digits, followed by zeros.
  const isDouble = BigInt(double) === exact || String(double) === digits;
  const width = BigInt.asIntN(64, exact) === exact ? Kind.Int64 : Kind.Int128;
  return isDouble ? width : width | Kind.BeyondDouble;
}

function memberOf(evidence: Evidence, name: string): Evidence {
  if (evidence.values) return evidence.values;
  const members = (evidence.members ??= new Map<string, Evidence>());
  let member = members.get(name);
  if (member) return member;
  if (members.size >= MOST_MEMBERS) return forgetKeys(evidence);
  members.set(name, (member = noEvidence()));
  return member;
}

function forgetKeys(evidence: Evidence): Evidence {
  evidence.values ??= combineAll(evidence.members?.values() ?? []);
  evidence.members = undefined;
  return evidence.values;
}

function absorb(target: Evidence, source: Evidence): void {
  target.kinds |= source.kinds;
  if (source.items) absorb((target.items ??= noEvidence()), source.items);
  if (source.values) absorb(forgetKeys(target), source.values);
  source.members?.forEach((member, name) => absorb(memberOf(target, name), member));
}

export function combineAll(parts: Iterable<Evidence>): Evidence {
  const all = noEvidence();
  for (const part of parts) absorb(all, part);
  return all;
}

const instants = new InstantReader();

function stringKinds(bytes: Uint8Array, span: Span): number {
  const kinds = instants.read(bytes, span);
  if (kinds !== Kind.Text || span.end - span.start > LONGEST_LOOKALIKE) return kinds;
  const text = decodeUtf8(stringAt(bytes, span.start, span.end));
  return NUMBER.test(text) ? Kind.QuotedNumber : DATE.test(text) ? Kind.OtherDate : Kind.Text;
}

/** Adds a value to the evidence. The scanner ends up after a list or an object. */
export function note(evidence: Evidence, scanner: Scanner, span: Span): void {
  const { token, start, end } = span;
  if (isString(token)) {
    if (!(evidence.kinds & Kind.Text)) evidence.kinds |= stringKinds(scanner.bytes, span);
  } else if (token === Token.Integer) {
    evidence.kinds |= integerKinds(scanner.bytes, start, end);
  } else if (token === Token.Float) {
    evidence.kinds |= Kind.Float;
  } else if (token === Token.List) {
    evidence.kinds |= Kind.List;
    for (
      let more = scanner.enter(start, Byte.CloseList);
      more;
      more = scanner.advance(Byte.CloseList)
    ) {
      scanner.head();
      note((evidence.items ??= noEvidence()), scanner, scanner);
    }
  } else if (token === Token.Object) {
    evidence.kinds |= Kind.Object;
    for (
      let more = scanner.enter(start, Byte.CloseObject);
      more;
      more = scanner.advance(Byte.CloseObject)
    ) {
      const member = memberOf(evidence, scanner.key());
      scanner.colon();
      scanner.head();
      note(member, scanner, scanner);
    }
  } else if (token !== Token.Null) {
    evidence.kinds |= Kind.Boolean;
  }
}
