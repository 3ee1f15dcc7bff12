import type { Flat } from '@ballpark/core';

export type LeftNames<On> = On extends string
  ? On
  : On extends readonly string[]
    ? On[number]
    : keyof On & string;
type MergedNames<On> = On extends string | readonly string[]
  ? LeftNames<On>
  : { [Name in keyof On]: On[Name] extends Name ? Name : never }[keyof On];
type OrNull<Row, Is> = Is extends true ? { [Name in keyof Row]: Row[Name] | null } : Row;

type RightPart<Left, Right, On, Suffix extends string> = string extends keyof Left
  ? Record<string, unknown>
  : {
      [
        Name in keyof Right as Name extends MergedNames<On>
          ? never
          : Name extends keyof Left
            ? `${Name & string}${Suffix}`
            : Name
      ]: Right[Name];
    };

export type JoinedRow<Left, Right, On, How, Suffix extends string> = How extends 'semi' | 'anti'
  ? Left
  : Flat<
      OrNull<Left, How extends 'right' | 'full' ? true : false> &
        OrNull<RightPart<Left, Right, On, Suffix>, How extends 'left' | 'full' ? true : false>
    >;
