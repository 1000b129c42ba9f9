import type { Budget } from '../../gaps/budget.js';
import type { Process } from '../program/process.js';
import { FlatMemory } from './flat-memory.js';
import { LIBRARY, type Stub } from './library.js';
import { type OnCall, type OnCompare, Tracer } from './tracer.js';

/** No program has more functions that run before `main` and matter to its command line. */
const MAX_INITIALIZERS = 4;
const ENDS = /^(?:_?exit|abort)$/;
/** Of what a program writes. A help text is shorter. */
const MAX_OUTPUT = 64 * 1024;
/** What start-up code asks of the system, and gets as it hopes. Every file exists. */
const SUCCEEDING = `poll sigaction signal sigaltstack sigemptyset sigaddset sigprocmask pthread_sigmask mprotect fork
  pthread_getattr_np pthread_setspecific pthread_attr_destroy access stat stat64 __xstat64 statx pipe2 close posix_spawnattr_init posix_spawnattr_setsigdefault
  posix_spawnattr_setflags posix_spawn_file_actions_init`.split(/\s+/);

export interface StartUpSettings {
  /** With the program's name first. */
  words: readonly string[];
  budget: Budget;
  onCall?: OnCall;
  onCompare?: OnCompare;
}

/** Evaluates a program from its start, as if it had been given some words, until it ends. Nothing is run. */
export class StartUp {
  readonly memory: FlatMemory;
  /** What it would write, to any file. */
  output = '';

  constructor(
    private readonly process: Process,
    private readonly main: number,
  ) {
    this.memory = new FlatMemory(process);
  }

  evaluate({ words, budget, onCall, onCompare }: StartUpSettings): void {
    const { memory, process } = this;
    const { program } = process;
    const watch: OnCall = (callee, ...rest) =>
      ENDS.test(callee.name ?? '') ? 'stop' : (onCall?.(callee, ...rest) ?? 'enter');
    const tracer = new Tracer(program, memory, watch, budget);
    tracer.addThreadVariables();
    tracer.library = new Map([...LIBRARY, ...systemOf(program.realPath), ['write', this.write]]);
    // The environment is the empty list that follows.
    const vector = memory.allocate(8 * (words.length + 2), true);
    for (const [index, word] of words.entries()) memory.setInteger(vector + 8 * index, 8, memory.addText(word));
    const given = [words.length, vector, vector + 8 * (words.length + 1)];
    // With glibc, Rust's standard library takes the words in one of these, and not in `main`.
    const { start, end } = program.image.initializers;
    for (let slot = start; slot < Math.min(end, start + 8 * MAX_INITIALIZERS); slot += 8)
      tracer.trace(memory.word(slot), undefined, given);
    tracer.onCompare = onCompare;
    tracer.trace(this.main, undefined, given);
  }

  private readonly write: Stub = (memory, _, start, length) => {
    if (this.output.length < MAX_OUTPUT) this.output += memory.bytes(start, length) ?? '';
    return length;
  };
}

function systemOf(realPath: string): [string, Stub][] {
  const readLink: Stub = (memory, link, target, room) => {
    const length = Buffer.byteLength(realPath);
    if (memory.text(link) !== '/proc/self/exe') return Number.NaN;
    memory.copy(target, memory.addText(realPath), Math.min(length, room));
    return Math.min(length, room);
  };
  const createKey: Stub = (memory, place) => {
    memory.setInteger(place, 4, 1);
    return 0;
  };
  const workingDirectory: Stub = (memory, target) => {
    memory.copy(target, memory.addText('/'), 2);
    return target;
  };
  return [
    ['readlink', readLink],
    ['getcwd', workingDirectory],
    ['pthread_key_create', createKey],
    // Rust uses `posix_spawn` from glibc 2.24 on.
    ['gnu_get_libc_version', (memory) => memory.addText('2.36')],
    ['isatty', () => 0],
    ...SUCCEEDING.map((name): [string, Stub] => [name, () => 0]),
  ];
}
