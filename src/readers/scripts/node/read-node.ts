import { dirname, join } from 'node:path';
import type { Host } from '../../../host/host.js';
import { isWhole } from '../../../spec/evidence.js';
import { accountsOf } from '../evaluate/outcome.js';
import { readText } from '../files.js';
import type { CodeReading, ScriptSource } from '../model.js';
import { NAMES_PARSER, parserLibraries } from './libraries.js';
import { Modules } from './modules.js';
import { STANDARD } from './standard.js';

/** How much source is parsed for a program that is known to use a parser library, and for any other. */
const ROOM = { promising: 700_000, other: 100_000 };

export function readNode(host: Host, script: ScriptSource): CodeReading {
  const isPromising = NAMES_PARSER.test(script.text) || NAMES_PARSER.test(manifestOf(host, script.path));
  const library = { ...STANDARD, ...parserLibraries() };
  const modules = new Modules(host, library, isPromising ? ROOM.promising : ROOM.other);
  const { run } = modules;
  run.attempt(() => modules.load(script));
  const accounts = accountsOf(run, script.path);
  const isKnown = accounts.some(isWhole);
  const sources = modules.sources.filter(
    ({ path, text }) => path !== script.path && !isKnown && /\busage\b/i.test(text),
  );
  return { accounts, modules: sources, handoff: run.parses.length > 0 ? undefined : run.handoff };
}

/** The package.json that names the script's package. */
function manifestOf(host: Host, path: string): string {
  for (let directory = dirname(path); directory !== dirname(directory); directory = dirname(directory)) {
    const text = readText(host, join(directory, 'package.json'));
    if (text?.includes('"name"')) return text;
  }
  return '';
}
