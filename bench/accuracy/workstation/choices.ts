// Fixed values taken from help by pattern. This shares nothing with the product's readers, which it is there to check.

const HEAD = String.raw`^\S+(?: \S+)?(?:, --\S+)? `;
/** On one line, as clap, commander and yargs, argparse, and click print them. */
const LISTS = [
  /\[possible values: ([^\]]+)\]/,
  /[([]choices: ((?:"[^"]+",? ?)+)/,
  new RegExp(String.raw`${HEAD}\{(\S+,\S+)\}`),
  new RegExp(String.raw`${HEAD}\[(\S+\|\S+)\]`),
];

/** Each long option that heads a line, with its text up to the next option or heading. */
export function entriesOf(help: string): [name: string, entry: string][] {
  return help.split(/\n(?=\S| {0,10}--?[A-Za-z\d])/).flatMap((entry): [string, string][] => {
    const name = /^ *(?:-\w(?: \S+)?, +)?(--[\w.-]+)/.exec(entry)?.[1];
    return name ? [[name, entry]] : [];
  });
}

export function choicesIn(entry: string): string[] {
  // clap's long help has a line for each value.
  const [, lines] = entry.split('Possible values:');
  if (lines) return lines.match(/(?<=^ +- )[\w.+-]+(?=:|$)/gm) ?? [];
  const line = entry.trim().replace(/\s+/g, ' ');
  const list = LISTS.map((form) => form.exec(line)?.[1]).find(Boolean);
  return list?.match(/[\w.+-]+/g) ?? [];
}

/** Not a switch's two values, and not a range such as `1..9`. */
export function isFixedList(values: readonly string[]): boolean {
  return values.length > 1 && `${values.toSorted()}` !== 'false,true' && !values[0]?.includes('..');
}
