import { InputError } from './host/errors.js';
import type { Image } from './native/image/image.js';
import { isImage } from './native/image/open-image.js';
import { ask } from './readers/ask.js';
import type { Binary } from './readers/compiled/binary.js';
import { readRuntime } from './readers/compiled/runtimes.js';
import { noteUnknownParser } from './readers/compiled/unread-parsers.js';
import { readSpelledValues } from './readers/compiled/values/spelled-values.js';
import { readPackedImage, readPackedScript } from './readers/packed/read-packed.js';
import type { Target } from './readers/target.js';
import { readBinaryHelp } from './readers/text/help/binary-help.js';
import { readScriptHelp } from './readers/text/help/script-help.js';
import { readManual } from './readers/text/manual/read-manual.js';
import { handoffOfCompiled } from './readers/wrappers/compiled-wrapper.js';
import { followHandoff, followScript, type ScriptReading } from './readers/wrappers/follow-script.js';
import { followProxyLink } from './readers/wrappers/proxy-links.js';
import { readSubcommandPrograms } from './readers/wrappers/subcommand-programs.js';
import { isOwnCode, isUnexplained, knownFrom, needsHelpText } from './reconcile/known.js';
import { accountsIn } from './reconcile/reconcile.js';
import { type Account, type Evidence, isEmpty } from './spec/evidence.js';

export interface ReadOptions {
  man: boolean;
  firstTableOnly: boolean;
  openBinary(target: Target): Binary;
}

export interface ProgramReading {
  evidence: Evidence[];
  /** Why the program's code could not be read, although its text could. */
  warning?: string;
  /** Set for a compiled program that is no wrapper. */
  ownImage?: Image;
}

/** Asks the readers that suit the file. Those of text are told what is known, which shows them what is whose. */
export async function readProgram(target: Target, options: ReadOptions): Promise<ProgramReading> {
  if (target.file.size === 0) throw new InputError('empty file');
  const reading = isImage(target.file) ? await readBinary(target, options) : await readText(target, options);
  const { evidence, ownImage } = reading;
  if (options.man) evidence.push(...ask('its manual page', () => readManual(target, knownFrom(evidence))));
  evidence.push(...(await readSubcommandPrograms(target, knownFrom(evidence))));
  if (ownImage && isUnexplained(evidence))
    evidence.push(...ask(target.realPath, () => void noteUnknownParser(ownImage, target.file.size)));
  return reading;
}

async function readBinary(target: Target, options: ReadOptions): Promise<ProgramReading> {
  const binary = options.openBinary(target);
  const { image } = binary;
  const { realPath } = target;
  const proxied = await followProxyLink(target);
  if (proxied) return { evidence: proxied };
  const handoff = await handoffOfCompiled(target, binary);
  if (handoff) return withScriptHelp(target, await followHandoff(target, handoff), options);
  const packed = await readPackedImage(target, image);
  if (packed) return withScriptHelp(target, packed, options);
  const runtime = ask(realPath, () => readRuntime(image, realPath));
  if (!isOwnCode(runtime)) return { evidence: runtime };
  const { accounts, help, warning } = await binary.readAs(target, (code) => {
    const known = knownFrom(limited(code.accounts, options));
    const helpIn = (holder: Image): Account[] => ask(realPath, () => readBinaryHelp(target, holder, known));
    if (!needsHelpText(known)) return [];
    const own = helpIn(image);
    return own.every(isEmpty) && code.parsingLibrary ? helpIn(code.parsingLibrary) : own;
  });
  const evidence = [...runtime, ...limited(accounts, options), ...help];
  evidence.push(...ask(realPath, () => readSpelledValues(image, realPath, knownFrom(evidence).withoutValues)));
  return { evidence, warning, ownImage: warning ? undefined : image };
}

async function readText(target: Target, options: ReadOptions): Promise<ProgramReading> {
  const script = (await readPackedScript(target)) ?? (await followScript(target));
  if (!script) throw new InputError('neither an ELF program nor a script');
  return withScriptHelp(target, script, options);
}

function withScriptHelp(target: Target, script: ScriptReading, options: ReadOptions): ProgramReading {
  const evidence = limited(script.evidence, options);
  const known = knownFrom(evidence);
  const help = needsHelpText(known) ? ask(target.realPath, () => readScriptHelp(target, script.sources, known)) : [];
  return { evidence: [...evidence, ...help] };
}

function limited(evidence: Evidence[], { firstTableOnly }: ReadOptions): Evidence[] {
  const first = firstTableOnly ? accountsIn(evidence).find(({ options }) => options.length > 0) : undefined;
  return first ? [{ ...first, coverage: 'whole' }] : evidence;
}
