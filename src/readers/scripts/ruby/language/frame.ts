import type { Value } from '../../evaluate/values.js';
import type { SourceFile } from '../loading/sources.js';
import type { RubyRun } from '../ruby-run.js';
import type { Block, Holder, RubyModule } from './objects.js';
import type { NodeOf } from './prism.js';

/** A message on its way to a method. Keyword arguments are a hash at the end of `args`. */
export interface Call {
  run: RubyRun;
  /** The caller's. */
  frame: Frame;
  receiver: Value;
  name: string;
  args: Value[];
  block?: Block | undefined;
}

/** The state of one file, class body, method or block while it is evaluated. */
export interface Frame extends Holder {
  run: RubyRun;
  file: SourceFile;
  self: Value;
  /** For a block: the frame that it was written in. */
  outer?: Frame;
  /** The modules that the code stands in, innermost first. */
  nesting: RubyModule[];
  /** Where `def` puts a method. */
  definee: RubyModule;
  /** What `private` or `module_function` has made of the methods that follow. */
  section?: string;
  /** The call that `yield` and `super` refer to. */
  method?: { call: Call; owner: RubyModule; parameters?: NodeOf<'ParametersNode'> | null } | undefined;
  /** Where `return`, `next` and `break` lead, and a `return` outside any method. */
  exits: { return?: Exit | undefined; next?: Exit; break?: Exit; file?: Exit };
}

let exitsMade = 0;

/** The end of a method, block or loop, with the value that each path has brought there. */
export class Exit {
  readonly results: Value[] = [];
  /** Of two exits that are open, the inner one has the higher number. */
  readonly number = ++exitsMade;
  isOpen = true;

  /** Evaluates the code that this is the end of. */
  around(run: RubyRun, body: () => Value): Value {
    try {
      this.results.push(body());
    } catch (thrown) {
      if (!(thrown instanceof Jump && thrown.exit === this)) throw thrown;
    } finally {
      this.isOpen = false;
    }
    return run.oneOf(this.results);
  }
}

/** Thrown to get to an exit. */
export class Jump {
  constructor(readonly exit: Exit) {}
}

/**
 * What `raise`, `exit` and `abort` do: they end only the innermost block or method, whose value is then unknown. Ending
 * the program would lose its parser whenever a test was misjudged.
 */
export function giveUp({ exits }: Frame): undefined {
  const exit = exits.next ?? exits.return;
  if (exit?.isOpen) throw new Jump(exit);
}
