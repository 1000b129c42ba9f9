import { readLine, type Syntax, type Word } from './line.js';

/** Any use of a function's arguments, in sh or in fish. */
const USES_ARGUMENTS = /"?\$(?:\{?[\d@*#]\}?|argv\b\[?)"?|\b(?:shift|getopts|argparse|zparseopts)\b/g;
const ALL_ARGUMENTS = /^(?:"\$(?:@|\{@\})"|\$(?:[@*]|\{[@*]\}|argv))$/;
/** Its description may quote the body, and it may give names to the arguments. */
const FISH_HEADING = /^(?:#.*\n)*function .*/;
/** These take the words after them as data. */
const NO_COMMANDS = /^(?:for|set|case|select|local|declare|typeset|switch)$/;

/**
 * The words that a shell function puts before its arguments, if it only hands them on: `tool --fast` for
 * `f() { tool --fast "$@"; }`. The body is read as text.
 */
export function forwardedTo(body: string, syntax?: Syntax): Word[] | undefined {
  const heading = FISH_HEADING.exec(body)?.[0] ?? '';
  if (heading.includes(' --argument')) return undefined;
  const code = body.slice(heading.length);
  const [use, ...others] = code.matchAll(USES_ARGUMENTS);
  if (!use || others.length > 0 || !ALL_ARGUMENTS.test(use[0])) return undefined;
  const { before = [], current } = readLine(code.slice(0, use.index), syntax) ?? {};
  const isOwnWord = current?.text === '' && !current.openQuote;
  return isOwnWord && before[0] && !NO_COMMANDS.test(before[0].text) ? before : undefined;
}
