import type { Regex } from '../kernels/load-re2.js';
import { compileRegex, firstGroup, replaceMatches } from '../kernels/regex.js';
import { remembering } from '../kernels/remembering.js';
import { refusing } from './plain-functions.js';
import type { FunctionFamily, Kernel } from './scalar-function.js';

const regexFor = remembering(compileRegex);

/** The arguments are the text, the pattern and then the rest. A constant pattern has been checked. */
function matching<Rest extends unknown[]>(
  compute: (regex: Regex, text: string, ...rest: Rest) => string | number,
): Kernel {
  const match = (text: string, pattern: string, ...rest: Rest): string | number | undefined => {
    const regex = regexFor(pattern);
    return regex && compute(regex, text, ...rest);
  };
  return {
    ...refusing(match as never, 'is matched with a regular expression that is not valid'),
    mayFail: ({ args }) => args[1].kind !== 'literal',
  };
}

export const regularExpressions: FunctionFamily = {
  regexSearch: matching((regex, text) => Number(regex.test(text))),
  regexMatch: matching((regex, text) => Number(regex.testExact(text))),
  regexGroup: matching(firstGroup),
  regexReplace: matching(replaceMatches),
};
