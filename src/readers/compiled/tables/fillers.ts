import type { Call } from '../../../native/flow/call.js';
import type { Datum } from '../../../native/flow/datum.js';
import { type Atom, atomsOf, Symbolic } from '../../../native/flow/value.js';
import type { Process } from '../../../native/program/process.js';
import { ParserSites } from './parser-sites.js';

const TABLE_HEAD_BYTES = 32;
/** Each is evaluated in full, and an address that many functions write is seldom a table. */
const MAX_WRITERS = 4;

/** The code that would fill in the tables that could not be read. */
export class Fillers {
  /** Functions that write a static table, or a variable that points to a table. They are evaluated before `main`. */
  readonly writers: number[] = [];
  /** The calls whose result is a table, or holds the pointer to one. */
  private readonly producingSites = new Set<number>();
  private readonly stackOffsets = new Set<number>();

  constructor(private readonly process: Process) {}

  /** True if these point to any code that was not known of. */
  add(unread: readonly Datum[]): boolean {
    const size = (): number => this.writers.length + this.producingSites.size + this.stackOffsets.size;
    const before = size();
    for (const { value } of unread) for (const atom of atomsOf(value)) this.trace(atom);
    return size() > before;
  }

  includes(call: Call): boolean {
    const isUnfilled = (atom: Atom): boolean => {
      if (!(atom instanceof Symbolic)) return false;
      const { kind, site } = atom.origin;
      return kind === 'stack' ? this.stackOffsets.has(atom.offset) : kind === 'result' && this.producingSites.has(site);
    };
    return this.producingSites.has(call.site) || call.someArgument((value) => atomsOf(value).some(isUnfilled));
  }

  private trace(atom: Atom): void {
    if (!(atom instanceof Symbolic)) this.addWritersOf(Number(atom));
    else if (atom.origin.kind === 'global') this.addWritersOf(atom.origin.address);
    else if (atom.origin.kind === 'result') this.producingSites.add(atom.origin.site);
    else if (atom.origin.kind === 'stack') this.stackOffsets.add(atom.offset);
    else if (atom.origin.from) this.trace(atom.origin.from);
  }

  private addWritersOf(start: number): void {
    const module = this.process.moduleAt(start);
    if (module.image.isConstant(start)) return;
    for (const writer of module.usersOf({ start, end: start + TABLE_HEAD_BYTES }, ['write', 'address'])) {
      const isOnTheWay = ParserSites.of(module).leading.has(writer);
      if (!isOnTheWay && !this.writers.includes(writer) && this.writers.length < MAX_WRITERS) this.writers.push(writer);
    }
  }
}
