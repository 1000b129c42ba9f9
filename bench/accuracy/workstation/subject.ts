import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { listedCommands, listedOptions, mentionedOptions, without } from '../help-names.js';
import { manualText, realFile } from '../installed.js';
import { runConfined } from '../sandbox.js';
import { choicesIn, entriesOf, isFixedList } from './choices.js';

export interface OptionTruth {
  /** What has to be offered. */
  must: string[];
  /** What is neither required nor wrong. */
  may: string[];
  /** For an option, the values that have to be offered. */
  values?: Record<string, string[]>;
}

export const EVERYWHERE = ['-h', '--help', '-help', '--version', '-version', '-?'];
const SECONDS = 20;
const NO_SUCH_COMMAND = 'zzunknown';
const BOX_DRAWING = /[\u2500-\u257f]/g;
const HINTS_AT_CHOICES = /\||one of|possible|valid|format|available|supported/i;
/** Each question to cobra is a run of the program, so only this many options of a command are asked about. */
const OPTIONS_ASKED = 8;

/** An installed program, which is run in the sandbox to learn what it takes. */
export class Subject {
  readonly name: string;
  private readonly printed = new Map<string, Promise<string>>();
  private hasCobra: boolean | undefined;

  constructor(
    private readonly root: string,
    readonly file: string,
    readonly isThorough: boolean,
  ) {
    this.name = basename(file);
  }

  async help(words: readonly string[]): Promise<string> {
    const help = await this.run([...words, '--help']);
    const isUseful = listedOptions(help).size + listedCommands(help, this.name).length > 0;
    return isUseful ? help : help + (await this.run([...words, '-h']));
  }

  /** Whether this is what it also prints for a last word that it does not know. */
  async isRefusal(words: readonly string[], help: string): Promise<boolean> {
    const refusal = await this.run([...words.slice(0, -1), NO_SUCH_COMMAND, '--help']);
    return refusal !== '' && help.startsWith(refusal.replaceAll(NO_SUCH_COMMAND, words.at(-1) ?? ''));
  }

  async optionsOf(words: readonly string[], help: string, inherited: readonly string[]): Promise<OptionTruth> {
    const must = without(listedOptions(help), EVERYWHERE, inherited);
    const page = manualText(this.root, [this.name, ...words].join('-'));
    const may = without(mentionedOptions(`${help}\n${page}`), must, EVERYWHERE, inherited);
    if (!this.isThorough) return { must, may };
    // cobra's completion knows options that its help leaves out.
    const completed = (await this.completions([...words, '-'])).filter((name) => name.startsWith('-'));
    const values = await this.valuesOf(
      words,
      entriesOf(help).filter(([name]) => must.includes(name)),
    );
    return { must, may: without([...may, ...completed], must, EVERYWHERE), values };
  }

  private async valuesOf(words: readonly string[], entries: [string, string][]): Promise<Record<string, string[]>> {
    const lists = new Map(entries.map(([name, entry]) => [name, choicesIn(entry)]));
    for (const [name, entry] of entries.filter(([, text]) => HINTS_AT_CHOICES.test(text)).slice(0, OPTIONS_ASKED)) {
      // What the help does not name comes from the machine, as the names of files do.
      const named = new Set(entry.match(/[\w+-]+(?:\.[\w+-]+)*/g));
      const completed = (await this.completions([...words, name, ''])).filter((value) => named.has(value));
      if (completed.length > 0) lists.set(name, completed);
    }
    return Object.fromEntries([...lists].filter(([, list]) => isFixedList(list)));
  }

  /** What cobra's completion offers for the last word. Empty for a program without it. */
  private async completions(words: readonly string[]): Promise<string[]> {
    this.hasCobra ??=
      readFileSync(realFile(this.root, join(this.root, this.file)) as string).includes('__completeNoDesc') &&
      (await this.run(['__complete', '-'])).includes('ShellCompDirective');
    const lines = this.hasCobra ? (await this.run(['__complete', ...words])).split('\n') : [];
    const end = lines.findIndex((line) => line.startsWith(':'));
    return lines.slice(0, Math.max(end, 0)).map((line) => line.replace(/\t.*/, ''));
  }

  private async run(words: readonly string[]): Promise<string> {
    const key = JSON.stringify(words);
    const output =
      this.printed.get(key) ?? runConfined({ root: this.root, seconds: SECONDS }, [`/${this.file}`, ...words]);
    this.printed.set(key, output);
    return (await output).replace(BOX_DRAWING, ' ');
  }
}
