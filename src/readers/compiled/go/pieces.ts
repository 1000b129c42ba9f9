import { Budget, SIDE_LOOK } from '../../../gaps/budget.js';
import { LEADING } from './efforts.js';
import type { GoFunction } from './function-table.js';
import type { GoType } from './go-type.js';
import { GoValue, type Heap } from './go-value.js';
import type { Word } from './trace/word.js';

/** Each function that no trace came to gets steps of its own, so that one which runs away costs only its piece. */
const STEPS = { one: 3_000_000, all: 20_000_000 };
/** The command is the first argument of a method, or follows the receiver. */
const PARENT_POSITIONS = 2;

/** How a library links its commands into a tree. */
export interface Linking {
  /** Of a command, and of the root if that differs. */
  types: readonly GoType[];
  /** The field with the pointers to its subcommands. */
  childrenOf(command: GoValue): GoValue | undefined;
  nameOf(command: GoValue): string | undefined;
}

/** What the declarations that a first reading has missed lead back to. */
export interface Leads {
  /** The topmost functions from which calls lead to one. */
  heads: readonly GoFunction[];
  /** The functions with a call that adds commands, which was not seen to add any. */
  adders: ReadonlySet<GoFunction>;
}

interface Piece {
  command: GoValue;
  /** The function that has made it, or first added to it. */
  maker: GoFunction | undefined;
}

/** The commands that a program makes, and how to join those that the trace from `main` did not see being added. */
export class Pieces {
  /** Set while functions are traced out of their context. What they hand to a parser is not the program's. */
  isEvaluating = false;
  private readonly all = new Map<Word, Piece>();
  /** Those that a function has returned, or added to a command that is not known. */
  private readonly offered = new Set<Word>();
  /** Those that were handed to code that may add to them unseen. */
  private readonly handedOn = new Set<Word>();

  /** `leads` are given for a second reading. Without them nothing is joined. */
  constructor(
    private readonly heap: Heap,
    private readonly leads?: Leads,
  ) {}

  has(pointer: Word): boolean {
    return this.all.has(pointer);
  }

  note(type: GoType, pointer: Word): void {
    if (typeof pointer !== 'number' || pointer === 0 || this.all.has(pointer)) return;
    const { tracer } = this.heap;
    this.all.set(pointer, { command: GoValue.at(this.heap, type, pointer), maker: tracer.activation?.callee });
    tracer.memory.onUndo(() => {
      for (const each of [this.all, this.handedOn]) each.delete(pointer);
    });
  }

  noteOffered(pointer: Word): void {
    if (!this.has(pointer) || this.offered.has(pointer)) return;
    this.offered.add(pointer);
    this.heap.tracer.memory.onUndo(() => this.offered.delete(pointer));
  }

  noteCall(callee: GoFunction): void {
    if (this.leads?.adders.has(callee)) this.noteUnknownCall(this.heap.tracer.words.slice(0, callee.argumentBytes / 8));
  }

  noteUnknownCall(args: readonly Word[]): void {
    for (const each of args.slice(0, PARENT_POSITIONS)) if (this.has(each)) this.handedOn.add(each);
  }

  /** Puts the commands that nothing was seen to add where the tree under `root` was given some that are not known. */
  join(linking: Linking, root: GoValue): void {
    if (!this.leads) return;
    const tree = this.below(linking, root);
    const isMadeByAdder = ({ address }: GoValue): boolean => {
      const maker = this.all.get(address)?.maker;
      return maker !== undefined && Boolean(this.leads?.adders.has(maker));
    };
    // The surest sign first.
    const signs = [
      (each: GoValue) => hasHole(linking.childrenOf(each)),
      (each: GoValue) => this.handedOn.has(each.address),
      isMadeByAdder,
    ];
    const parents = signs.map((sign) => tree.filter(sign)).find((found) => found.length > 0);
    if (!parents) return;
    this.evaluateUnreached(this.offered);
    const adopted = new Map<GoValue, GoValue[]>();
    for (const { command, maker } of this.tops(linking)) {
      const isLoose = command.address !== root.address && this.offered.has(command.address);
      const parent = isLoose && linking.nameOf(command) && this.nearest(parents, maker);
      if (parent) adopted.set(parent, [...(adopted.get(parent) ?? []), command]);
    }
    for (const [parent, children] of adopted) this.adopt(linking, parent, children);
  }

