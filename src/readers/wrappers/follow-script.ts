import { basename, dirname } from 'node:path';
import type { Gap } from '../../gaps/gap.js';
import { collectingGaps } from '../../gaps/notice.js';
import { type Account, type Evidence, isAccount, isEmpty } from '../../spec/evidence.js';
import { sealed } from '../ask.js';
import { locateCommand, readText } from '../scripts/files.js';
import type { Handoff, ScriptSource } from '../scripts/model.js';
import { readSource, type Script } from '../scripts/read-script.js';
import { HOLE } from '../scripts/text.js';
import type { Target } from '../target.js';
import { type Destination, destinationOf } from './handoff.js';
import { openAsRun } from './interpreter.js';
import { isVersionWrapper, resolveVersionWrapper, throughVersionWrapper } from './managers/shell-scripts.js';
import { type NativeParts, nativePartsOf } from './npm-package.js';

export interface ScriptReading {
  evidence: Evidence[];
  /** The script and those of its own modules that may hold its usage text. None for a mere stand-in. */
  sources: ScriptSource[];
}

/** How scripts get at their options, in the languages that have no reader. */
const USES_ARGUMENTS = /\barg[sv]?\b|getopt/i;

const NOTHING: ScriptReading = { evidence: [], sources: [] };

/** Reads a script's code, and that of whatever it hands its arguments to. Undefined when the file is no script. */
export async function followScript(target: Target): Promise<ScriptReading | undefined> {
  const script = openAsRun(target);
  if (!script) return undefined;
  return isVersionWrapper(script.path, script.text) ? followVersionWrapper(target, script) : follow(target, script, []);
}

/** Reads whatever a line that ends in the user's arguments starts. */
export async function followHandoff(target: Target, handoff: Handoff): Promise<ScriptReading> {
  const destination = destinationOf(target, handoff);
  return destination ? followTo(target, destination, [target.realPath]) : NOTHING;
}

async function followVersionWrapper(target: Target, { path, text }: Script): Promise<ScriptReading> {
  const program = resolveVersionWrapper(target.host, path, text);
  if (!program) target.note(`no selected version has ${target.name}`);
  const evidence = program && (await target.readOther(program));
  if (evidence) return standingFor(`${program}, which the version manager starts`, { evidence, sources: [] });
  return withGap(path, {
    cause: 'parser-not-followed',
    text: 'the program that its version manager starts could not be found',
  });
}

/** `callers` are the scripts that led here by naming an interpreter and a file. */
async function follow(target: Target, script: Script, callers: string[]): Promise<ScriptReading> {
  const { accounts, modules, handoff } = await readSource(script, {
    host: target.host,
    focus: target.focus,
    invokedAs: callers.length > 0 ? script.path : `${dirname(target.path)}/${target.name}`,
    interpreterPath: () => locateInterpreter(target, script.interpreter),
  });
  const native = await followToNative(target, script, accounts);
  if (native) return native;
  if (script.language === 'other' && USES_ARGUMENTS.test(script.text)) {
    const text = `it is a script for ${basename(script.interpreter)}, whose code is not read`;
    return { ...withGap(script.path, { cause: 'unread-language', text }), sources: [script] };
  }
  const destination = handoff && destinationOf(target, handoff);
  const isCycle = destination?.kind === 'script' && callers.includes(destination.path);
  const more = destination && !isCycle ? await followTo(target, destination, [...callers, script.path]) : NOTHING;
  const evidence = [...accounts, ...more.evidence];
  if (evidence.length === 0) target.note(`no option parser was found in ${script.path}`);
  return { evidence, sources: [script, ...modules, ...more.sources] };
}

/** An npm package may do no more than start the program that it has installed for this machine. */
async function followToNative(target: Target, { path }: Script, own: Account[]): Promise<ScriptReading | undefined> {
  let parts: NativeParts = {};
  const findParts = (): Account[] => {
    parts = nativePartsOf(target.host, path, target.name);
    return [];
  };
  target.askInTurn([{ origin: path, askedFor: 'program', read: findParts }], own);
  const { program, addon } = parts;
  const file = program ?? addon;
  const evidence = file && (await target.readOther(file, program ? undefined : target.name));
  if (!evidence) return undefined;
  // Most addons parse no command line, and what looks like help in them is about something else.
  const parses = evidence.some((each) => isAccount(each) && each.basis === 'code' && !isEmpty(each));
  return program || parses ? standingFor(`${file}, of its package`, { evidence, sources: [] }) : undefined;
}

async function followTo(target: Target, destination: Destination, callers: string[]): Promise<ScriptReading> {
  if (destination.kind === 'unread') return withGap(target.realPath, destination.gap);
  if (destination.kind === 'program') {
    const { path, name } = destination;
    if (destination.words.includes('--')) return NOTHING;
    const evidence = await target.readOther(path, name);
    if (!evidence)
      return withGap(path, {
        cause: 'parser-not-followed',
        text: `it hands its arguments to ${path}, which could not be read`,
      });
    // A word that is not known, such as `$FLAGS`, is most often empty or holds options.
    const words = destination.words.map((word) => (word === HOLE ? '' : word));
    const origin = `${path}, which is given the arguments`;
    return { evidence: [{ role: 'wrapped', words, origin, evidence }], sources: [] };
  }
  const { interpreter } = destination;
  if (destination.kind === 'module') {
    const { readPython } = await import('../scripts/python/read-python.js');
    const { module } = destination;
    const [origin, python, gaps] = [`the module ${module}`, locateInterpreter(target, interpreter), [] as Gap[]];
    const { accounts, modules } = collectingGaps(gaps, () => readPython(target.host, destination, python, module));
    return standingFor(origin, { evidence: sealed(origin, accounts, gaps), sources: modules });
  }
  const { path, language } = destination;
  const text = readText(target.host, path) ?? '';
  return standingFor(path, await follow(target, { path, language, text, interpreter }, callers));
}

function withGap(origin: string, gap: Gap): ScriptReading {
  return { evidence: sealed(origin, [], [gap]), sources: [] };
}

function standingFor(origin: string, { evidence, sources }: ScriptReading): ScriptReading {
  return { evidence: evidence.length > 0 ? [{ role: 'stand-in', origin, evidence }] : [], sources };
}

function locateInterpreter({ host }: Target, interpreter: string): string | undefined {
  return throughVersionWrapper(host, locateCommand(host, interpreter));
}
