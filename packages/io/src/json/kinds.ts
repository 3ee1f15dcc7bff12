/** What a value is, as far as that bears on its column's type. They are bits, and null has none. */
export enum Kind {
  Boolean = 1 << 0,
  Int64 = 1 << 1,
  Int128 = 1 << 2,
  HugeInteger = 1 << 3,
  /** Goes with an integer whose digits a double would change. */
  BeyondDouble = 1 << 4,
  Float = 1 << 5,
  Text = 1 << 6,
  Date = 1 << 7,
  Timestamp = 1 << 8,
  /** Goes with a timestamp that is not in whole microseconds. */
  Nanoseconds = 1 << 9,
  /** Goes with a date or a timestamp that 64 bits of nanoseconds may not reach. */
  BeyondNanoseconds = 1 << 10,
  Time = 1 << 11,
  List = 1 << 12,
  Object = 1 << 13,
  /** These two are text, of which a user may expect more. */
  QuotedNumber = 1 << 14,
  OtherDate = 1 << 15,

  Numbers = Int64 | Int128 | HugeInteger | BeyondDouble | Float,
  Strings = Text |
    QuotedNumber |
    OtherDate |
    Date |
    Timestamp |
    Nanoseconds |
    BeyondNanoseconds |
    Time,
  All = Boolean | Numbers | Strings | List | Object,
}

export function isWithin(kinds: number, allowed: number): boolean {
  return (kinds & ~allowed) === 0;
}
