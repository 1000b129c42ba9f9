import { Deferred, type Value } from '../evaluate/values.js';
import type { PythonModule } from './module.js';
import { type Line, outline } from './syntax/logical-lines.js';

/** The definitions and other variables that the evaluation has not needed so far. */
export function unusedIn(modules: Iterable<PythonModule>): Set<Value> {
  const variables = [...modules].flatMap(({ scope }) => [...scope.variables.values()]);
  return new Set(variables.filter((each) => each instanceof Deferred && each.peek() === undefined));
}

/**
 * The lines of these modules, without the functions and classes that the program cannot get to: several commands often
 * share a module. A definition counts if it was used, is decorated, or is named by a line that counts.
 */
export function reachableLines(modules: PythonModule[], unused: Set<Value>): Line[] {
  const reached: Line[] = [];
  const waiting = new Map<string, Line[]>();
  for (const { text, scope } of modules) {
    const lines = outline(text);
    for (const [at, line] of lines.entries()) {
      const name = /^(?:async\s+)?(?:def|class)\s+(\w+)/.exec(line.text)?.[1] ?? '';
      if (!unused.has(scope.variables.get(name)) || lines[at - 1]?.text.startsWith('@')) reached.push(line);
      else waiting.set(name, [...(waiting.get(name) ?? []), line]);
    }
  }
  for (const { text, body = [] } of reached) {
    for (const line of body) reached.push(line);
    // An import names a definition without using it, unless it gives it another name.
    const isImport = /^(?:from|import)\b/.test(text);
    for (const word of text.match(isImport ? /\w+(?=\s+as\b)/g : /\w+/g) ?? []) {
      reached.push(...(waiting.get(word) ?? []));
      waiting.delete(word);
    }
  }
  return reached;
}
