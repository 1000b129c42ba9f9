/** Follows a fish script once through every branch, for `argparse` and for what its arguments are compared with. */
import { Budget } from '../../../gaps/budget.js';
import { WHOLE_WORD_TRAITS } from '../../../spec/traits.js';
import { Draft } from '../draft.js';
import { Mentions } from '../mentions.js';
import type { CodeReading, ScriptSource } from '../model.js';
import { Nesting } from '../nesting.js';
import { expandGlob } from '../patterns.js';
import { Branches } from '../spellings.js';
import { addArgparse, printedByFishOpt } from './argparse.js';
import { commandsIn, literal, parseFish, type Statement } from './syntax.js';

/** Ends functions that each call the next one several times, and lists that keep doubling. */
const MAX_STEPS = 200_000;
/** Of blocks and calls together. */
const MAX_LEVELS = 400;
const VARIABLE = /^"?\$(\w+)(?:\[([^\]]*)\])?"?$/;

/** What a word can hold besides text: all the arguments, the first, any one of them, or the argument of an option. */
type Item = string | undefined | { holds: 'arguments' | 'first' | 'any' } | { holds: 'flag'; name: string };

export function readFish({ path, text }: ScriptSource): CodeReading {
  const draft = new Draft('fish', WHOLE_WORD_TRAITS);
  const walk = new Walk(new Mentions(text));
  walk.follow(parseFish(text), draft);
  return { accounts: draft.toAccounts(path, walk.isExact), modules: [] };
}

class Walk {
  /** Whether `argparse` was given the arguments, and nothing else looks for options. */
  isExact = false;
  private readonly variables = new Map<string, Item[]>([['argv', [{ holds: 'arguments' }]]]);
  private readonly functions = new Map<string, Statement>();
  private readonly running = new Set<string>();
  private readonly budget = new Budget(MAX_STEPS, { doing: 'following the script', unit: 'words' });
  private readonly nesting = new Nesting(MAX_LEVELS);

  constructor(private readonly mentions: Mentions) {}

  follow(statements: readonly Statement[], draft: Draft): void {
    if (!this.nesting.enter()) return;
    for (const statement of statements) {
      const { words, body = [] } = statement;
      const [keyword, name = ''] = words;
      if (keyword === 'function') this.functions.set(name, statement);
      else if (keyword === 'switch') this.followSwitch(this.expand([name])[0], body, draft);
      else if (keyword === 'for') {
        const isOverArguments = this.expand(words.slice(3)).some(isArguments);
        this.variables.set(name, [isOverArguments ? { holds: 'any' } : undefined]);
        this.follow(body, draft);
      } else {
        const isCondition = keyword === 'if' || keyword === 'while';
        const command = words.slice(isCondition ? (/^(?:not|!)$/.test(name) ? 2 : 1) : 0);
        this.run(this.expand(command), draft);
        this.follow(body, draft);
      }
    }
    this.nesting.leave();
  }

  private expand(words: readonly string[]): Item[] {
    return words.flatMap((word): Item[] => {
      const [, name, index] = VARIABLE.exec(word) ?? [];
      const items = name ? this.variable(name, index) : [literal(word) ?? substituted(word)];
      return this.budget.spend(items.length) ? items : [];
    });
  }

  private variable(name: string, index: string | undefined): Item[] {
    if (name.startsWith('_flag_')) return [{ holds: 'flag', name: name.slice('_flag_'.length) }];
    const items = this.variables.get(name) ?? [undefined];
    if (index === undefined || (index.includes('..') && items.some(isArguments))) return items;
    if (!items.some(isArguments)) return [items[Number(index) - 1]];
    return [index === '1' ? { holds: 'first' } : /^\d+$/.test(index) ? undefined : { holds: 'any' }];
  }

  private run([command, ...args]: Item[], draft: Draft): void {
    if (command === 'set') this.set(args);
    else if (command === 'argparse' && args.slice(args.indexOf('--')).some(isArguments)) {
      addArgparse(draft, args.slice(0, args.indexOf('--')).map(textOf));
      this.isExact = true;
    } else if (command === 'contains') {
      const [sought, ...among] = args.slice(args.indexOf('--') + 1);
      if (among.some(isArguments)) this.addOptions([sought], undefined, draft);
      else this.addValues(sought, among, draft);
    } else if (typeof command === 'string' && args.some((each) => typeof each === 'object'))
      this.call(command, args, draft);
  }

