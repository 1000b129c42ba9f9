import type { Flow, Op } from '../../../../native/arch/ir.js';
import { contains } from '../../../../native/image/range.js';
import type { Module } from '../../../../native/program/module.js';
import type { FunctionTable, GoFunction } from '../function-table.js';
import type { QuickOp } from './quick-op.js';

/** Instructions up to the next branch, call or return. */
export interface Block {
  address: number;
  ops: Op[];
  /** How often it was run, and its operations in a faster form once that is often. */
  runs: number;
  quick: QuickOp[] | undefined;
  /** The last tracer that has come by it. */
  follower: object | undefined;
  /** Undefined if the block is only cut for its length. */
  flow: Flow | undefined;
  /** Of its last instruction, and of the one after that. */
  site: number;
  next: number;
  length: number;
  /** What it ends by calling, if it names that. */
  callee: GoFunction | undefined;
  panics: boolean;
  /** Its successors, once they have been asked for. */
  taken: Block | undefined;
  following: Block | undefined;
}

/** Decoding an instruction takes about as long as following this many. */
const DECODING_STEPS = 30;
/** Keeps the step count current within a long initializer. */
const MAX_BLOCK_LENGTH = 128;
/** How many calls may prepare a complaint before the one that gives up. */
const MAX_CALLS_BEFORE_FAILURE = 6;
const PANICS = /^runtime\.(?:morestack|panic|goPanic|gopanic|throw|fatal)/;
const EXITS = /^(?:os\.Exit$|runtime\.Goexit$)|(?:log|logrus)\.(?:\(\*\w+\)\.)?(?:Fatal|Panic)(?:f|ln)?$/;
const COMPLAINS = /^fmt\.Errorf$|errors\.(?:New|Errorf|Wrapf?)$/;

export function exits({ name }: GoFunction): boolean {
  return EXITS.test(name);
}

/** A program's code as blocks, decoded on demand, and a count of the work that has gone into it. */
export class Code {
  /** Instructions followed, with each that was decoded counting for more. */
  steps = 0;
  private readonly blocks = new Map<number, Block>();

  constructor(
    readonly module: Module,
    readonly table: FunctionTable,
  ) {}

  at(address: number): Block {
    return this.blocks.get(address) ?? this.decode(address);
  }

  after(block: Block): Block {
    block.following ??= this.at(block.next);
    return block.following;
  }

  side(block: Block, isTaken: boolean): Block {
    if (!isTaken || block.flow?.kind !== 'branch') return this.after(block);
    block.taken ??= this.at(block.flow.target);
    return block.taken;
  }

  /** Whether code runs straight on to a panic, an exit, or the making of an error. */
  fails(start: Block): boolean {
    for (let block = start, calls = 0; calls++ < MAX_CALLS_BEFORE_FAILURE; block = this.after(block)) {
      const { callee, flow } = block;
      if (block.panics || (callee && (exits(callee) || COMPLAINS.test(callee.name)))) return true;
      if (flow?.kind !== 'call') break;
    }
    return false;
  }

  /** The blocks of a function that one side of a branch leads to, short of coming round to the branch again. */
  reachable(branch: Block, isTaken: boolean, within: GoFunction): Set<Block> {
    const reached = new Set([this.side(branch, isTaken)]);
    for (const block of reached) {
      this.steps += 4;
      const { flow, callee } = block;
      if (block.site === branch.site || block.panics || (callee && exits(callee))) continue;
      const jump = flow?.kind === 'jump' && typeof flow.target === 'object' ? Number(flow.target.value) : undefined;
      const target = flow?.kind === 'branch' ? flow.target : jump;
      if (target !== undefined && contains(within, target)) reached.add(this.at(target));
      const goesOn = !flow || flow.kind === 'branch' || flow.kind === 'call';
      if (goesOn && block.next < within.end) reached.add(this.after(block));
    }
    return reached;
  }

  private decode(address: number): Block {
    const ops: Op[] = [];
    let last = this.module.decode(address);
    let length = 1;
    for (; ; length++, last = this.module.decode(last.next)) {
      for (let index = 0; index < last.ops.length; index++) ops.push(last.ops[index] as Op);
      if (last.flow || length === MAX_BLOCK_LENGTH) break;
    }
    const { flow, address: site, next } = last;
    const target = flow?.kind === 'call' && typeof flow.target === 'object' ? Number(flow.target.value) : undefined;
    const callee = target === undefined ? undefined : this.table.at(target);
    const panics = callee !== undefined && PANICS.test(callee.name);
    const block = {
      address,
      ops,
      runs: 0,
      quick: undefined,
      follower: undefined,
      flow,
      site,
      next,
      length,
      callee,
      panics,
      taken: undefined,
      following: undefined,
    };
    this.steps += DECODING_STEPS * length;
    this.blocks.set(address, block);
    return block;
  }
}
