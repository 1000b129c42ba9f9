import { join } from 'node:path';
import { Budget } from '../../src/gaps/budget.js';
import { Engine } from '../../src/native/flow/engine.js';
import { FlatMemory } from '../../src/native/trace/flat-memory.js';
import { Tracer } from '../../src/native/trace/tracer.js';
import { compile } from '../support/compile.js';
import { openProgram } from '../support/process.js';
import { scratch } from '../support/scratch.js';

export const UNKNOWN = 'unknown';
export const C_BUILDS = {
  'x86-64 -O0': ['gcc', '-O0'],
  'x86-64 -O2': ['gcc', '-O2'],
  'x86-64 clang -O2': ['clang', '-O2'],
  'AArch64 -O0': ['aarch64-linux-gnu-gcc', '-O0'],
  'AArch64 -O2': ['aarch64-linux-gnu-gcc', '-O2'],
};

/** `hide` keeps a value from the compiler, which would else work a snippet out by itself. It makes no instruction. */
const C_PRELUDE = `#define _GNU_SOURCE
#include <ctype.h>
#include <libintl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#define hide(value) ({ __auto_type hidden = (value); __asm__ volatile("" : "+r"(hidden)); hidden; })
#define keep(pointer) __asm__ volatile("" : : "r"(pointer) : "memory")
#define function __attribute__((noinline, weak))
int main(void) { return 0; }
`;

/** Builds all the snippets into one program, which is never run. `entryOf` finds one by its text. */
async function built(file, source, snippets, [compiler, ...flags]) {
  const path = compile(join(scratch({ [file]: source }), file), { compiler, flags: [...flags, '-rdynamic', '-w'] });
  const program = await openProgram(path);
  const nameOf = (callee) => callee && (callee.name ?? program.image.functionSymbols.nameAt(callee.address));
  return { ...program, nameOf, entryOf: (snippet) => program.addressOf(`snippet${snippets.indexOf(snippet)}`) };
}

/** Each snippet is the body of a function, in which neither engine knows the parameter `any`. */
export function compiledC(build, declarations, snippets) {
  const functions = snippets.map((body, index) => `long snippet${index}(void *a, void *b, long any) { ${body} }`);
  const source = [C_PRELUDE, declarations, ...functions].join('\n');
  return built('snippets.c', source, snippets, [...build, '-fno-builtin', '-U_FORTIFY_SOURCE']);
}

/** Each snippet is instructions with `;` between them. `enter` and `leave` go around each. */
export function assembled({ compiler, header, enter, leave }, snippets) {
  const define = (name, body) =>
    `.text; .globl ${name}; .type ${name}, %function; ${name}: .cfi_startproc\n${body}\n.cfi_endproc; .size ${name}, .-${name}`;
  const functions = snippets.map((body, index) => define(`snippet${index}`, `${enter}; ${body}; ${leave}`));
  const source = [header, define('main', 'ret'), ...functions, '.section .note.GNU-stack, "", %progbits\n'].join('\n');
  return built('snippets.s', source, snippets, [compiler]);
}

/** What the engine that joins paths makes of a snippet. `result` is undefined if it was not followed to its end. */
export function evaluate(program, snippet, guide = {}) {
  const engine = new Engine(program.process, guide);
  const { calls, exit } = engine.evaluate(program.entryOf(snippet), engine.start());
  return { engine, calls, exit, result: exit?.registers[engine.convention.result] };
}

/** What the engine that follows one path makes of a snippet. */
export function trace(program, snippet, { onCall = () => 'enter', steps = 5_000_000, course = undefined } = {}) {
  const memory = new FlatMemory(program.process);
  const tracer = new Tracer(program.module, memory, onCall, new Budget(steps, { doing: 'tracing a snippet' }));
  const givenUp = [];
  tracer.onGiveUp = (callee) => givenUp.push(program.nameOf(callee));
  const result = tracer.trace(program.entryOf(snippet), course);
  return { memory, tracer, givenUp, result: Number.isNaN(result) ? UNKNOWN : result };
}
