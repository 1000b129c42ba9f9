import type { Call } from '../../../native/flow/call.js';
import type { WideModel } from '../../../native/flow/guide.js';
import { type Atom, atomsOf, Choice, Origin, type Value } from '../../../native/flow/value.js';
import { type Heap, objectOf } from './heap.js';

export type Library = 'go-flag' | 'pflag';

export interface Flag {
  library: Library;
  name: string;
  shorthand: string;
  usage: string;
  /** The two words of its `Value` interface. */
  methods: Value;
  variable: Value;
  /** Its struct, which the program may go on to change. */
  object: Atom;
  hidden: boolean;
  hidesShorthand: boolean;
}

export class FlagSet {
  readonly flags = new Map<string, Flag>();
  /** Some flag's name was not known. */
  hasGaps = false;

  constructor(readonly object: Atom) {}

  include(other: FlagSet | undefined): void {
    for (const [name, flag] of other?.flags ?? []) if (!this.flags.has(name)) this.flags.set(name, flag);
    this.hasGaps ||= other?.hasGaps ?? true;
  }
}

export interface Command {
  object: Atom;
  local: FlagSet;
  persistent: FlagSet;
  children: Set<Command>;
  parent?: Command;
}

export interface Parse {
  library: Library;
  site: number;
  /** The first of the strings that it is given. */
  words: Value;
}

/** Offsets in pflag's `Flag`, which has only ever grown at its end. */
export const FLAG = { name: 0, shorthand: 16, usage: 32, value: 48, noOptDefVal: 88, deprecated: 104, hidden: 120 };

/** Of one call to `AddCommand`. A longer slice has been misread. */
const MAX_COMMANDS_AT_ONCE = 1000;

/** What the program tells flag, pflag and cobra. Every other way in, inlined or not, ends in one of these functions. */
export class Registry {
  readonly sets = new Map<Atom, FlagSet>();
  readonly commands = new Map<Atom, Command>();
  readonly parses = new Map<FlagSet, Parse>();
  /** Each command that is executed, and where. */
  readonly executed = new Map<Command, number>();
  /** A flag went to a set that is not known. */
  hasGaps = false;
  private readonly flags = new Map<Atom, Flag>();

  readonly models: Readonly<Record<string, WideModel>> = {
    'flag.(*FlagSet).Var': (call) => this.declare(call, 'go-flag'),
    'flag.(*FlagSet).Parse': (call) => this.parse(call, 'go-flag'),
    'pflag.(*FlagSet).VarPF': (call) => this.declare(call, 'pflag'),
    'pflag.(*FlagSet).Parse': (call) => this.parse(call, 'pflag'),
    'pflag.(*FlagSet).AddFlag': (call) => this.addFlag(call),
    'pflag.(*FlagSet).AddFlagSet': (call) => this.include(call),
    'pflag.(*FlagSet).AddGoFlagSet': (call) => this.include(call),
    'pflag.(*FlagSet).MarkHidden': (call) => this.mark(call, 'hidden'),
    'pflag.(*FlagSet).MarkDeprecated': (call) => this.mark(call, 'hidden'),
    'pflag.(*FlagSet).MarkShorthandDeprecated': (call) => this.mark(call, 'hidesShorthand'),
    'cobra.(*Command).Flags': (call) => this.command(call.value(0))?.local.object,
    'cobra.(*Command).PersistentFlags': (call) => this.command(call.value(0))?.persistent.object,
    'cobra.(*Command).AddCommand': (call) => this.addCommands(call),
    'cobra.(*Command).ExecuteC': (call) => this.execute(call),
  };

  /** `Lookup` is mostly inlined, as a name that is normalized and then looked up in a map. The flag stands for that key. */
  readonly lookups: Readonly<Record<string, WideModel>> = {
    'pflag.(*FlagSet).Lookup': (call) => this.named(call)?.object,
    'pflag.(*FlagSet).normalizeFlagName': (call) => this.named(call)?.object,
    'runtime.mapaccess1_faststr': (call, fresh) => this.slotFor(call, fresh()),
    'runtime.mapaccess2_faststr': (call, fresh) => this.slotFor(call, fresh()),
  };

  constructor(private readonly heap: Heap) {}

  knows(value: Value): boolean {
    const object = objectOf(value) ?? 0;
    return this.sets.has(object) || this.commands.has(object);
  }

