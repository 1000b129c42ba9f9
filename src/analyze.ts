import { realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { askInTurn } from './ask-in-turn.js';
import { thoroughly } from './gaps/effort.js';
import { describeError, InputError } from './host/errors.js';
import { Host } from './host/host.js';
import type { Input } from './host/inputs.js';
import { LIMITS } from './host/limits.js';
import { absolutePath, type Environment } from './host/lookups.js';
import { type ProgramReading, readProgram } from './read-program.js';
import { Binary } from './readers/compiled/binary.js';
import type { Target } from './readers/target.js';
import { wasCutShort } from './reconcile/gaps.js';
import { accountsIn, reconcile } from './reconcile/reconcile.js';
import { isEmpty } from './spec/evidence.js';
import { type Finding, toFinding } from './spec/finding.js';
import { Focus, type Interest } from './spec/focus.js';
import type { CommandSpec } from './spec/model.js';
import { warningOf } from './spec/warning.js';

export interface AnalyzeOptions {
  /** Whose PATH, working directory and variables to use. The default is this process's. */
  environment?: Environment;
  /** Where to look for libraries, modules, manual pages and the targets of absolute links. */
  root?: string;
  /** False reads no manual pages. */
  man?: boolean;
  /** Stop at the first table that is handed to a parser. */
  firstTableOnly?: boolean;
  /** Lets the readers leave out the subcommands that one command line has no use for. */
  interest?: Interest;
  /** The next call is for the same file, by this name or another. What was read of it stays in memory until then. */
  isReadAgain?: boolean;
  /** Nobody is waiting, so the readers get large budgets. */
  thorough?: boolean;
  /** Is told each of `inputs` before the reading goes on, for a caller that may have to end it midway. */
  onInput?(input: Input): void;
}

export interface Analysis {
  spec: CommandSpec;
  /** What each reader found, before merging. */
  findings: Finding[];
  /** Why readers found nothing, for people. */
  notes: string[];
  /** Set if the file could not be analyzed: one line that names the cause. */
  error?: string;
  /** Set if the program's code could not be read, so that the options come from its text alone, or not all of it. */
  warning?: string;
  /** Set if a file could not be read for a cause that may pass, such as an I/O error. Do not keep such a result. */
  fault?: string;
  /** Set if subcommands or values were left out for the sake of `interest`. Such a result is good for that line alone. */
  isExcerpt?: true;
  /** Set if a budget ran out that is larger in a `thorough` reading. */
  isQuick?: true;
  /** All that the result was derived from. `areCurrent` tells whether it still holds. */
  inputs: Input[];
}

interface Run {
  host: Host;
  options: AnalyzeOptions;
  focus: Focus;
  notes: string[];
  /** The first compiled file that was opened. */
  binary?: Binary;
}

/** What the last analysis has left for the next. */
let kept: Binary | undefined;

/** Reads a program's options out of its file, without running it. A bad file gives `error`; it does not throw. */
export function analyze(path: string, options: AnalyzeOptions = {}): Promise<Analysis> {
  return options.thorough ? thoroughly(() => analyzeOnce(path, options)) : analyzeOnce(path, options);
}

async function analyzeOnce(path: string, options: AnalyzeOptions): Promise<Analysis> {
  const environment = options.environment ?? { cwd: process.cwd(), variables: process.env };
  const host = new Host(environment, options.root === undefined ? '/' : realpathSync(options.root));
  host.onInput = options.onInput;
  const notes: string[] = [];
  const focus = new Focus(basename(path), options.interest);
  const run: Run = { host, options, focus, notes };
  try {
    const absolute = absolutePath(path, environment.cwd);
    const { evidence, warning } = await read(run, absolute, basename(path), []);
    const spec = reconcile(evidence);
    // With nothing to show, a reading that was cut short has failed.
    const hasFailed =
      isEmpty(spec) &&
      (warning !== undefined || spec.gaps?.some(({ cause, lacks }) => cause === 'cut-short' && lacks !== 'details'));
    const problem = { [hasFailed ? 'error' : 'warning']: warning ?? warningOf(spec) };
    const extent = {
      ...(focus.hasLeftOut && { isExcerpt: true as const }),
      ...(!options.thorough && wasCutShort(evidence) && { isQuick: true as const }),
    };
    return {
      spec,
      findings: accountsIn(evidence).map(toFinding),
      notes,
      ...problem,
      ...extent,
      ...dependenciesOf(host),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { spec: reconcile([]), findings: [], notes, error: describeError(error), ...dependenciesOf(host) };
  } finally {
    kept = (options.isReadAgain || focus.hasLeftOut) && host.fault === undefined ? run.binary : undefined;
    host.close();
  }
}

/** Loads the readers of Go and Rust ahead of time, which otherwise load when a program first needs them. */
export async function loadLargeReaders(): Promise<void> {
  await Promise.all([import('./readers/compiled/go/read-go.js'), import('./readers/compiled/rust/read-rust.js')]);
}

function dependenciesOf({ inputs, fault }: Host): Pick<Analysis, 'inputs' | 'fault'> {
  return fault === undefined ? { inputs } : { inputs, fault };
}

async function read(run: Run, path: string, name: string, wrappers: string[]): Promise<ProgramReading> {
  const { host, options, focus, notes } = run;
  const file = host.open(path);
  const realPath = host.realPath(path);
  const identity = `${name} ${realPath}`;
  if (wrappers.includes(identity)) throw new InputError('wrappers form a cycle');
  if (wrappers.length > LIMITS.nesting) throw new InputError(`wrappers nest beyond the limit of ${LIMITS.nesting}`);
  const target: Target = {
    name,
    path,
    realPath,
    file,
    host,
    focus,
    note: (reason) => notes.push(reason),
    askInTurn,
    async readOther(otherPath, otherName = basename(otherPath)) {
      try {
        return (await read(run, otherPath, otherName, [...wrappers, identity])).evidence;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        notes.push(`${otherPath}: ${error.message}`);
        return undefined;
      }
    },
  };
  const { man = true, firstTableOnly = false } = options;
  return readProgram(target, { man, firstTableOnly, openBinary: (each) => openBinary(run, each) });
}

function openBinary(run: Run, target: Target): Binary {
  const binary = kept?.adopts(target) ? kept : new Binary(target);
  kept = undefined;
  run.binary ??= binary;
  return binary;
}
