import { BOOLEAN, invalidArgument, quote, STRING, type Bound } from '@ballpark/core';
import {
  A_STRING,
  AN_INTEGER,
  bindLiteral,
  call,
  callNode,
  compileRegex,
  constantText,
  integerNode,
  isTextLiteral,
} from '@ballpark/operators';
import { argument, takes, type SqlFunction, type Table } from './definition.js';
import { ANYTHING } from './parameters.js';

function optionsIn(name: string, given: Bound | undefined, ownOptions = ''): string {
  const options = given ? constantText(`${name}()`, 'options', given) : '';
  const unknown = [...options].find((option) => !`cilmnps${ownOptions}`.includes(option));
  if (unknown) throw invalidArgument(`${name}() has no option ${quote(unknown)}.`);
  return options;
}

/** A pattern that matches the text of this one and nothing else. */
function literally(pattern: Bound): Bound {
  const inner = call('replace', pattern, bindLiteral('\\E'), bindLiteral('\\E\\\\E\\Q'));
  return call('concat', bindLiteral('\\Q'), inner, bindLiteral('\\E'));
}

/** Writes the options into the pattern, and checks that if it is constant. */
function withOptions(pattern: Bound, options: string): Bound {
  // Of two options that contradict each other, the later one holds.
  const flags = (/i[^c]*$/.test(options) ? 'i' : '') + (/s[^mnp]*$/.test(options) ? 's' : '');
  const body = options.includes('l') ? literally(pattern) : pattern;
  const whole = flags ? call('concat', bindLiteral(`(?${flags})`), body) : body;
  if (isTextLiteral(whole)) compileRegex(constantText('A match', 'pattern', whole));
  return whole;
}

function testing(kernelName: string): SqlFunction {
  const bind: SqlFunction = ([text, pattern, options], name) =>
    callNode(kernelName, [text, withOptions(pattern, optionsIn(name, options))], BOOLEAN);
  return takes([A_STRING, A_STRING, A_STRING], bind, 2);
}

const replace: SqlFunction = ([text, pattern, rewrite, given], name) => {
  const options = optionsIn(name, given, 'g');
  const most = integerNode(options.includes('g') ? Number.MAX_SAFE_INTEGER : 1);
  return callNode('regexReplace', [text, withOptions(pattern, options), rewrite, most], STRING);
};

/** The group's number may be left out before the options. */
const extract: SqlFunction = ([text, pattern, ...rest], name) => {
  const hasGroup = rest.length === 2 || (rest.length === 1 && !isTextLiteral(rest[0]));
  const [group, options] = hasGroup ? rest : [integerNode(0), ...rest];
  const regex = withOptions(pattern, optionsIn(name, options));
  return callNode('regexGroup', [text, regex, argument(`${name}()`, group, AN_INTEGER)], STRING);
};

export const regularExpressions: Table<SqlFunction> = {
  'regexp_matches regexp_like': testing('regexSearch'),
  regexp_full_match: testing('regexMatch'),
  regexp_replace: takes([A_STRING, A_STRING, A_STRING, A_STRING], replace, 3),
  regexp_extract: takes([A_STRING, A_STRING, ANYTHING, A_STRING], extract, 2),
};
