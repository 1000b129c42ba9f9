import { Budget } from '../../../gaps/budget.js';
import { byEffort } from '../../../gaps/effort.js';
import type { Callee, Module } from '../../../native/program/module.js';
import type { Process } from '../../../native/program/process.js';
import { FlatMemory } from '../../../native/trace/flat-memory.js';
import { Tracer, type Verdict } from '../../../native/trace/tracer.js';
import type { ArgumentKind, OptionSpec } from '../../../spec/model.js';
import { dashed } from '../../../spec/text.js';

/** These two bound the time for one program, and for a damaged list of constructors. */
const MAX_STEPS = 1_500_000;
const MAX_CONSTRUCTORS = 4096;
/** Offsets in `cl::Option`. The small sets of its categories and subcommands follow, then an alias's target. */
const OPTION = { flags: 10, name: 16, help: 32, valueName: 48, sets: 64, setsEnd: 128, aliasEnd: 152 };
const SUBCOMMAND = { name: 0, description: 16 };
/** The virtual function that says whether a value is expected, where the flags do not. */
const EXPECTS_VALUE = 8;
/** By `ValueExpected`. An optional value is what a boolean has, and nobody writes it. */
const ARGUMENTS: readonly (ArgumentKind | undefined)[] = [undefined, 'none', 'required', 'none'];
/** Where the fields of two bits start in an option's flags. */
const FIRST_BIT = { valueExpected: 3, hidden: 5, formatting: 7 };
const TWO_BITS = 0b11;
const [VALUE_OPTIONAL, POSITIONAL] = [1, 1];
const BOOLEAN_TYPE = /parserI(?:b|NS\d*_13boolOrDefault)E/;

export interface Subcommand {
  address: number;
  name: string;
  description?: string;
}

/** What a program's static constructors register with LLVM's command line library. */
export class Registrations {
  readonly subcommands: Subcommand[] = [];
  private readonly program: Module;
  private readonly memory: FlatMemory;
  private readonly tracer: Tracer;
  private readonly options = new Set<number>();
  /** The names of an enumeration's values, by option. */
  private readonly literals = new Map<number, string[]>();

  constructor(process: Process) {
    this.program = process.program;
    this.memory = new FlatMemory(process);
    const budget = new Budget(byEffort(MAX_STEPS), { doing: 'following the code that registers its options' });
    this.tracer = new Tracer(this.program, this.memory, this.onCall, budget);
    const constructors = new Budget(MAX_CONSTRUCTORS, { doing: 'following its start-up code', unit: 'constructors' });
    for (const entry of this.program.image.initializers(MAX_CONSTRUCTORS + 1)) {
      if (constructors.spend()) this.tracer.trace(entry);
    }
  }

  /** Those of one subcommand, or else of none. */
  optionsOf(subcommand: number | undefined): OptionSpec[] {
    return [...this.options].flatMap((option) => {
      const target = this.aliasTarget(option);
      const pointers = this.wordsOf(target ?? option, OPTION.sets, OPTION.setsEnd);
      const owners = this.subcommands.filter(({ address }) => pointers.includes(address));
      const belongs = subcommand === undefined ? owners.length === 0 : pointers.includes(subcommand);
      return belongs ? this.describe(option, target) : [];
    });
  }

  private readonly onCall = ({ name = '' }: Callee, [object = 0, text = 0, length = 0]: readonly number[]): Verdict => {
    if (name === '_ZN4llvm2cl6Option11addArgumentEv') this.options.add(object);
    else if (name.startsWith('_ZN4llvm2cl6Option9setArgStr')) {
      this.memory.setInteger(object + OPTION.name, 8, text);
      this.memory.setInteger(object + OPTION.name + 8, 8, length);
    } else if (name.startsWith('_ZN4llvm2cl16AddLiteralOption')) {
      this.literals.set(object, [
        ...(this.literals.get(object) ?? []),
        this.memory.bytes(text, length)?.toString() ?? '',
      ]);
    } else if (name === '_ZN4llvm2cl10SubCommand18registerSubCommandEv') {
      const description = this.text(object + SUBCOMMAND.description);
      this.subcommands.push({
        address: object,
        name: this.text(object + SUBCOMMAND.name),
        ...(description && { description }),
      });
    }
    return 'enter';
  };

  private describe(option: number, target: number | undefined): OptionSpec[] {
    if (this.flag(option, 'formatting') === POSITIONAL) return [];
    const name = this.text(option + OPTION.name);
    const values = this.literals.get(target ?? option)?.filter(Boolean);
    const common = { ...(this.flag(option, 'hidden') !== 0 && { hidden: true }), source: 'llvm-cl' };
    // An enumeration with no name of its own makes an option of each value.
    if (!name) return (values ?? []).map((value) => ({ names: [dashed(value)], argument: 'none', ...common }));
    const argument = this.argumentOf(target ?? option);
    const description = this.text(option + OPTION.help);
    const argumentName = this.text((target ?? option) + OPTION.valueName);
    const details = argument === 'none' ? {} : { ...(argumentName && { argumentName }), ...(values && { values }) };
    return [
      {
        // LLVM takes one dash or two, and prints them so.
        names: [dashed(name)],
        ...(argument && { argument }),
        ...(description && { description }),
        ...details,
        ...common,
      },
    ];
  }

  private argumentOf(option: number): ArgumentKind | undefined {
    const { memory } = this;
    const expected = this.flag(option, 'valueExpected');
    if (expected !== 0) return expected === VALUE_OPTIONAL ? 'optional' : ARGUMENTS[expected];
    const type = this.importedType(option);
    if (type) return BOOLEAN_TYPE.test(type) ? 'none' : 'required';
    if (this.literals.has(option)) return 'required';
    return ARGUMENTS[this.tracer.trace(memory.word(memory.word(option) + EXPECTS_VALUE))];
  }

  private flag(option: number, field: keyof typeof FIRST_BIT): number {
    return (Number(this.memory.integer(option + OPTION.flags, 2)) >> FIRST_BIT[field]) & TWO_BITS;
  }

  private aliasTarget(option: number): number | undefined {
    if (this.importedType(option) !== '_ZTVN4llvm2cl5aliasE') return undefined;
    return this.wordsOf(option, OPTION.sets, OPTION.aliasEnd).find((word) => word !== option && this.options.has(word));
  }

  /** The name of its virtual table, if that is in the library, as those of the common types are. */
  private importedType(option: number): string | undefined {
    return this.program.image.relocations.importAt(this.memory.word(option))?.name;
  }

  private wordsOf(object: number, start: number, end: number): number[] {
    return Array.from({ length: (end - start) / 8 }, (_, index) => this.memory.word(object + start + 8 * index));
  }

  /** A `StringRef`. */
  private text(address: number): string {
    return this.memory.bytes(this.memory.word(address), this.memory.word(address + 8))?.toString() ?? '';
  }
}
