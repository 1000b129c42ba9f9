import { basename } from 'node:path';
import { architectureOf } from '../../native/arch/architectures.js';
import type { Call } from '../../native/flow/call.js';
import { Engine } from '../../native/flow/engine.js';
import { findMain } from '../../native/flow/main-function.js';
import { ProgramName } from '../../native/flow/program-name.js';
import type { Process } from '../../native/program/process.js';
import type { Binary } from '../compiled/binary.js';
import { CommandLine } from '../compiled/command-line.js';
import { findLandmarks, mayBeRust } from '../compiled/rust/landmarks.js';
import type { Handoff } from '../scripts/model.js';
import type { Target } from '../target.js';

const EXECUTES = ['execv', 'execve', 'execvp', 'execvpe'];
/** Nix's wrappers take 16 KiB, or 70 where segments are padded to 64 KiB pages. */
const MAX_WRAPPER_BYTES = 160 * 1024;
/** Rust's standard library takes 250 to 400 KiB of code, and a wrapper adds little. */
const MAX_RUST_CODE_BYTES = 512 * 1024;
/** A wrapper sets variables and copies strings. A program that needs more of the C library does work of its own. */
const MAX_IMPORTS = 24;
const PARSES = /getopt|argp_|popt|cmp$/;
const MAX_STEPS = 20_000;
const MAX_FIXED_WORDS = 64;

/** For a compiled program that only starts another with its arguments, as Nix's `makeBinaryWrapper` makes: that line. */
export async function handoffOfCompiled(target: Target, binary: Binary): Promise<Handoff | undefined> {
  const { image } = binary;
  const codeBytes = image.codeRanges().reduce((sum, { start, end }) => sum + end - start, 0);
  const imports =
    codeBytes <= MAX_RUST_CODE_BYTES && architectureOf(image) ? [...image.relocations.imports.keys()] : [];
  if (!imports.some((name) => EXECUTES.includes(name))) return undefined;
  const isSmall = target.file.size <= MAX_WRAPPER_BYTES && imports.length <= MAX_IMPORTS;
  const isBare = isSmall && !imports.some((name) => PARSES.test(name));
  if (!isBare && !(mayBeRust(image) && findLandmarks(image).size === 0)) return undefined;

  const process = await binary.openProcess(target);
  const main = findMain(process);
  if (main === undefined) return undefined;
  const constant = isBare ? constantHandoff(target, process, main) : undefined;
  if (constant) return constant;
  const { handoffByTrace } = await import('./traced-wrapper.js');
  return handoffByTrace(process, main, target.name);
}

/** The line that all paths agree on, if the file that it starts is a constant. */
function constantHandoff(target: Target, process: Process, main: number): Handoff | undefined {
  const commandLine = new CommandLine(new ProgramName(target.name));
  const engine = new Engine(process, {
    maxSteps: MAX_STEPS,
    watches: ({ callee }) => EXECUTES.includes(callee?.name ?? ''),
    presumes: (condition, comparison) => commandLine.presumes(condition, comparison),
  });
  const handoffs = engine.evaluate(main, commandLine.start(engine)).calls.map((call) => lineOf(call, commandLine));
  return new Set(handoffs.map((each) => JSON.stringify(each))).size === 1 ? handoffs[0] : undefined;
}

/** The vector is the program's own, or a new one in which fixed words come before the user's. */
function lineOf(call: Call, commandLine: CommandLine): Handoff | undefined {
  const [file, vector] = [call.argument(0), call.argument(1)];
  const program = file.isConstant ? file.text : undefined;
  const relation = commandLine.relationTo(vector.value);
  if (!program || relation === 'shifted') return undefined;
  const name = basename(vector.field(0).text ?? program);
  const words = [program];
  if (relation === 'own') return { words, name };
  const { pointerBytes } = call.frame.module.architecture;
  for (let at = 1; at < MAX_FIXED_WORDS; at++) {
    const word = vector.field(at * pointerBytes);
    if (word.isNull) return undefined;
    if (!word.isConstant || word.text === undefined) return { words, name };
    words.push(word.text);
  }
  return undefined;
}
