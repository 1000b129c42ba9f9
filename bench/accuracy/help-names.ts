// Names taken from help by pattern. This shares nothing with the product's readers, which it is there to check.

const NAME = String.raw`--?[A-Za-z\d][\w-]*(?:[.+]+[\w-]+)*`;
const HEAD_OF_LINE = new RegExp(`^ {0,10}(${NAME}(?:, +|(?! {2}).)*)`);
const STARTING_NAME = new RegExp(`^(${NAME})(?:$|[ =:,])`);
const COMMAND_WORD = String.raw`[a-z][a-z\d]*(?:[-:_][a-z\d]+)*`;
const TAB_WIDTH = 8;

function linesOf(text: string): string[] {
  const expand = (_: string, before: string): string => before + ' '.repeat(TAB_WIDTH - (before.length % TAB_WIDTH));
  return text.split(/\r?\n|\r/).map((line) => line.replace(/([^\t]*)\t/g, expand));
}

/** The options that head a line, before its description starts. */
export function listedOptions(help: string): Set<string> {
  const names = new Set<string>();
  for (const line of linesOf(help).filter((each) => !each.includes('--['))) {
    const head = HEAD_OF_LINE.exec(line)?.[1]?.replace(/\[[^\]]*\]|<[^>]*>|\{[^}]*\}/g, '') ?? '';
    for (const part of head.split(/, +| ?\| ?| or | (?=--)/)) {
      const name = STARTING_NAME.exec(part)?.[1];
      if (name && !name.endsWith('-')) names.add(name);
      if (!name || part.trim().split(/\s+/).length > 2) break;
    }
  }
  return names;
}

/** The options of a synopsis such as `[-46A] [-b address]`. */
export function optionsInUsageLine(help: string): Set<string> {
  const isSorted = (letters: string): boolean => letters === [...letters].sort().join('');
  const clusters = (help.match(/(?<=\[-)[A-Za-z\d]+(?=\])/g) ?? []).filter((each) => isSorted(each.toLowerCase()));
  const others = help.match(/(?<=\[)(?:-[A-Za-z\d](?= )|--[a-z][a-z-]+)/g) ?? [];
  return new Set([...lettersOf(clusters), ...others]);
}

export function mentionedOptions(text: string): Set<string> {
  const plain = text.match(new RegExp(String.raw`(?<![\w-])(?:${NAME}|-[?#@])`, 'g')) ?? [];
  const negatable = [...text.matchAll(/--\[(no-?)\]([\w-]+)/g)].flatMap(([, no, rest]) => [
    `--${rest}`,
    `--${no}${rest}`,
  ]);
  return new Set([...plain, ...lettersOf(text.match(/(?<=\[-)[A-Za-z\d]{2,}(?=\])/g) ?? []), ...negatable]);
}

function lettersOf(clusters: readonly string[]): string[] {
  return [...clusters.join('')].map((letter) => `-${letter}`);
}

/** The first words of the entries under a heading that speaks of commands. */
export function listedCommands(help: string, program: string): string[] {
  const own = program.replace(/\W/g, '\\$&');
  const entry = new RegExp(String.raw`^( +)(?:${own} )?(${COMMAND_WORD})(?:[:,|*]| [\[<A-Z-]| {2}|$)`);
  const names = new Set<string>();
  let isInList = false;
  let firstIndent: string | undefined;
  for (const line of linesOf(help)) {
    if (/^(?: {0,2}[A-Z]|\S)/.test(line) && !/\S {2,}\S/.test(line)) {
      isInList = /commands?\b/i.test(line) && line.length < 70 && !line.includes('[');
      firstIndent = undefined;
      continue;
    }
    const [, indent, name] = entry.exec(line) ?? [];
    firstIndent ??= indent;
    if (name && isInList && indent === firstIndent) names.add(name);
  }
  return [...names].filter((name) => name !== 'help' && name !== program);
}

export function without(names: Iterable<string>, ...others: Iterable<string>[]): string[] {
  const left = new Set(others.flatMap((each) => [...each]));
  return [...new Set(names)].filter((name) => !left.has(name)).sort();
}
