import type { Draft } from '../draft.js';
import { HOLE } from '../text.js';
import type { Run } from './run.js';
import { ARGV, type Arguments, type Behaviour, given, Native, Thing, type Value } from './values.js';

/** Ends a loop such as `node = node.parent`, which makes a dotted name longer in each round. */
const MAX_NAME_LENGTH = 200;
const HARMLESS = /^(?:logging|argcomplete|sys|os|console|process|warnings|typing)\.|^(?:print|repr|vars|id|type)$/;

/**
 * Something outside the program, known by its dotted name. The run's library says what calling it does, and under
 * `=name` what its value is.
 */
export class External extends Thing {
  constructor(
    readonly run: Run,
    readonly name: string,
    /** Those of a type, as in `Optional[int]`. */
    readonly parameters: Value[] = [],
  ) {
    super();
  }

  static named(run: Run, name: string): Value {
    if (name.length > MAX_NAME_LENGTH) return undefined;
    const constant = lookup(run.library, `=${name}`);
    return constant ? constant(given(), run) : new External(run, name);
  }

  get isModelled(): boolean {
    return lookup(this.run.library, this.name) !== undefined;
  }

  override get(name: string): Value {
    if (name.startsWith('*')) {
      const member = new External(this.run, `${this.name}.${name.slice(1)}`);
      return member.isModelled ? member : undefined;
    }
    if (this.isModelled && name === '__init__') {
      return new Native(({ positional: [self, ...positional], named }) => {
        if (self instanceof Thing) self.set('%model', this.call({ positional, named }));
        return null;
      });
    }
    return External.named(this.run, `${this.name}.${name}`);
  }

  override call(args: Arguments): Value {
    const modelled = lookup(this.run.library, this.name);
    if (modelled) return modelled(args, this.run);
    // A method of a library's class, called with its object: `OptionParser.parse_args(self)`.
    const dot = this.name.lastIndexOf('.');
    const [self, ...positional] = args.positional;
    if (self instanceof Thing && self.model && lookup(this.run.library, this.name.slice(0, dot))) {
      const method = self.model.get(this.name.slice(dot + 1));
      return method instanceof Thing ? method.call({ positional, named: args.named }) : undefined;
    }
    const followed = this.run.dialect.follow(this.name, args);
    if (followed instanceof Thing && !(followed instanceof External && !followed.isModelled)) {
      return followed.call(args);
    }
    if (HARMLESS.test(this.name)) return undefined;
    escapeAll(args, this.run);
    return this.run.unmodelled(this.name, args);
  }
}

/** An object of a parser library, which adds to a draft. */
export class Model extends Thing {
  readonly attributes = new Map<string, Value>();
  methods: Record<string, Behaviour> = {};
  /** Whether a method that is not listed returns the object, as in a fluent interface. */
  fluent = false;
  onCall: Behaviour | undefined;

  constructor(readonly draft: Draft) {
    super();
  }

  override get(name: string): Value {
    if (this.attributes.has(name)) return this.attributes.get(name);
    const method = lookup(this.methods, name);
    if (method) return new Native(method);
    return this.fluent ? new Native(() => this) : undefined;
  }

  override set(name: string, value: Value): void {
    // A program may try to borrow a method that only another parser library has.
    if (value !== undefined || !lookup(this.methods, name)) this.attributes.set(name, value);
  }

  override call(args: Arguments): Value {
    return this.onCall?.(args);
  }

  override get model(): Thing {
    return this;
  }

  override escape(): void {
    this.draft.whole = false;
  }
}

export function modelOf(value: Value): Model | undefined {
  return value instanceof Thing && value.model instanceof Model ? value.model : undefined;
}

/** The last part of an external's name: `SUPPRESS` for `argparse.SUPPRESS`. */
export function externalName(value: Value): string {
  return value instanceof External ? value.name.slice(value.name.lastIndexOf('.') + 1) : HOLE;
}

export function escapeAll({ positional, named }: Arguments, run?: Run): void {
  if (run && positional.includes(ARGV)) run.hasGivenUp = true;
  for (const value of [...positional, ...named.values()]) if (value instanceof Thing) value.escape();
}

/** Own keys only: the name comes from the program, and may be `constructor`. */
export function lookup<T>(table: Record<string, T>, name: string): T | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}

/** A library's entries under each of the prefixes that it can be imported by. */
export function underNames<T>(prefixes: string[], entries: Record<string, T>): Record<string, T> {
  return Object.fromEntries(
    prefixes.flatMap((prefix) => Object.entries(entries).map(([name, value]) => [`${prefix}.${name}`, value])),
  );
}

/** A module that is also a ready-made parser, as older versions of commander and yargs are. */
export class ParserModule extends External {
  constructor(
    run: Run,
    name: string,
    private readonly parser: () => Model,
  ) {
    super(run, name);
  }

  override get(name: string): Value {
    const member = super.get(name);
    const isMember = !(member instanceof External) || member.isModelled || /^[A-Z_]|^default$/.test(name);
    return isMember ? member : this.parser().get(name);
  }

  override set(name: string, value: Value): void {
    this.parser().set(name, value);
  }
}
