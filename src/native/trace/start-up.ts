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
  pthread_getattr_np pthread_setspecific pthread_attr_destroy access stat stat64 __xstat64 statx pipe2 pipe fcntl close posix_spawnattr_init posix_spawnattr_setsigdefault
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
    const library = new Map([...LIBRARY, ...systemOf(program.realPath), ['write', this.write]]);
    tracer.library = library;
    // The environment is the empty list that follows.
    const vector = memory.allocate(8 * (words.length + 2), true);
    for (const [index, word] of words.entries()) memory.setInteger(vector + 8 * index, 8, memory.addText(word));
    const given = [words.length, vector, vector + 8 * (words.length + 1)];
    // On macOS it asks where the C library keeps them.
    const kept = memory.allocate(8 * given.length);
    for (const [index, name] of ['_NSGetArgc', '_NSGetArgv', '_NSGetEnviron'].entries()) {
      memory.setInteger(kept + 8 * index, 8, given[index] as number);
      library.set(name, () => kept + 8 * index);
    }
    // With glibc, Rust's standard library takes the words in one of these, and not in `main`.
    for (const entry of program.image.initializers(MAX_INITIALIZERS)) tracer.trace(entry, undefined, given);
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
  // It is asked for the length first.
  const executablePath: Stub = (memory, target, room) => {
    const length = Buffer.byteLength(realPath) + 1;
    memory.setInteger(room, 4, length);
    if (target === 0) return -1;
    memory.copy(target, memory.addText(realPath), length);
    return 0;
  };
  return [
    ['readlink', readLink],
    ['_NSGetExecutablePath', executablePath],
    ['getcwd', workingDirectory],
    ['pthread_key_create', createKey],
    // Rust uses `posix_spawn` from glibc 2.24 on.
    ['gnu_get_libc_version', (memory) => memory.addText('2.36')],
    ['isatty', () => 0],
    ...SUCCEEDING.map((name): [string, Stub] => [name, () => 0]),
  ];
}
