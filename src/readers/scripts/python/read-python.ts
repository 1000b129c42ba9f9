import { basename, dirname, join } from 'node:path';
import { collectingGaps, noteGap } from '../../../gaps/notice.js';
import type { Host } from '../../../host/host.js';
import type { Focus } from '../../../spec/focus.js';
import { accountsOf } from '../evaluate/outcome.js';
import { invoke, Thing } from '../evaluate/values.js';
import type { CodeReading, ScriptSource } from '../model.js';
import { once } from '../text.js';
import { argumentFilePrefixes } from './argparse.js';
import { addCheckedValues } from './checks.js';
import { Dispatch } from './dispatch.js';
import { libraries } from './libraries.js';
import type { PythonModule } from './module.js';
import { Modules } from './modules.js';
import { PythonClass } from './objects/classes.js';
import { unusedIn } from './reachable.js';
import { searchPathOf } from './search-path.js';
import { type Line, outline } from './syntax/logical-lines.js';
import { dropIdleParsers, noteUnseen } from './unseen.js';

const BUILDS_PARSER = /ArgumentParser\(|OptionParser\(|getopt\(|^[ \t]*(?:import|from) (?:click|typer)\b/m;
const HOLDS_USAGE = /\busage:|^[ \t]*(?:options|Options):/im;
const READS_ARGUMENTS = /argv|getopt|docopt/;
/** A script with no more code than this, and no parser, is taken to do nothing but start a module. */
const MAX_STARTER_LINES = 120;
/** A second try starts afresh, and the two together must not keep a first TAB waiting. */
const MAX_STEPS_BEFORE_SECOND_TRY = 50_000;
/** A fresh budget for `callParserBuilders`, since the first attempt may have used up all. */
const SEARCH_STEPS = 30_000;

/** Reads a script, or the module that `python -m` is given. */
export function readPython(
  host: Host,
  program: ScriptSource | { module: string },
  interpreter: string | undefined,
  invokedAs: string,
  focus?: Focus,
): CodeReading {
  const searchPath = once(() => searchPathOf(host, interpreter));
  const follow = (isThorough: boolean): Modules => {
    const modules = new Modules(host, invokedAs, libraries, searchPath, focus, isThorough);
    const start = 'module' in program ? () => modules.runModule(program.module) : starterOf(program, modules);
    const dispatch = new Dispatch(modules, start);
    collectingGaps(modules.gaps, () => {
      modules.run.attempt(start);
      dispatch.addSubcommands();
    });
    return modules;
  };
  const first = follow(false);
  const second = deservesSecondTry(first) ? follow(true) : first;
  const fuller = yieldOf(second) > yieldOf(first) ? second : first;
  const { run, loaded, gaps } = fuller;
  for (const gap of gaps) noteGap(gap);
  const unused = unusedIn(loaded.values());
  if (run.parses.length + run.built.length === 0) {
    run.attempt(() => {
      for (const module of loaded.values()) if (run.built.length === 0) callParserBuilders(module);
    }, SEARCH_STEPS);
    // Nothing shows that the program goes this way, so it may have other options.
    for (const { draft } of run.parses) draft.whole = false;
  }
  dropIdleParsers(fuller);
  addCheckedValues(fuller);
  const path = 'path' in program ? program.path : program.module;
  const accounts = accountsOf(run, path);
  if (accounts[0] && argumentFilePrefixes.has(run)) accounts[0].argumentFilePrefixes = argumentFilePrefixes.get(run);
  const isDescribed = accounts.some(({ options }) => options.some(({ description }) => description));
  const sources = [...loaded.values()]
    .filter(
      (module) =>
        module.path !== path && !isDescribed && HOLDS_USAGE.test(module.text) && READS_ARGUMENTS.test(module.text),
    )
    .map(({ path, text }): ScriptSource => ({ path, text, language: 'python' }));
  const handoff = run.parses.some(({ final }) => final) ? undefined : run.handoff;
  noteUnseen({ accounts, handoff }, fuller, unused);
  return { accounts, modules: sources, handoff };
}

/** Whether a package's command has lost the way to its parser, or to a part of that, at little cost. */
function deservesSecondTry({ run, loaded, starter }: Modules): boolean {
  if (run.spent > MAX_STEPS_BEFORE_SECOND_TRY || run.handoff || (starter === undefined && loaded.size === 1))
    return false;
  return run.parses.length === 0 ? loaded.size > 1 : run.parses.some(({ draft }) => !draft.whole);
}

function yieldOf({ run }: Modules): number {
  return run.parses.reduce((most, { draft }) => Math.max(most, draft.size), 0);
}

/** What evaluates a script from its first line. One that lies in a package is run as a module of that. */
function starterOf({ path, text }: ScriptSource, modules: Modules): () => void {
  const names = [basename(path, '.py')];
  let home = dirname(path);
  modules.ownDirectories.push(home);
  const isPackage = () =>
    (names.length === 1 && names[0] === '__main__') || modules.host.kind(join(home, '__init__.py')) === 'file';
  for (; path.endsWith('.py') && home !== '/' && isPackage(); home = dirname(home)) names.unshift(basename(home));
  if (names.length > 1) modules.ownDirectories.unshift(home);
  const lines = text.match(/^[ \t]*[^#\s]/gm)?.length ?? 0;
  if (lines <= MAX_STARTER_LINES && !BUILDS_PARSER.test(text)) modules.starter = path;
  return () => modules.runFile(path, text, names.length > 1 ? names.join('.') : undefined);
}

/** For a program whose way to its parser was lost: calls each function and method that makes one. */
function callParserBuilders({ text, scope }: PythonModule): void {
  if (!BUILDS_PARSER.test(text)) return;
  const builds = ({ text, body }: Line): boolean => BUILDS_PARSER.test(text) || (body?.some(builds) ?? false);
  const builders = (lines: Line[]) =>
    lines.flatMap((line) => {
      const name = /^(?:async\s+)?(?:def|class)\s+(\w+)/.exec(line.text)?.[1];
      return name && builds(line) ? [{ name, body: line.body ?? [] }] : [];
    });
  for (const { name, body } of builders(outline(text))) {
    const value = scope.lookup(name);
    const result = invoke(value);
    if (!(value instanceof PythonClass && result instanceof Thing)) continue;
    for (const method of builders(body)) if (method.name !== '__init__') invoke(result.get(method.name));
  }
}
