import type { JoinRules, State } from './state.js';
import { WaitingBlocks } from './waiting-blocks.js';

/** A place where paths can meet, with the straight run of instructions that starts there. */
export interface BasicBlock {
  readonly address: number;
  /** The join of the states of all paths that have arrived so far. */
  readonly state: State;
  runs: number;
  /** `state.decisions` when this path was last here. */
  decisionsSeen: number;
}

/** Ends an endless loop, yet lets one that takes a few branches a row fill the longest table that is read. */
const MAX_LAPS = 60_000;
/** A new likely value cannot change a branch, so it earns a block one more run at most. */
const MAX_RUNS_FOR_GUESSES = 2;

/** The blocks of one function, and which of them wait to be evaluated. They are taken in sweeps of ascending address. */
export class Worklist {
  private readonly blocks = new Map<number, BasicBlock>();
  private readonly waiting = new WaitingBlocks<BasicBlock>();
  private position = 0;
  private urgent: BasicBlock | undefined;

  constructor(private readonly rules: JoinRules) {}

  /**
   * Takes over the state, unless it returns true: then the path is going round a loop whose course is known, and
   * should run on by itself. That is how a table that a loop fills in comes out whole.
   */
  arrive(address: number, state: State): boolean {
    const block = this.blocks.get(address);
    if (!block) {
      const added = { address, state, runs: 0, decisionsSeen: state.decisions };
      this.blocks.set(address, added);
      this.enqueue(added);
      return false;
    }
    const isKnownLoop = block.state.path === state.path && state.decisions > block.decisionsSeen;
    block.decisionsSeen = state.decisions;
    if (isKnownLoop && ++state.laps < MAX_LAPS) return true;
    const change = block.state.absorb(state, this.rules, block.runs > 0);
    if (change === 'certainty' || (change === 'guess' && block.runs < MAX_RUNS_FOR_GUESSES)) {
      block.state.path = state.path;
      block.state.decisions = state.decisions;
      this.enqueue(block);
    }
    return false;
  }

  has(address: number): boolean {
    return this.blocks.has(address);
  }

  next(): BasicBlock | undefined {
    return this.take(this.urgent ?? this.waiting.after(this.position));
  }

  /** The block that has waited longest, which gives each side path a turn when steps are few. */
  oldest(): BasicBlock | undefined {
    return this.take(this.waiting.oldest);
  }

  /** A path whose branches were decided goes first: another path, joined in between two rounds, would spoil its counter. */
  private enqueue(block: BasicBlock): void {
    this.waiting.add(block);
    if (block.state.decisions > 0) this.urgent = block;
  }

  private take(block: BasicBlock | undefined): BasicBlock | undefined {
    this.urgent = undefined;
    if (!block) return undefined;
    this.waiting.delete(block);
    block.runs++;
    this.position = block.address;
    return block;
  }
}
