import type { WideModel } from '../../../../native/flow/guide.js';
import { type Account, fromCode } from '../../../../spec/evidence.js';

import type { FunctionTable, GoFunction } from '../function-table.js';
import { GoType } from '../go-type.js';
import type { Heap } from '../heap.js';
import { mentionsOf } from '../reach.js';
import type { ValueTypes } from '../value-types.js';
import { goFlags } from './go-flags.js';
import { kingpin } from './kingpin.js';
import type { DeclaringLibrary, Definitions, Linked } from './library.js';
import { urfave } from './urfave.js';

const LIBRARIES: readonly DeclaringLibrary[] = [urfave, kingpin, goFlags];

/** The libraries in a program that take its options as structs, and what they were given. */
export class Declarations {
  readonly entries = new Map<GoFunction, Definitions & { library: DeclaringLibrary }>();
  readonly accounts: Account[] = [];

  constructor(
    private readonly table: FunctionTable,
    private readonly heap: Heap,
    private readonly valueTypes: ValueTypes,
  ) {
    const candidates = table.containing(...LIBRARIES.flatMap(({ entries }) => entries.map((name) => `.${name}\0`)));
    for (const entry of candidates) {
      const library = LIBRARIES.find(({ entries }) => entries.includes(entry.name.slice(entry.packagePath.length + 1)));
      const definitions = library?.recognize(this.linkedWith(entry.packagePath));
      if (library && definitions) this.entries.set(entry, { ...definitions, library });
    }
  }

  areBuiltWith(address: number): boolean {
    for (const definitions of this.entries.values()) if (definitions.areBuiltWith(address)) return true;
    return false;
  }

  /** Slices and names that are made in ways that we do not follow leave no trace, so prose may add to an account. */
  model(callee: GoFunction): WideModel | undefined {
    const definitions = this.entries.get(callee);
    if (!definitions) return undefined;
    return (call) => {
      const { source, traits, makesPasses } = definitions.library;
      const origin = `${source} at ${call.frame.module.describe(call.site)}`;
      if (makesPasses || this.accounts.length === 0)
        this.accounts.push({ ...definitions.read(call), traits, ...fromCode(origin) });
      return undefined;
    };
  }

  private linkedWith(packagePath: string): Linked {
    const { heap, table, valueTypes } = this;
    const { program } = heap.process;
    const typeAt = (address: number): GoType => new GoType(program.image.memory, address);
    return {
      heap,
      typeAt,
      isSwitch: (methods) => valueTypes.isSwitch(methods),
      structIn: (functionNames, fields) =>
        table
          .containing(...functionNames.map((name) => `${packagePath}.${name}\0`))
          .flatMap((each) => mentionsOf(program, each).map(([target]) => typeAt(target)))
          .find((type) => fields.every((name) => type.fields.has(name))),
    };
  }
}
