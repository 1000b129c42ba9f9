import { InputError } from './host/errors.js';
import { isElf } from './native/image/elf/header.js';
import { ElfImage } from './native/image/elf/image.js';
import { readCode } from './readers/compiled/read-code.js';
import type { Target } from './readers/target.js';
import { readBinaryHelp } from './readers/text/help/binary-help.js';
import { readScriptHelp } from './readers/text/help/script-help.js';
import { readManual } from './readers/text/manual/read-manual.js';
import { isLauncherLink } from './readers/wrappers/proxy-links.js';
import { readScript } from './readers/wrappers/read-script.js';
import { readSubcommandPrograms } from './readers/wrappers/subcommand-programs.js';
import { spellAsDocumented } from './reconcile/dashes.js';
import { revealDocumented } from './reconcile/reveal.js';
import { hideUndocumented } from './reconcile/undocumented.js';
import type { Finding } from './spec/model.js';

export interface ReadOptions {
  man: boolean;
  firstTableOnly: boolean;
}

export interface ProgramReading {
  findings: Finding[];
  /** Why the program's code could not be read, although its text could. */
  warning?: string;
}

/** Picks the readers that suit the file, and asks them in order of rank. Each is told what is known so far. */
export async function readProgram(target: Target, options: ReadOptions): Promise<ProgramReading> {
  if (target.file.size === 0) throw new InputError('empty file');
  const reading = isElf(target.file) ? await readBinary(target, options) : await readText(target, options);
  if (options.man) reading.findings.push(...readManual(target, reading.findings));
  spellAsDocumented(reading.findings);
  hideUndocumented(reading.findings);
  revealDocumented(reading.findings);
  reading.findings.push(...(await readSubcommandPrograms(target, reading.findings)));
  return reading;
}

async function readBinary(target: Target, options: ReadOptions): Promise<ProgramReading> {
  const image = new ElfImage(target.file);
  const reading: ProgramReading = { findings: [] };
  if (isLauncherLink(target)) return reading;
  let library: ElfImage | undefined;
  try {
    const code = await readCode(target, image);
    reading.findings = limited(code.findings, options);
    library = code.parsingLibrary;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    reading.warning = error.message;
  }
  const help = readBinaryHelp(target, image, reading.findings);
  reading.findings.push(...(help.length === 0 && library ? readBinaryHelp(target, library, reading.findings) : help));
  return reading;
}

async function readText(target: Target, options: ReadOptions): Promise<ProgramReading> {
  const script = await readScript(target);
  if (!script) throw new InputError('neither an ELF program nor a script');
  const findings = limited(script.findings, options);
  return { findings: [...findings, ...readScriptHelp(target, script.sources, findings)] };
}

function limited(findings: Finding[], { firstTableOnly }: ReadOptions): Finding[] {
  const first = firstTableOnly ? findings.find(({ options }) => options.length > 0) : undefined;
  return first ? [{ ...first, rank: 'table' }] : findings;
}