  private set(pointer: Value): FlagSet | undefined {
    const object = objectOf(pointer);
    if (object === undefined) return undefined;
    const set = this.sets.get(object) ?? new FlagSet(object);
    this.sets.set(object, set);
    return set;
  }

  private command(pointer: Value): Command | undefined {
    const object = objectOf(pointer);
    if (object === undefined) return undefined;
    const newSet = (): FlagSet => this.set(this.newObject()) as FlagSet;
    const command = this.commands.get(object) ?? { object, local: newSet(), persistent: newSet(), children: new Set() };
    this.commands.set(object, command);
    return command;
  }

  private newObject(): Atom {
    return this.heap.allocated(new Origin('result').at(0));
  }

  /** The arguments are the set, a `Value`, the name, pflag's shorthand, and the usage. */
  private declare(call: Call, library: Library): Value {
    const { heap } = this;
    const usage = library === 'pflag' ? 7 : 5;
    const set = this.set(call.value(0));
    const name = heap.string(call.value(3), call.value(4));
    if (!set) this.hasGaps = true;
    else if (name === undefined || call.value(3) instanceof Choice) set.hasGaps = true;
    if (!set || !name) return undefined;
    const known = set.flags.get(name);
    if (known) return known.object;
    return this.add(set, {
      library,
      name,
      shorthand: (library === 'pflag' && heap.string(call.value(5), call.value(6))) || '',
      usage: heap.roughString(call.value(usage), call.value(usage + 1)) ?? '',
      methods: call.value(1),
      variable: call.value(2),
      object: this.newObject(),
    });
  }

  private addFlag(call: Call): Value {
    const { heap } = this;
    const [set, object] = [this.set(call.value(0)), objectOf(call.value(1))];
    if (!set) return undefined;
    const known = this.flags.get(object ?? 0);
    const name = known?.name ?? heap.stringField(object, FLAG.name);
    if (!name || object === undefined) set.hasGaps = true;
    else if (known) set.flags.set(name, known);
    else {
      this.add(set, {
        library: 'pflag',
        name,
        shorthand: heap.stringField(object, FLAG.shorthand) ?? '',
        usage: heap.roughStringField(object, FLAG.usage) ?? '',
        methods: heap.field(object, FLAG.value),
        variable: heap.field(object, FLAG.value + 8),
        object,
      });
    }
    return undefined;
  }

  private add(set: FlagSet, declared: Omit<Flag, 'hidden' | 'hidesShorthand'>): Atom {
    const flag = { ...declared, hidden: false, hidesShorthand: false };
    set.flags.set(flag.name, flag);
    this.flags.set(flag.object, flag);
    return flag.object;
  }

  private include(call: Call): Value {
    this.set(call.value(0))?.include(this.sets.get(objectOf(call.value(1)) ?? 0));
    return undefined;
  }

  private named(call: Call): Flag | undefined {
    return this.set(call.value(0))?.flags.get(this.heap.string(call.value(1), call.value(2)) ?? '');
  }

  private slotFor(call: Call, slot: Atom): Value {
    const flag = this.flags.get(objectOf(call.value(2)) ?? 0);
    if (flag) this.heap.store(call.state, slot, 0, 8, flag.object);
    return slot;
  }

  /** Returns a nil error. */
  private mark(call: Call, property: 'hidden' | 'hidesShorthand'): Value[] {
    const flag = this.named(call);
    if (flag) flag[property] = true;
    return [0, 0];
  }

  private parse(call: Call, library: Library): Value {
    const set = this.set(call.value(0));
    // Parsing an empty list is a known way to quieten a logging library.
    if (set && call.value(2) !== 0 && !this.parses.has(set))
      this.parses.set(set, { library, site: call.site, words: call.value(1) });
    return undefined;
  }

  private addCommands(call: Call): Value {
    const parent = this.command(call.value(0));
    const count = Math.min(call.argument(2).integer ?? 0, MAX_COMMANDS_AT_ONCE);
    for (let index = 0; parent && index < count; index++) {
      for (const pointer of atomsOf(call.argument(1).field(8 * index).value)) {
        const child = this.command(pointer);
        if (!child || child === parent) continue;
        parent.children.add(child);
        child.parent = parent;
      }
    }
    return undefined;
  }

  private execute(call: Call): Value {
    const command = this.command(call.value(0));
    if (command) this.executed.set(command, call.site);
    return undefined;
  }
}
