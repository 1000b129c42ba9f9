import { Budget } from '../../../gaps/budget.js';
import type { Call } from '../../../native/flow/call.js';
import type { Datum } from '../../../native/flow/datum.js';
import { Engine } from '../../../native/flow/engine.js';
import type { CallModel, Guide } from '../../../native/flow/guide.js';
import type { State } from '../../../native/flow/state.js';
import { atomsOf, hasSymbol, Origin, Symbolic, type Value } from '../../../native/flow/value.js';
import { neverReturns } from '../../../native/program/no-return.js';
import { FREE_FORM } from '../../../spec/enumerations.js';
import type { Account, ArgumentEvidence } from '../../../spec/evidence.js';
import type { OptionSpec } from '../../../spec/model.js';
import { emptyAccount } from '../../ask.js';
import { watchBytes } from '../by-hand/word-walk.js';
import { NO_MORE_OPTIONS, namesIterator } from '../tables/parser-sites.js';
import { ArgumentUse } from './argument-use.js';
import { afterCall, type Handler } from './handler.js';
import { WordTables } from './word-tables.js';

/**
 * Most handlers take a few dozen steps. Each word that turns up earns more, so that only the search of a long table
 * costs much.
 */
const STEPS = { eachOption: 1200, afterOptions: 5000, eachWord: 250, eachProgram: 150_000 };
const MAX_INLINED_DEPTH = 4;
/** Larger functions that a helper calls do other work with any text, such as quoting it for a message. */
const MAX_HELPER_BYTES = 4096;
const COMPARES = /^(?:(?:c_|g_ascii_)?strn?(?:case)?cmp|memcmp|bcmp|g_strcmp0)$/;
const COPIES = /^(?:__)?(?:memcpy|strn?cpy)(?:_chk)?$/;
const DUPLICATES = /^(?:x?strn?dup|g_strdup)$/;
const SPLITS = /^(?:strtok(?:_r)?|strsep)$/;
/** These are given the address of the pointer to the text. */
const TAKES_ADDRESS = /^(?:strsep|getsubopt)$/;

/**
 * Finds out what each option's argument can be, from what the program does with it: the words that it compares it
 * with, the comma that it splits it at, and the functions that it hands it to.
 */
export function followArguments(
  origin: string,
  handlers: readonly Handler[],
  freeForm: ReadonlySet<string>,
): Account[] {
  const plain = new Set([...freeForm, ...freeFormNames([{ options: handlers.map(({ option }) => option) }])]);
  const wanted = handlers.filter(
    ({ option }) => option.argument !== 'none' && !option.hidden && !option.names.some((name) => plain.has(name)),
  );
  const argumentUses = [...new Set(wanted.map(({ call }) => call))].flatMap((call) =>
    new ArgumentWalk(call).follow(wanted.filter((handler) => handler.call === call)),
  );
  return argumentUses.length > 0 ? [{ ...emptyAccount(origin), argumentUses }] : [];
}

/** Of the options whose argument has a name such as FILE or NUM, which has said all that there is to say. */
export function freeFormNames(accounts: readonly Pick<Account, 'options'>[]): Set<string> {
  const isFreeForm = ({ argumentName = '' }: OptionSpec): boolean =>
    /^[\w-]+$/.test(argumentName) && FREE_FORM.test(argumentName);
  return new Set(accounts.flatMap(({ options }) => options.filter(isFreeForm).flatMap(({ names }) => names)));
}

class ArgumentWalk {
  private readonly uses = new Map<Origin, ArgumentUse>();
  private readonly isInArgument = ({ origin }: Symbolic): boolean => this.uses.has(origin);
  private readonly memory: WordTables;
  private readonly engine: Engine;
  /** The program as it asks for the next option, after any of the handlers. */
  private asking: Call | undefined;
  /** The state in which the current handler was entered. */
  private entered: State | undefined;
  private readonly reserve = new Budget(STEPS.eachProgram, { doing: "finding its options' values", lacks: 'details' });

  constructor(private readonly parserCall: Call) {
    const { process, isUnchanged } = parserCall.frame.memory;
    this.memory = new WordTables(process, isUnchanged);
    const bytes: Guide = watchBytes({ wordsIn: (value) => this.placesIn(value) }, ({ place, equalTo }) =>
      this.uses.get(place.origin)?.byteTested(place.offset, equalTo),
    );
    this.engine = new Engine(process, {
      ...bytes,
      memory: this.memory,
      model: (call) => this.model(call),
      inlines: (call) => this.isWorthEntering(call),
    });
  }

  follow(handlers: readonly Handler[]): ArgumentEvidence[] {
    const useOf = new Map(handlers.map(({ option }) => [option, new ArgumentUse()]));
    for (const { option, start } of handlers) {
      const argument = new Origin('input');
      this.uses.set(argument, useOf.get(option) as ArgumentUse);
      const place = start(this.engine, argument.at(0));
      this.engine.stepsLeft = this.granted(STEPS.eachOption);
      this.entered = place?.[1];
      const exit = place && this.engine.evaluate(...place).exit;
      if (exit) this.noteKept(exit);
      this.reserve.left += Math.max(0, this.engine.stepsLeft);
    }
    // Many programs only keep an argument at first, and look at it when all options are in.
    const isOpen = [...useOf.values()].some((use) => use.isUnexplained);
    const rest = isOpen && this.asking && afterCall(this.asking, NO_MORE_OPTIONS);
    this.engine.stepsLeft = STEPS.afterOptions;
    if (rest) this.engine.evaluate(...rest);
    return [...useOf].flatMap(([option, { details, words, isUnexplained }]) => {
      const valueDescriptions = this.memory.descriptionsOf(words);
      const use = { ...details, ...(valueDescriptions && { valueDescriptions }) };
      return isUnexplained ? [] : { names: option.names, ...use };
    });
  }

