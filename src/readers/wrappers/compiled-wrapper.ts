import { basename } from 'node:path';
import { architectureOf } from '../../native/arch/architectures.js';
import type { Call } from '../../native/flow/call.js';
import { Engine } from '../../native/flow/engine.js';
import { findMain } from '../../native/flow/main-function.js';
import { ProgramName } from '../../native/flow/program-name.js';
import type { Binary } from '../compiled/binary.js';
import { CommandLine } from '../compiled/command-line.js';
import type { Handoff } from '../scripts/model.js';
import type { Target } from '../target.js';

const EXECUTES = ['execv', 'execve', 'execvp', 'execvpe'];
/** Nix's wrappers take 16 KiB, or 70 where segments are padded to 64 KiB pages. */
const MAX_WRAPPER_BYTES = 160 * 1024;
/** A wrapper sets variables and copies strings. A program that needs more of the C library does work of its own. */
const MAX_IMPORTS = 24;
const PARSES = /getopt|argp_|popt|cmp$/;
const MAX_STEPS = 20_000;
const MAX_FIXED_WORDS = 64;

/** For a compiled program that only starts another with its arguments, as Nix's `makeBinaryWrapper` makes: that line. */
export async function handoffOfCompiled(target: Target, binary: Binary): Promise<Handoff | undefined> {
  const { image } = binary;
  if (target.file.size > MAX_WRAPPER_BYTES) return undefined;
  const architecture = architectureOf(image);
  const imports = architecture ? [...image.relocations.imports.keys()] : [];
  const isBare = imports.length <= MAX_IMPORTS && !imports.some((name) => PARSES.test(name));
  if (!architecture || !isBare || !imports.some((name) => EXECUTES.includes(name))) return undefined;

  const process = await binary.openProcess(target);
  const main = findMain(process);
  if (main === undefined) return undefined;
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
