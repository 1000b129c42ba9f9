import { InputError } from './host/errors.js';
import { isImage } from './native/image/open-image.js';
import type { Binary } from './readers/compiled/binary.js';
import { readSpelledValues } from './readers/compiled/values/spelled-values.js';
import type { Target } from './readers/target.js';
import { readBinaryHelp } from './readers/text/help/binary-help.js';
import { readScriptHelp } from './readers/text/help/script-help.js';
import { readManual } from './readers/text/manual/read-manual.js';
import { handoffOfCompiled } from './readers/wrappers/compiled-wrapper.js';
import { followHandoff, followScript, type ScriptReading } from './readers/wrappers/follow-script.js';
import { followProxyLink } from './readers/wrappers/proxy-links.js';
import { readSubcommandPrograms } from './readers/wrappers/subcommand-programs.js';
import { accountsIn } from './reconcile/reconcile.js';
import type { Evidence } from './spec/evidence.js';

export interface ReadOptions {
  man: boolean;
  firstTableOnly: boolean;
  openBinary(target: Target): Binary;
}

export interface ProgramReading {
  evidence: Evidence[];
  /** Why the program's code could not be read, although its text could. */
  warning?: string;
}

/** Asks the readers that suit the file. Those of text are shown what is known, which tells them what is whose. */
export async function readProgram(target: Target, options: ReadOptions): Promise<ProgramReading> {
  if (target.file.size === 0) throw new InputError('empty file');
  const reading = isImage(target.file) ? await readBinary(target, options) : await readText(target, options);
  const { evidence } = reading;
  if (options.man) evidence.push(...readManual(target, accountsIn(evidence)));
  evidence.push(...(await readSubcommandPrograms(target, accountsIn(evidence))));
  return reading;
}

async function readBinary(target: Target, options: ReadOptions): Promise<ProgramReading> {
  const binary = options.openBinary(target);
  const { image } = binary;
  const proxied = await followProxyLink(target);
  if (proxied) return { evidence: proxied };
  const handoff = await handoffOfCompiled(target, binary);
  if (handoff) return withScriptHelp(target, await followHandoff(target, handoff), options);
  const { accounts, help, warning } = await binary.readAs(target, (code) => {
    const known = accountsIn(limited(code.accounts, options));
    const own = readBinaryHelp(target, image, known);
    return own.length === 0 && code.parsingLibrary ? readBinaryHelp(target, code.parsingLibrary, known) : own;
  });
  const evidence = [...limited(accounts, options), ...help];
  return { evidence: [...evidence, ...readSpelledValues(image, target.realPath, accountsIn(evidence))], warning };
}

async function readText(target: Target, options: ReadOptions): Promise<ProgramReading> {
  const script = await followScript(target);
  if (!script) throw new InputError('neither an ELF program nor a script');
  return withScriptHelp(target, script, options);
}

function withScriptHelp(target: Target, script: ScriptReading, options: ReadOptions): ProgramReading {
  const evidence = limited(script.evidence, options);
  return { evidence: [...evidence, ...readScriptHelp(target, script.sources, accountsIn(evidence))] };
}

function limited(evidence: Evidence[], { firstTableOnly }: ReadOptions): Evidence[] {
  const first = firstTableOnly ? accountsIn(evidence).find(({ options }) => options.length > 0) : undefined;
  return first ? [{ ...first, coverage: 'whole' }] : evidence;
}