  /** Where no trace came to the library's entry: the largest tree that has the program's name. */
  rootNamed(linking: Linking, programName: string): GoValue | undefined {
    this.evaluateUnreached(this.all);
    const named = this.tops(linking).filter(({ command }) => linking.nameOf(command) === programName);
    const size = ({ command }: Piece): number => this.below(linking, command).length;
    return named.sort((a, b) => size(b) - size(a))[0]?.command;
  }

  /**
   * Such a function is reached only through a pointer, so its arguments are not known. Most are handlers, which may
   * change the tree in ways that the parser never sees: what one does is kept only if it adds to `wanted`.
   */
  private evaluateUnreached(wanted: { size: number }): void {
    const { tracer } = this.heap;
    // The census reports what is still missing after this.
    const all = new Budget(STEPS.all, SIDE_LOOK);
    const evaluate = ({ start }: GoFunction): boolean => {
      const [{ size }, before] = [wanted, tracer.code.steps];
      this.noteOffered(tracer.within(new Budget(STEPS.one, SIDE_LOOK), () => tracer.call(start, [], LEADING))[0]);
      all.spend(tracer.code.steps - before);
      return wanted.size > size;
    };
    this.isEvaluating = true;
    for (const head of this.leads?.heads ?? []) {
      if (all.isOverdrawn) break;
      if (!tracer.followed.has(head) && tracer.memory.tentatively(() => evaluate(head))) evaluate(head);
    }
    this.isEvaluating = false;
  }

  /** The commands that are no other's subcommand. */
  private tops(linking: Linking): Piece[] {
    const pieces = [...this.all.values()].filter(({ command }) => linking.types.includes(command.type));
    const children = new Set(pieces.flatMap(({ command }) => knownIn(linking.childrenOf(command)).map(addressOf)));
    return pieces.filter(({ command }) => !children.has(command.address));
  }

  private below(linking: Linking, root: GoValue): GoValue[] {
    const tree = new Map([[root.address, root]]);
    for (const command of tree.values())
      for (const child of knownIn(linking.childrenOf(command)))
        if (!tree.has(child.address)) tree.set(child.address, child);
    return [...tree.values()];
  }

  /** Of several that have room, the one that is made in the package closest above. Undefined if that leaves a choice. */
  private nearest(parents: readonly GoValue[], maker: GoFunction | undefined): GoValue | undefined {
    if (parents.length === 1) return parents[0];
    const closeness = ({ address }: GoValue): number => {
      const path = this.all.get(address)?.maker?.packagePath;
      return path && `${maker?.packagePath}/`.startsWith(`${path}/`) ? path.length : 0;
    };
    const [first, second] = parents.toSorted((a, b) => closeness(b) - closeness(a));
    return first && second && closeness(first) > closeness(second) ? first : undefined;
  }

  private adopt(linking: Linking, parent: GoValue, children: readonly GoValue[]): void {
    const { memory } = this.heap.tracer;
    const list = linking.childrenOf(parent);
    const known = knownIn(list);
    const taken = new Set(known.map(linking.nameOf));
    const added = new Map(children.map((each) => [linking.nameOf(each), each]));
    const pointers = [...known, ...[...added].flatMap(([name, each]) => (taken.has(name) ? [] : each))].map(addressOf);
    // Without a new command, the hole stays and is reported.
    if (pointers.length === known.length) return;
    const array = memory.allocate(8 * pointers.length);
    memory.setWords(array, pointers);
    memory.setWords(list?.address, [array, pointers.length, pointers.length]);
  }
}

function addressOf({ address }: GoValue): number {
  return address;
}

function knownIn(list: GoValue | undefined): GoValue[] {
  return list?.items.flatMap(({ target }) => target ?? []) ?? [];
}

/** The first urfave/cli lists the commands themselves, in place of pointers, and is not joined. */
function hasHole(list: GoValue | undefined): boolean {
  return list?.type.element?.kind === 'pointer' && !list.isKnownList;
}
