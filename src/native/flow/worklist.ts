import type { JoinRules, State } from './state.js';

export interface Block {
  readonly address: number;
  /** Covers every arrival so far. */
  readonly state: State;
  waiting: boolean;
  runs: number;
  /** `state.decisions` when this path was last here. */
  decisionsSeen: number;
}

const MAX_LAPS = 60_000;
const MAX_RUNS_FOR_GUESSES = 2;

/** The blocks of one function, and which of them have news. They are taken in sweeps of ascending address. */
export class Worklist {
  private readonly blocks = new Map<number, Block>();
  private readonly waiting: Block[] = [];
  private position = 0;
  private urgent: Block | undefined;

  constructor(private readonly rules: JoinRules) {}

  /**
   * Takes over the state, unless it returns true: then the path is going round a loop whose course is known, and
   * should run on by itself. That is how a table that a loop fills in comes out whole.
   */
  arrive(address: number, state: State): boolean {
    const block = this.blocks.get(address);
    if (!block) {
      const added = { address, state, waiting: false, runs: 0, decisionsSeen: state.decisions };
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

  next(): Block | undefined {
    const { waiting, position, urgent } = this;
    if (urgent) return this.take(waiting.lastIndexOf(urgent));
    let best = 0;
    for (let index = 1; index < waiting.length; index++) {
      const candidate = (waiting[index] as Block).address;
      const leader = (waiting[best] as Block).address;
      if (candidate > position === leader > position ? candidate < leader : candidate > position) best = index;
    }
    return this.take(best);
  }

  /** The block that has waited longest, which gives each side path a turn when steps are few. */
  oldest(): Block | undefined {
    return this.take(0);
  }

  /** A path with a known course goes first, or another could come between two of its rounds and blur them. */
  private enqueue(block: Block): void {
    if (!block.waiting) this.waiting.push(block);
    block.waiting = true;
    if (block.state.decisions > 0) this.urgent = block;
  }

  private take(index: number): Block | undefined {
    this.urgent = undefined;
    const block = this.waiting.splice(index, 1)[0];
    if (!block) return undefined;
    block.waiting = false;
    block.runs++;
    this.position = block.address;
    return block;
  }
}