  private set(args: readonly Item[]): void {
    const start = args.findIndex((each) => !textOf(each)?.startsWith('-'));
    const [flags, name] = [args.slice(0, start).join(' '), textOf(args[start])];
    if (!name || /-[a-z]*[eq]\b|--(?:erase|query)/.test(flags)) return;
    const kept = /-[a-z]*[ap]\b|--(?:append|prepend)/.test(flags) ? (this.variables.get(name) ?? []) : [];
    this.variables.set(name, [...kept, ...args.slice(start + 1)]);
  }

  private call(name: string, args: Item[], draft: Draft): void {
    const definition = this.functions.get(name);
    if (!definition || this.running.has(name)) return;
    const outer = this.variables.get('argv') ?? [];
    this.variables.set('argv', args);
    const namesAt = definition.words.findIndex((word) => /^(?:-a|--argument(?:-names)?)$/.test(word));
    const firstName = namesAt < 0 ? undefined : definition.words[namesAt + 1];
    if (firstName) this.variables.set(firstName, this.variable('argv', '1'));
    this.running.add(name);
    this.follow(definition.body ?? [], draft);
    this.running.delete(name);
    this.variables.set('argv', outer);
  }

  private followSwitch(subject: Item, body: readonly Statement[], draft: Draft): void {
    const holds = typeof subject === 'object' ? subject.holds : undefined;
    const starts = body.flatMap(({ words }, at) => (words[0] === 'case' ? at : []));
    for (const [index, start] of starts.entries()) {
      const patterns = this.expand(body[start]?.words.slice(1) ?? []);
      const arm = body.slice(start + 1, starts[index + 1]);
      const words = holds === 'first' || holds === 'arguments' ? patterns.filter(isPlainWord) : [];
      this.addValues(subject, patterns, draft);
      if (holds && holds !== 'flag') this.addOptions(patterns, holds === 'any' ? undefined : readsSecond(arm), draft);
      const own = words.length > 0 ? new Draft('fish', WHOLE_WORD_TRAITS) : draft;
      for (const word of words) draft.branches.set(word, { draft: own, code: start, choosesCode: true });
      this.follow(arm, own);
    }
  }

  private addOptions(patterns: readonly Item[], takesNext: boolean | undefined, draft: Draft): void {
    const spellings = patterns.flatMap((each) => (textOf(each)?.startsWith('-') ? expandGlob(each as string) : []));
    const branches = new Branches(this.mentions);
    if (branches.add({ spellings, takesNext }).length > 0 && branches.writeTo(draft).length > 0) draft.whole = false;
  }

  private addValues(subject: Item, patterns: readonly Item[], draft: Draft): void {
    if (typeof subject !== 'object' || subject.holds !== 'flag') return;
    const isMeant = (name: string): boolean => name.replace(/^--?/, '').replaceAll('-', '_') === subject.name;
    const option = draft.options.find(({ names, argument }) => argument !== 'none' && names.some(isMeant));
    const values = patterns.filter(isPlainWord);
    if (option && values.length > 0) option.values = [...(option.values ?? []), ...values];
  }
}

function isArguments(item: Item): boolean {
  return typeof item === 'object' && item.holds === 'arguments';
}

function textOf(item: Item): string | undefined {
  return typeof item === 'string' ? item : undefined;
}

function isPlainWord(item: Item): item is string {
  return typeof item === 'string' && /^\w[\w.:+-]*$/.test(item);
}

function readsSecond(arm: readonly Statement[]): boolean {
  return arm.some(({ words }) => words.some((word) => word.includes('$argv[2]')));
}

/** What a command substitution prints. Only that of `fish_opt` is known. */
function substituted(word: string): string | undefined {
  const [[command, ...args] = []] = commandsIn(/^\$?\((.*)\)$/s.exec(word)?.[1] ?? '');
  const texts = args.map(literal);
  return command === 'fish_opt' && !texts.includes(undefined) ? printedByFishOpt(texts as string[]) : undefined;
}
