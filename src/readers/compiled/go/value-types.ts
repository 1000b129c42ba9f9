import { atomsOf, type Value } from '../../../native/flow/value.js';
import type { FunctionTable } from './function-table.js';
import type { Heap } from './heap.js';

/** Where an interface's table of methods has the first of them, which for a flag's `Value` is `Set`. */
const FIRST_METHOD = 24;

const receiverOf = (methodName: string): string => methodName.replace(/\.\w+$/, '');

/** The types that hold the values of flags, told by their tables of methods. */
export class ValueTypes {
  private switches: Set<string> | undefined;

  constructor(
    private readonly table: FunctionTable,
    private readonly heap: Heap,
  ) {}

  nameOf(methods: Value): string {
    const [method] = atomsOf(this.heap.field(methods, FIRST_METHOD));
    return receiverOf(this.table.at(typeof method === 'number' ? method : 0)?.name ?? '');
  }

  isSwitch(methods: Value): boolean {
    this.switches ??= new Set(this.table.containing('.IsBoolFlag\0').map(({ name }) => receiverOf(name)));
    return this.switches.has(this.nameOf(methods));
  }
}
