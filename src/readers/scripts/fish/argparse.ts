import type { ArgumentKind } from '../../../spec/model.js';
import { GNU_TRAITS } from '../../../spec/traits.js';
import type { Draft } from '../draft.js';

/** The letter, what parts it from the long name, that name, and what the option takes. A check may follow after `!`. */
const SPECIFICATION = /^(?:(.)([/#-])|\/|(\w)(?=$|[=!&]))?([\w][\w-]*)?(=[?+*]?)?(?:&?!(.*)|&)?$/s;
/** argparse's own options that take the next word. */
const OWN_VALUED = /^(?:-[nxNXU]|--(?:name|exclusive|min-args|max-args|unknown-arguments))$/;
const ARGUMENTS: Readonly<Record<string, ArgumentKind>> = {
  '=': 'required',
  '=+': 'required',
  '=?': 'optional',
  '=*': 'optional',
};

/** Adds what the builtin `argparse` is given. `words` are those before its `--`, with undefined for one that is unknown. */
export function addArgparse(draft: Draft, words: readonly (string | undefined)[]): void {
  const exclusive: string[][] = [];
  for (let at = 0; at < words.length; at++) {
    const word = words[at];
    if (word === undefined) draft.add([undefined]);
    else if (!word.startsWith('-')) addOption(draft, word);
    else {
      const [name = '', joined] = word.split('=');
      const value = OWN_VALUED.test(name) ? (joined ?? words[++at]) : undefined;
      if (/^(?:-x|--exclusive)$/.test(name) && value) exclusive.push(value.split(','));
      if (/^(?:-[a-z]*s[a-z]*|--stop-nonopt)$/.test(name)) draft.stopsAtOperand = true;
      // What it does not know is left to other code.
      if (/^(?:-[a-z]*[iu][a-z]*|--(?:ignore|move)-unknown)$/.test(name)) draft.whole = false;
    }
  }
  draft.traits = { ...GNU_TRAITS, afterSubcommand: !draft.stopsAtOperand };
  const byName = draft.byName();
  for (const group of exclusive) {
    const options = group.flatMap((name) => byName.get(name.length === 1 ? `-${name}` : `--${name}`) ?? []);
    for (const option of options)
      option.excludes = [
        ...(option.excludes ?? []),
        ...options.flatMap((other) => (other === option ? [] : other.names)),
      ];
  }
}

function addOption(draft: Draft, specification: string): void {
  const [, letter, parting, loneLetter, long, takes = '', check] = SPECIFICATION.exec(specification) ?? [];
  // After `x-`, the letter only names the variable. `#` stands for a number that is given as `-20`.
  const short = loneLetter ?? (parting !== '-' && letter !== '#' ? letter : undefined);
  const names = [...(short ? [`-${short}`] : []), ...(long ? [`--${long}`] : [])];
  const isNumber = parting === '#' || letter === '#' || check?.includes('_validate_int');
  const argument = ARGUMENTS[takes] ?? (isNumber ? 'required' : 'none');
  if (names.length > 0) draft.add(names, { argument, ...(isNumber && { valueKind: 'number' }) });
}

/** The specification that `fish_opt` prints for these arguments. */
export function printedByFishOpt(words: readonly string[]): string {
  const given = (pattern: RegExp): string | undefined => {
    const at = words.findIndex((word) => pattern.test(word.split('=')[0] as string));
    return at < 0 ? undefined : (words[at]?.split('=')[1] ?? words[at + 1] ?? '');
  };
  const [short = '', long] = [given(/^(?:-s|--short)$/), given(/^(?:-l|--long)$/)];
  const parting = given(/^--long-only$/) === undefined ? '/' : '-';
  const isOptional = given(/^(?:-o|--optional-val)$/) !== undefined;
  const isRequired = given(/^(?:-[rm]|--(?:required-val|multiple-vals))$/) !== undefined;
  return short + (long ? parting + long : '') + (isOptional ? '=?' : isRequired ? '=' : '');
}
