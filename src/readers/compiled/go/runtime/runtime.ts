import type { Reference } from '../../../../native/arch/reference-list.js';
import type { GoFunction } from '../function-table.js';
import type { Types } from '../go-type.js';
import { mentionsOf } from '../reach.js';
import type { Model } from '../trace/guide.js';
import { MAX_BLOCK_BYTES } from '../trace/traced-memory.js';
import type { Tracer } from '../trace/tracer.js';
import type { Word } from '../trace/word.js';
import { interfaceModels } from './interfaces.js';
import { Maps } from './maps.js';
import { textModels } from './texts.js';

const MIN_CAPACITY = 4;
const DESCRIPTOR = { pointerToThis: 44, element: 48 };

/** Stands in for the parts of Go's runtime and library that depend on the scheduler, the collector or the kernel. */
export class Runtime {
  readonly maps: Maps;
  private readonly models: Readonly<Record<string, Model>>;

  constructor(
    private readonly tracer: Tracer,
    private readonly types: Types,
  ) {
    const { memory } = tracer;
    const allocateArray: Model = ([type, count]) => [memory.allocate(this.sizeOf(type, count))];
    const clear: Model = ([target, length]) => done(memory.fill(target, 0, length));
    this.maps = new Maps(memory, types);
    this.models = {
      ...interfaceModels(memory, types),
      ...textModels(tracer, types),
      'runtime.mallocgc': ([size]) => [memory.allocate(size)],
      'runtime.newarray': allocateArray,
      // A loop that fills more than a block has room for would write over the blocks after it.
      'runtime.makeslice': ([type, length, capacity]) =>
        Number(this.sizeOf(type, length)) > MAX_BLOCK_BYTES ? [] : [memory.allocate(this.sizeOf(type, capacity))],
      'runtime.growslice': (args) => this.grow(args),
      // Since Go 1.26 a short slice can start out on the stack.
      'runtime.moveSlice': ([type, array, length, capacity]) =>
        this.move(this.sizeOf(type, 1), array, length, capacity),
      'runtime.moveSliceNoScan': ([size, array, length, capacity]) => this.move(size, array, length, capacity),
      'runtime.moveSliceNoCap': ([type, array, length]) => this.move(this.sizeOf(type, 1), array, length, length),
      'runtime.moveSliceNoCapNoScan': ([size, array, length]) => this.move(size, array, length, length),
      // The real ones test the value, which may not be known.
      'runtime.convTstring': (args) => this.box(args.slice(0, 2)),
      'runtime.convTslice': (args) => this.box(args.slice(0, 3)),
      'runtime.convT64': (args) => this.box(args.slice(0, 1)),
      'runtime.memmove': ([target, source, length]) => done(memory.copy(target, source, length)),
      'runtime.memclrNoHeapPointers': clear,
      'runtime.memclrHasPointers': clear,
      'reflect.(*rtype).ptrTo': ([type], callee) => this.pointerTo(type, callee),
      // A goroutine runs as soon as it is started.
      'runtime.newproc': ([closure]) => done(tracer.callValue(closure)),
      'sync.(*Once).doSlow': ([once, closure]) => {
        if (typeof once === 'number') memory.store(once, 4, 1);
        return done(tracer.callValue(closure));
      },
      // The program is read as if no variable were set.
      'os.Getenv': () => [0, 0],
      'os.LookupEnv': () => [0, 0, 0],
      'syscall.Getenv': () => [0, 0, 0],
    };
  }

  modelOf({ name }: GoFunction): Model | undefined {
    // Since Go 1.26 these come in variants, which take the same arguments first.
    const general = name.replace(/^(runtime\.(?:mallocgc|growslice))\w+$/, '$1');
    return Object.hasOwn(this.models, general) ? this.models[general] : this.maps.model(name);
  }

  private sizeOf(type: Word, count: Word): Word {
    return typeof type === 'number' && typeof count === 'number' ? this.types.at(type).size * count : undefined;
  }

  /** Where the program has no descriptor for a pointer to a type, reflection copies another pointer's, as we do. */
  private pointerTo(type: Word, maker: GoFunction): Word[] | 'trace' {
    const { memory, code } = this.tracer;
    if (typeof type !== 'number' || memory.load(type + DESCRIPTOR.pointerToThis, 4) !== 0) return 'trace';
    const isPattern = ({ target: at }: Reference): boolean => this.types.at(at).name === '*unsafe.Pointer';
    const pattern = mentionsOf(code.module, maker).find(isPattern)?.target;
    const made = memory.allocate(DESCRIPTOR.element + 8);
    memory.copy(made, pattern, DESCRIPTOR.pointerToThis);
    memory.setWords(made && made + DESCRIPTOR.element, [type]);
    return [made];
  }

  private box(words: readonly Word[]): Word[] {
    const { memory } = this.tracer;
    const box = memory.allocate(8 * words.length);
    memory.setWords(box, words);
    return [box];
  }

  private move(size: Word, array: Word, length: Word, capacity: Word): Word[] {
    if (typeof size !== 'number' || typeof capacity !== 'number') return [];
    const moved = this.tracer.memory.allocate(size * capacity);
    this.tracer.memory.copy(moved, array, size * capacity);
    return [moved, length, capacity];
  }

  /** Until Go 1.19 it takes the type first and returns the old length. Since, it takes it last and returns the new. */
  private grow(args: readonly Word[]): Word[] {
    const { memory, code } = this.tracer;
    const { isBeforeGo120 } = code.table;
    const [type, array, needed] = isBeforeGo120 ? [args[0], args[1], args[4]] : [args[4], args[0], args[1]];
    if (typeof needed !== 'number') return [];
    const added = args[3];
    const kept = isBeforeGo120 ? args[2] : typeof added === 'number' ? needed - added : undefined;
    const capacity = Math.max(2 * needed, MIN_CAPACITY);
    const grown = memory.allocate(this.sizeOf(type, capacity));
    memory.copy(grown, array, this.sizeOf(type, kept));
    return [grown, isBeforeGo120 ? kept : needed, capacity];
  }
}

/** For a function with no results. */
function done(_: unknown): Word[] {
  return [];
}
