import type { Runner, Settings, Switches, Verb } from './runners.js';

/** A runner's arguments, sorted into its own and the program's. */
export interface RunnerLine {
  verb: Verb;
  /** No verb is on the line, so the name may yet be one of the runner's own subcommands. */
  isBare: boolean;
  name: string;
  isModule: boolean;
  /** The program's. */
  args: string[];
  /** The runner would keep an option that came next. */
  keepsOptions: boolean;
  settings: Settings<string[]>;
  switches: Switches<boolean>;
}

/** Whether one of the runner's options takes the word after it. Undefined if that is not known. */
export type TakesValue = (option: string, verb: string | undefined, next: string) => boolean | undefined;

const ANY_COMMAND: Verb = { names: 'command' };

/** Undefined if the words name no program, so that they are all the runner's. */
export function readRunnerLine(
  runner: Runner,
  words: readonly string[],
  takesValue: TakesValue,
): RunnerLine | 'unknown' | undefined {
  const verbNamed = (word: string): Verb | undefined =>
    runner.verbs && Object.hasOwn(runner.verbs, word) ? runner.verbs[word] : undefined;
  const bare = runner.bare ?? (runner.verbs ? undefined : ANY_COMMAND);
  if (!bare && !words.some(verbNamed)) return undefined;
  const own: Pick<RunnerLine, 'settings' | 'switches'> = { settings: {}, switches: {} };
  const rest = [...words];
  const args: string[] = [];
  let verb: Verb | undefined;
  let verbWord: string | undefined;
  let name: string | undefined;
  let isModule = false;
  let hasEnded = false;
  while (rest.length > 0 && (name === undefined || (verb?.dashes === 'needed' && !hasEnded))) {
    const word = rest.shift() as string;
    const module = hasEnded ? undefined : runner.module?.exec(word)?.[1];
    if (!hasEnded && (word === '-' || runner.inline?.test(word))) return undefined;
    if (!hasEnded && word === '--') hasEnded = true;
    else if (module !== undefined) [isModule, name] = [true, module || undefined];
    else if (!hasEnded && /^[-+]/.test(word)) {
      if (takeOption(runner, word, rest, own)) continue;
      const [next = '-'] = rest;
      const isInDoubt = runner.isRead && !next.startsWith('-') && !(verb === undefined && verbNamed(next));
      const takes = isInDoubt ? takesValue(word, verbWord, next) : false;
      if (takes === undefined) return 'unknown';
      if (takes) rest.shift();
    } else if (name !== undefined) args.push(word);
    else if (verb) name = word;
    else if (word === runner.memberWord) own.settings.member = rest.splice(0, 1);
    else if (verbNamed(word)) [verb, verbWord, name] = [verbNamed(word), word, verbNamed(word)?.implies];
    else if (!bare || runner.builtins?.has(word)) return undefined;
    else name = word;
  }
  const isBare = verb === undefined && runner.verbs !== undefined;
  verb ??= bare;
  if (name === undefined || !verb) return undefined;
  if (verb.dashes === 'dropped' && rest[0] === '--') rest.shift();
  const keepsOptions = verb.dashes === 'needed' && !hasEnded;
  // The word under the cursor is the value of the runner's last option.
  if (keepsOptions && wantsValue(runner, words.at(-1) ?? '')) return undefined;
  return { verb, isBare, name, isModule, args: [...args, ...rest], keepsOptions, ...own };
}

function keyMatching<Table extends object>(table: Table | undefined, word: string): keyof Table | undefined {
  return Object.entries<RegExp>({ ...table }).find(([, pattern]) => pattern.test(word))?.[0] as keyof Table | undefined;
}

function wantsValue(runner: Runner, word: string): boolean {
  return keyMatching(runner.settings, word) !== undefined || Boolean(runner.valued?.test(word));
}

/** Takes the option's value off `rest`. False if the runner's entry does not say whether it has one. */
function takeOption(
  runner: Runner,
  word: string,
  rest: string[],
  { settings, switches }: Pick<RunnerLine, 'settings' | 'switches'>,
): boolean {
  const switched = keyMatching(runner.switches, word);
  if (switched) {
    switches[switched] = true;
    return true;
  }
  // `--dir=app`, `-C=app` or `-Capp`.
  const [, option = word, joined] = /^(-[^=]+)=(.*)/s.exec(word) ?? /^(-[^-])(.+)/s.exec(word) ?? [];
  const setting = keyMatching(runner.settings, option);
  if (setting) settings[setting] = [...(settings[setting] ?? []), joined ?? rest.shift() ?? ''];
  else if (runner.valued?.test(word)) rest.shift();
  else return word.includes('=') || Boolean(runner.flags?.test(word));
  return true;
}
