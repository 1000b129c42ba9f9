import { atMost } from '../../../gaps/budget.js';
import type { Known } from '../../../spec/known.js';
import type { CommandSpec, OptionSpec, SubcommandSpec } from '../../../spec/model.js';
import { listSubcommands, readOutline } from '../read-outline.js';
import { OWN_NAME } from '../synopsis.js';
import { chooseMainHelp } from './main-help.js';
import { type Passage, passagesOf, type Reading } from './passages.js';
import { isMixture } from './rival-help.js';

/** The program whose help is wanted. */
export interface Speaker {
  /** The name it is run by, and that of its file. */
  name: string;
  fileName: string;
  /** True if the program can tell that it is run by `name`, and so may be another command than its file is named for. */
  answersToName(): boolean;
}

const MAX_RUNS = 2000;

/** Sorts the help-like strings of a program into its own options, its subcommands', and those of other things. */
export function readHelp(runs: readonly string[][], speaker: Speaker, known: Known): CommandSpec {
  const passages = passagesOf(atMost(runs, MAX_RUNS, { doing: 'reading its help text', unit: 'passages' }), [
    speaker.name,
  ]);
  const { names, isApplet } = namesInUse(passages, speaker);
  const candidates = passages.filter(({ hasUsage, forms }) =>
    hasUsage ? forms.some(({ command }) => names.includes(command)) : !isApplet,
  );
  const listedIn = (each: readonly Passage[]): SubcommandSpec[] =>
    listSubcommands(
      each.flatMap(({ blocks }) => blocks),
      { names, format: 'help' },
    );
  const listed = listedIn(candidates);
  const subcommands = [...known.subcommands, ...listed.map(({ name }) => name)];

  const main: Reading[] = [];
  const ofSubcommands: SubcommandSpec[] = [];
  for (const passage of candidates) {
    const [name, ...others] = new Set(passage.forms.map(({ keywords }) => keywords[0] ?? ''));
    if (name && others.length === 0 && subcommands.includes(name)) {
      ofSubcommands.push({ name, ...readOutline(passage.blocks, { names, path: [name], format: 'help' }) });
    } else main.push({ passage, spec: readOutline(passage.blocks, { names, subcommands, format: 'help' }) });
  }
  const chosen = chooseMainHelp(main, {
    known,
    isLink: speaker.name !== speaker.fileName,
    hasOtherHelp: main.length < passages.length,
  });
  // The list of commands in another applet's help is not ours either.
  const rejected = new Set(
    main.filter((each) => each.passage.hasUsage && !chosen.includes(each)).map(({ passage }) => passage),
  );
  const ownListed = rejected.size > 0 ? listedIn(candidates.filter((passage) => !rejected.has(passage))) : listed;
  const withUsage = chosen.filter(({ passage }) => passage.hasUsage);
  return {
    operands: withUsage.length === 1 ? withUsage[0]?.spec.operands : undefined,
    assignments: chosen.find(({ spec }) => spec.assignments)?.spec.assignments,
    options: [...chosen.flatMap(({ spec }) => spec.options).sort(describedFirst), ...remarks(main, chosen, known)],
    subcommands: [...ownListed, ...ofSubcommands, ...chosen.flatMap(({ spec }) => spec.subcommands)],
  };
}

function describedFirst(a: OptionSpec, b: OptionSpec): number {
  return Number(!a.description) - Number(!b.description);
}

/** What is not surely part of the help can still describe a long option that is known to exist. */
function remarks(all: readonly Reading[], chosen: readonly Reading[], known: Known): OptionSpec[] {
  const rest = all.filter((reading) => !chosen.includes(reading));
  if (rest.length === 0 || isMixture(all)) return [];
  return rest
    .flatMap(({ spec }) => spec.options)
    .filter(({ names }) => names.every((name) => known.options.has(name)) && names.some((name) => name.length > 2));
}

/** The names in usage lines that mean this program. For an applet, help that names no command may be another's. */
function namesInUse(passages: readonly Passage[], speaker: Speaker): { names: string[]; isApplet: boolean } {
  const { name, fileName } = speaker;
  const commandsIn = (each: readonly Passage[]): string[] => [
    ...new Set(each.flatMap(({ forms }) => forms.map(({ command }) => command))),
  ];
  const used = commandsIn(passages);
  const documented = commandsIn(passages.filter(({ text }) => /[\s[]--?\w/.test(text)));
  const hasOthers = used.includes(fileName) || documented.some((each) => each !== name && each !== OWN_NAME);
  if (
    name !== fileName &&
    hasOthers &&
    (used.includes(name) || (!used.includes(OWN_NAME) && speaker.answersToName()))
  ) {
    return { names: [name], isApplet: true };
  }
  if (used.includes(name)) return { names: [name, OWN_NAME], isApplet: false };
  // A program that has been renamed still goes by its old name.
  const related = used.filter(
    (each) => each === OWN_NAME || `${name} ${fileName}`.toLowerCase().includes(each.toLowerCase()),
  );
  const aliases = related.length > 0 || documented.length > 1 ? related : documented;
  return { names: [name, ...aliases], isApplet: aliases.length === 0 && documented.length > 1 };
}
