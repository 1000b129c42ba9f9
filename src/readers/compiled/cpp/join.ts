import { Budget } from '../../../gaps/budget.js';
import { type Atom, atomsOf, type Origin, type Value } from '../../../native/flow/value.js';
import type { CommandEvidence, OptionEvidence, SubcommandEvidence } from '../../../spec/evidence.js';
import type { Piece } from './declarations.js';
import type { Declaration } from './library.js';

/** Functions that each call the next twice would double the work at every level. */
const MAX_STEPS = 100_000;

/** Names one object of the running program, such as `#3` for what a call returned and `*(#1+8)` for a member. */
type Key = string;

/** Puts the functions' pieces together, by which object each call adds to. */
export class Joined {
  /** The objects that were added to and that no call was seen to make. One of them is the program's parser. */
  readonly roots: CommandEvidence[] = [];
  /** The names of the options that stand for operands. */
  readonly operands = new Set<string>();
  /** How many calls add a name that is not known. */
  unnamed = 0;
  private readonly commands = new Map<Key, CommandEvidence | SubcommandEvidence>();
  private readonly options = new Map<Key, OptionEvidence[]>();
  private readonly budget = new Budget(MAX_STEPS, { doing: 'joining its declarations', unit: 'calls' });
  private keyCount = 0;

  /** Gives the object that the function returns. */
  add(piece: Piece, given: readonly Key[] = []): Key {
    const keys = new Map<Origin | Atom, Key>();
    for (const [index, parameter] of piece.parameters.entries()) {
      const [atom] = atomsOf(parameter);
      const key = given[index];
      if (typeof atom === 'object' && key !== undefined) keys.set(atom.offset === 0 ? atom.origin : atom, key);
    }
    this.unnamed += piece.unnamed;
    for (const step of piece.steps) {
      if (!this.budget.spend()) break;
      const objects = step.values.map((value) => this.keyOf(value, keys));
      const result =
        'piece' in step ? this.add(step.piece, objects) : this.declare(step.declaration, objects[0] as Key);
      if (step.result) keys.set(step.result, result);
    }
    return this.keyOf(piece.returned, keys);
  }

  private keyOf(value: Value, keys: Map<Origin | Atom, Key>): Key {
    const atom = atomsOf(value).find((each) => each !== 0);
    if (typeof atom !== 'object') return atom === undefined ? this.newKey() : String(atom);
    const { origin, offset } = atom;
    let base = keys.get(origin);
    if (origin.kind === 'global') base ??= `*(${origin.address})`;
    base ??= origin.from ? `*(${this.keyOf(origin.from, keys)})` : this.newKey();
    keys.set(origin, base);
    return keys.get(atom) ?? (offset === 0 ? base : `${base}+${offset}`);
  }

  private newKey(): Key {
    return `#${++this.keyCount}`;
  }

  private declare(declaration: Declaration, object: Key): Key {
    if (declaration.kind === 'change') this.change(declaration, object);
    if (declaration.kind === 'operand') this.operands.add(declaration.name);
    if (declaration.kind === 'change' || declaration.kind === 'operand') return object;
    const [parent, key] = [this.commandAt(object), this.newKey()];
    if (declaration.kind === 'options') {
      const options = declaration.options.map((option) => ({ ...option }));
      parent.options.push(...options);
      this.options.set(key, options);
    } else if (declaration.name === '') this.commands.set(key, parent);
    else {
      const { kind: _, ...named } = declaration;
      const command = { ...named, options: [], subcommands: [] };
      parent.subcommands.push(command);
      this.commands.set(key, command);
    }
    return key;
  }

  private change({ alias, hidden, values }: Declaration & { kind: 'change' }, object: Key): void {
    const command = this.commands.get(object);
    if (alias && command && 'name' in command) command.aliases = [...(command.aliases ?? []), alias];
    for (const option of this.options.get(object) ?? []) {
      if (hidden) option.hidden = true;
      if (values && option.argument !== 'none') option.values = values;
    }
  }

  private commandAt(key: Key): CommandEvidence {
    let command = this.commands.get(key);
    if (!command) {
      command = { options: [], subcommands: [] };
      this.commands.set(key, command);
      this.roots.push(command);
    }
    return command;
  }
}
