import { stripVTControlCharacters } from 'node:util';
import type { Host } from '../../../host/host.js';
import { isWhole } from '../../../spec/evidence.js';
import { accountsOf } from '../evaluate/outcome.js';
import type { CodeReading, ScriptSource } from '../model.js';
import { HOLE } from '../text.js';
import { parserLibraries } from './libraries.js';
import { Modules } from './modules.js';

/** A script this short is taken to do nothing but start the package that it loads. */
const MAX_STARTER_LENGTH = 1000;
/** Searching more text than this for help would delay the first TAB. */
const MAX_HELP_SOURCE_LENGTH = 1_000_000;

export function readNode(host: Host, script: ScriptSource): CodeReading {
  const modules = new Modules(host, parserLibraries());
  const { run } = modules;
  run.attempt(() => {
    modules.load(script);
    if (run.parses.length === 0) catchUp(modules, script);
  });
  const accounts = accountsOf(run, script.path);
  return {
    accounts,
    modules: accounts.some(isWhole) ? [] : [...helpSources(modules, script), ...printedHelp(modules, script)],
    handoff: run.parses.length > 0 ? undefined : run.handoff,
  };
}

/** The call that starts the program may be among those put off, as in `var result = load(123)` at a bundle's end. */
function catchUp({ putOff, run }: Modules, script: ScriptSource): void {
  const calls = putOff.filter(({ path }) => path === script.path);
  for (const { deferred } of calls.reverse().slice(0, 3)) if (run.parses.length === 0) deferred.force();
}

/** Help that is put together from pieces cannot be found in the source, but was seen on its way to the terminal. */
function printedHelp({ printed }: Modules, { path }: ScriptSource): ScriptSource[] {
  const texts = [...new Set(printed)].map((text) => stripVTControlCharacters(text).replaceAll(HOLE, '%s'));
  return [{ path, language: 'node', text: texts.map((text) => `print(${JSON.stringify(text)});`).join('\n') }];
}

/** The program's own files that may hold its usage text. A dependency's is about another command. */
function helpSources({ sources, resolver }: Modules, script: ScriptSource): ScriptSource[] {
  const packages = [...new Set(sources.map(({ path }) => resolver.packageOf(path)))];
  const own = packages.slice(0, script.text.length < MAX_STARTER_LENGTH && packages[0] === undefined ? 2 : 1);
  let room = MAX_HELP_SOURCE_LENGTH;
  return sources.filter(({ path, text }) => {
    if (path === script.path || text.length > room || !own.includes(resolver.packageOf(path))) return false;
    const mayHoldHelp = /\busage\b/i.test(text);
    if (mayHoldHelp) room -= text.length;
    return mayHoldHelp;
  });
}
