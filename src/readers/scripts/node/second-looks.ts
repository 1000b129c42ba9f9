/** Ways to the parser that the evaluation has passed by. They are taken if it ends without one. */
import { BoundMethod } from '../evaluate/closure.js';
import { invoke } from '../evaluate/values.js';
import { startFromDeclarations } from './declarations.js';
import type { Modules } from './modules.js';
import { ScriptFunction } from './runtime/calls.js';

/** A bundle starts its program with one of its last calls. */
const LAST_CALLS = 3;
/** A program hands on a few functions at its start. Those that follow are about its real work. */
const MAX_CALLBACKS = 20;
/** In a function's text: a sign that it may start the program, or parse its arguments. */
const MAY_START =
  /argv|\b(?:require|import)\(|\b(?:main|run|cli|start|parse|exec|boot|init|launch)\w*\(|\.(?:options?|command)\(/;

export function lookAgain(modules: Modules): void {
  catchUp(modules);
  if (!hasFound(modules)) callBack(modules);
  const { built, compared, hasGivenUp } = modules.run;
  // A program that has looked at its arguments by hand, and was followed to its end, has no other parser.
  if (!hasFound(modules) && built.length === 0 && (hasGivenUp || compared.size === 0)) startFromDeclarations(modules);
}

function hasFound({ run }: Modules): boolean {
  return run.parses.length > 0 || run.compared.branches.size > 0 || run.handoff !== undefined;
}

/** The call that starts the program may be among those put off, as in `var result = load(123)` at a bundle's end. */
function catchUp(modules: Modules): void {
  const { putOff, run } = modules;
  for (let calls = 0; calls < LAST_CALLS && run.parses.length === 0; ) {
    const call = putOff.pop();
    if (!call) return;
    if (!modules.isOwn(call.path)) continue;
    call.deferred.force();
    calls++;
  }
}

/** The program may go on in a timer, in a function that it gave to unknown code, or where a promise fails. */
function callBack(modules: Modules): void {
  let calls = 0;
  for (const callback of modules.callbacks) {
    const closure = callback instanceof BoundMethod ? callback.closure : callback;
    if (!(closure instanceof ScriptFunction) || !modules.isOwn(closure.scope.path)) continue;
    if (!MAY_START.test(closure.definition.text)) continue;
    invoke(callback, undefined, undefined, undefined);
    if (hasFound(modules) || ++calls === MAX_CALLBACKS) return;
  }
}