  private granted(steps: number): number {
    const granted = Math.min(steps, this.reserve.left);
    // Steps that are given back later can be used again.
    if (!this.reserve.spend(steps)) this.reserve.left = 0;
    return granted;
  }

  private isWorthEntering(call: Call): boolean {
    const { callee, inlinedDepth } = call;
    if (!callee || inlinedDepth >= MAX_INLINED_DEPTH) return false;
    if (!call.someArgument((value) => this.usesOf(value).length > 0)) return false;
    const { process } = this.memory;
    if (neverReturns(process.moduleAt(callee.address), callee)) return false;
    const entry = inlinedDepth > 0 ? process.codeOf(callee) : undefined;
    const range = entry === undefined ? undefined : process.moduleAt(entry).functionAt(entry);
    return !range || range.end - range.start <= MAX_HELPER_BYTES;
  }

  private placesIn(value: Value): Symbolic[] {
    if (!this.holdsArgument(value)) return [];
    return atomsOf(value).filter((atom): atom is Symbolic => atom instanceof Symbolic && this.isInArgument(atom));
  }

  private holdsArgument(value: Value): boolean {
    return hasSymbol(value, this.isInArgument);
  }

  /** Past a known offset lies only the end of a value, such as a number's unit. */
  private usesOf(value: Value): ArgumentUse[] {
    if (!this.holdsArgument(value)) return [];
    return this.placesIn(value).flatMap(({ origin, offset }) => (offset ? [] : (this.uses.get(origin) ?? [])));
  }

  private model(call: Call): CallModel | undefined {
    const name = call.callee?.name ?? '';
    if (call.site === this.parserCall.site || namesIterator(name)) return () => this.endHandler(call);
    if (!TAKES_ADDRESS.test(name) && !this.holdsArgument(call.value(0)) && !this.holdsArgument(call.value(1)))
      return undefined;
    if (COMPARES.test(name)) return this.comparison(call);
    if (!call.callee?.imported) return undefined;
    if (COPIES.test(name)) return this.copy(call);
    const first = TAKES_ADDRESS.test(name) ? call.argument(0).field(0).value : call.value(0);
    const uses = this.usesOf(first);
    for (const use of uses) {
      use.passedTo(call);
      if (name === 'getsubopt') for (const word of wordsAt(call, 1)) use.comparedWith(word);
    }
    const givesItem = DUPLICATES.test(name) || (SPLITS.test(name) && call.argument(1).text?.includes(','));
    return uses.length > 0 && givesItem ? () => first : undefined;
  }

  /** An argument that equals nothing runs a search through its whole table. */
  private comparison(call: Call): CallModel | undefined {
    const side = [0, 1].find((index) => this.holdsArgument(call.value(index)));
    const other = side === undefined ? undefined : call.argument(1 - side);
    if (side === undefined || !other?.isConstant) return undefined;
    const isPrefix = /strn|mem|bcmp/.test(call.callee?.name ?? '') && call.value(2) === other.text?.length;
    for (const use of this.usesOf(call.value(side))) use.comparedWith(other, isPrefix);
    this.engine.stepsLeft += this.granted(STEPS.eachWord);
    return () => 1;
  }

  /** Fresh memory that an argument is copied to stands for it from then on. */
  private copy(call: Call): CallModel | undefined {
    const [target, [use]] = [call.value(0), this.usesOf(call.value(1))];
    if (!use || !(target instanceof Symbolic) || target.origin.kind !== 'result' || target.offset !== 0)
      return undefined;
    this.uses.set(target.origin, use);
    target.origin.isNotable = true;
    return () => target;
  }

  private noteKept(state: State): void {
    const stack = state.registers[this.engine.joinRules.stackPointer];
    for (const region of stack instanceof Symbolic ? [null, stack.origin] : [null]) {
      state.cells(region)?.forEachApartFrom(this.entered?.cells(region), ({ value }) => {
        for (const use of this.usesOf(value)) use.isKept = true;
      });
    }
  }

  private endHandler(call: Call): undefined {
    this.noteKept(call.state);
    if (!this.asking) this.asking = call.frozen();
    else if (call.site === this.asking.site) this.asking.state.absorb(call.state, this.engine.joinRules);
    call.state.isAbandoned = true;
    return undefined;
  }
}

/** A call's argument that is an array of strings, up to its null. */
function* wordsAt(call: Call, index: number): Generator<Datum> {
  const { pointerBytes } = call.frame.module.architecture;
  for (let row = call.argument(index); row.field(0).text !== undefined; row = row.plus(pointerBytes)) {
    yield row.field(0);
  }
}
