import type { Architecture } from '../arch/architecture.js';
import { Emitter, type Flow, type Instruction, type Op } from '../arch/ir.js';
import type { Image } from '../image/image.js';
import type { Range } from '../image/range.js';

/** Straight code that ends by returning, or by jumping on. */
interface Fragment {
  ops: Op[];
  flow: Flow;
}

/** Outlining pays for short sequences. The second limit also keeps an instruction within what the tracer has room for. */
const [MAX_BYTES, MAX_OPS] = [160, 80];
/** The outliner can run again over its own fragments. */
export const MAX_NESTING = 4;
/** Fragments take some hundredths of the code, so this many places will hit one. */
const SAMPLES = 256;

/**
 * To save room, LLVM can cut sequences that recur out of functions, and call them instead. Such a fragment keeps no
 * calling convention, so it is put back: a call to it becomes one instruction that does all its work.
 */
export class Fragments {
  private readonly known = new Map<number, Fragment | undefined>();

  private constructor(
    private readonly image: Image,
    private readonly decode: (address: number) => Instruction,
  ) {}

  /** Undefined for a file that was not built so, whose short functions stay functions. */
  static of(image: Image, architecture: Architecture, decode: (address: number) => Instruction): Fragments | undefined {
    if (!architecture.mayBeOutlined) return undefined;
    const fragments = new Fragments(image, decode);
    const { convention, stackPointer } = architecture;
    const changesKept = (op: Op): boolean =>
      'target' in op && op.target !== stackPointer && convention.preserved.includes(op.target);
    const readsKept = (op: Op): boolean =>
      op.kind === 'move' && op.source !== stackPointer && convention.preserved.includes(op.source as number);
    // A function that uses a register of its caller's makes room on the stack to save it first.
    const breaksConvention = ({ ops }: Fragment): boolean =>
      ops.some((op) => changesKept(op) || readsKept(op)) && !ops.some((op) => op.kind === 'store');
    const isOutlined = image.codeRanges().some(({ start, end }) => {
      const places = Array.from({ length: SAMPLES }, (_, index) => start + ((end - start) * index) / SAMPLES);
      return places.some((place) => {
        const fragment = fragments.at(fragments.around(place)?.start);
        return fragment !== undefined && breaksConvention(fragment);
      });
    });
    return isOutlined ? fragments : undefined;
  }

  /** The bounds of the fragment that holds an address. */
  around(address: number): Range | undefined {
    const range = this.image.unwindTable?.preceding(address);
    return range && address < range.end && this.at(range.start) ? range : undefined;
  }

  /** The instruction, with the work of the fragment that it calls or jumps to. */
  spliced(instruction: Instruction, depth = 0): Instruction {
    const { address, next, flow } = instruction;
    if ((flow?.kind !== 'call' && flow?.kind !== 'jump') || typeof flow.target === 'number') return instruction;
    const fragment = this.at(Number(flow.target.value), depth);
    if (!fragment) return instruction;
    const whole = new Emitter(address, next, fragment.ops);
    if (flow.kind === 'jump') whole.flow = fragment.flow;
    else if (fragment.flow.kind === 'jump') whole.flow = { kind: 'call', target: fragment.flow.target };
    return whole;
  }

  private at(start: number | undefined, depth = 0): Fragment | undefined {
    if (start === undefined || depth > MAX_NESTING) return undefined;
    if (!this.known.has(start)) this.known.set(start, this.read(start, depth));
    return this.known.get(start);
  }

  private read(start: number, depth: number): Fragment | undefined {
    const range = this.image.unwindTable?.preceding(start);
    if (range?.start !== start || range.end - start > MAX_BYTES) return undefined;
    const ops: Op[] = [];
    for (let address = start; address < range.end; ) {
      const { ops: own, flow, next } = this.spliced(this.decode(address), depth + 1);
      if (ops.push(...own) > MAX_OPS) return undefined;
      if (flow)
        return next === range.end && (flow.kind === 'return' || flow.kind === 'jump') ? { ops, flow } : undefined;
      address = next;
    }
    return undefined;
  }
}
