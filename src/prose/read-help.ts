import type { CommandSpec, Finding, OptionSpec, SubcommandSpec } from '../spec/model.js';
import { commandsInForms } from './command-list.js';
import { agreesWith, optionNames, subcommandNames } from './known.js';
import { type Passage, passagesOf } from './passages.js';
import { readOutline } from './read-outline.js';
import { OWN_NAME } from './synopsis.js';

/** The program whose help is wanted. */
export interface Speaker {
  /** The name it is run by, and that of its file. */
  name: string;
  fileName: string;
  /** True if the program can tell that it is run by `name`, and so may be another command than its file's name says. */
  answersToName(): boolean;
}

interface Reading {
  passage: Passage;
  spec: CommandSpec;
}

/** A help text this long is the program's main one, against which loose strings are judged. */
const MAIN_TEXT_OPTIONS = 5;
const MAX_PASSAGES = 2000;

/** Sorts the help-like strings of a program into its own options, its subcommands', and those of other things. */
export function readHelp(runs: readonly string[][], speaker: Speaker, known: readonly Finding[]): CommandSpec {
  const passages = passagesOf(runs.slice(0, MAX_PASSAGES), [speaker.name]);
  const { names, isApplet } = namesInUse(passages, speaker);
  const isOwn = ({ forms }: Passage): boolean => forms.some(({ command }) => names.includes(command));
  const own = passages.filter(isOwn);
  const loose = isApplet ? [] : passages.filter(({ forms }) => forms.length === 0);
  const forms = own.flatMap((passage) => passage.forms);
  const whole = readOutline(
    [...own, ...loose].flatMap(({ blocks }) => blocks),
    { names, source: 'help', subcommandsOnly: true },
  );
  const subcommands = [...subcommandNames([...known, whole]), ...commandsInForms(forms)];
  const read = (passage: Passage): Reading => ({
    passage,
    spec: readOutline(passage.blocks, { names, subcommands, source: 'help' }),
  });

  const main: Reading[] = [];
  const ofSubcommands: SubcommandSpec[] = whole.subcommands;
  for (const { passage, spec } of [...own, ...loose].map(read)) {
    const [name, ...others] = new Set(passage.forms.map(({ keywords }) => keywords[0] ?? ''));
    if (name && others.length === 0 && subcommands.includes(name)) {
      ofSubcommands.push({ name, options: spec.options, subcommands: [] }, ...spec.subcommands);
    } else main.push({ passage, spec });
  }
  const chosen = chooseMain(main, known);
  const knownNames = optionNames(known);
  const isMixed = isMixture(main);
  // What is not surely part of the help can still describe an option that is known to exist.
  const remarks = main
    .filter((reading) => !isMixed && !chosen.includes(reading))
    .flatMap(({ spec }) => spec.options.filter((option) => option.names.every((name) => knownNames.has(name))));
  return {
    options: [...chosen.flatMap(({ spec }) => spec.options).sort(describedFirst), ...remarks],
    subcommands: [...ofSubcommands, ...chosen.flatMap(({ spec }) => spec.subcommands)],
  };
}

function describedFirst(a: OptionSpec, b: OptionSpec): number {
  return Number(!a.description) - Number(!b.description);
}

/** The names in usage lines that mean this program. A renamed program has only its old one. */
function namesInUse(passages: readonly Passage[], speaker: Speaker): { names: string[]; isApplet: boolean } {
  const { name, fileName } = speaker;
  const used = new Set(passages.flatMap(({ forms }) => forms.map(({ command }) => command)));
  const literal = [...used].filter((each) => each !== OWN_NAME);
  const hasOptions = ({ text }: Passage): boolean => /[\s[]--?\w/.test(text);
  const documented = new Set(
    passages.filter(hasOptions).flatMap(({ forms }) => forms.slice(0, 1).map(({ command }) => command)),
  );
  const isMultiCall =
    name !== fileName && (used.has(fileName) || documented.size > 1) && (used.has(name) || speaker.answersToName());
  if (isMultiCall && !(used.has(OWN_NAME) && literal.length < 3 && !used.has(name) && !used.has(fileName)))
    return { names: [name], isApplet: true };
  if (used.has(name)) return { names: [name, OWN_NAME], isApplet: false };
  const related = literal.filter((each) =>
    [name, fileName].some((own) => own.toLowerCase().includes(each.toLowerCase())),
  );
  const aliases = related.length > 0 || used.has(OWN_NAME) || documented.size > 1 ? related : [...documented];
  return {
    names: [name, OWN_NAME, ...aliases],
    isApplet: aliases.length === 0 && !used.has(OWN_NAME) && documented.size > 2,
  };
}

/** Many commands' help in one file shows in the same letters being explained over and over, each time differently. */
function isMixture(readings: readonly Reading[]): boolean {
  const meanings = new Map<string, Set<string>>();
  for (const { names, description } of readings.flatMap(({ spec }) => spec.options)) {
    const letter = names.find((name) => name.length === 2);
    if (letter && description) meanings.set(letter, (meanings.get(letter) ?? new Set()).add(description));
  }
  const counts = [...meanings.values()].map(({ size }) => size);
  return counts.filter((count) => count >= 3).length * 3 > counts.length;
}

/** The passages that make up the program's own help. */
function chooseMain(readings: readonly Reading[], known: readonly Finding[]): Reading[] {
  const size = ({ spec }: Reading): number => spec.options.length;
  const agreeing = readings.filter(({ spec }) => agreesWith(spec, known));
  const headed = readings.filter(({ passage }) => passage.forms.length > 0);
  if (isMixture(readings)) {
    const withOptions = headed.filter(size);
    return agreeing.length === 1 ? agreeing : withOptions.length === 1 ? withOptions : [];
  }
  const hasHelpOption = ({ spec }: Reading): boolean =>
    spec.options.some(({ names }) => names.some((name) => /^--?(?:help|version)$/.test(name)));
  const anchors = [...new Set([...agreeing, ...headed, ...readings.filter(hasHelpOption)])];
  const described = (each: readonly Reading[]): number =>
    each.flatMap(({ spec }) => spec.options).filter(({ description }) => description).length;
  const rest = readings.filter((reading) => !anchors.includes(reading));
  if (described(anchors) < MAIN_TEXT_OPTIONS) {
    const [largest] = rest.toSorted((a, b) => size(b) - size(a));
    if (largest && size(largest) >= (anchors.length > 0 ? 1 : 3)) anchors.push(largest);
  }
  const layouts = new Set(anchors.flatMap(({ passage }) => layoutsOf(passage)));
  const knownNames = optionNames(known);
  const fits = ({ passage, spec }: Reading): boolean => {
    const own = layoutsOf(passage);
    const names = [...optionNames([spec])];
    return (
      own.filter((layout) => layouts.has(layout)).length * 2 > own.length ||
      names.filter((name) => knownNames.has(name)).length * 2 > names.length
    );
  };
  return [...anchors, ...rest.filter((reading) => !anchors.includes(reading) && fits(reading))];
}

/** Where each entry and its description start. The pieces of one help text agree on this. */
function layoutsOf({ text }: Passage): string[] {
  return Array.from(
    text.matchAll(/^([ \t]*)(-\S.{0,60}?(?: {2,}|\t+)(?=[^\s-]))?(?=\S)(?<=^[ \t]*-.*|(?=-))/gm),
    ([whole, indent = '', heading]) =>
      heading && !heading.includes('\t') ? `column ${whole.length}` : `indent ${JSON.stringify(indent)}`,
  );
}
