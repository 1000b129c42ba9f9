import { dirname, extname } from 'node:path';
import { decodeText } from '../../host/decode-text.js';
import { InputError } from '../../host/errors.js';
import { LIMITS } from '../../host/limits.js';
import type { OpenFile } from '../../host/open-file.js';
import { locateCommand, readText } from '../scripts/files.js';
import type { CodeReading, ScriptReading, ScriptSource } from '../scripts/model.js';
import { languageOf, parseShebang, type Shebang } from '../scripts/shebang.js';
import type { Target } from '../target.js';
import { destinationOf, wrappedFindings } from './handoff.js';
import { isShim, resolveShim, throughShim } from './version-managers.js';

const HEAD_BYTES = 4096;
const ARCHIVE_PROBE_BYTES = 64;
const BY_EXTENSION: Record<string, Shebang> = {
  '.sh': { language: 'sh', interpreter: 'sh' },
  '.py': { language: 'python', interpreter: 'python3' },
  '.pl': { language: 'perl', interpreter: 'perl' },
  '.js': { language: 'node', interpreter: 'node' },
};
const USES_ARGUMENTS =
  /\$\{?[1-9@*]|\bgetopts\b|\bzparseopts\b|^[ \t]*for\s+\w+\s*(?:;|do\b|$)|^[ \t]*(?:\.|source)\s/m;
/** A first line for the shell that starts another language on the same file, as pip writes for long paths. */
const RESTARTS = /^(?:'''exec' +("[^"]+"|\S+)|[ \t]*eval +'exec +(\S*perl\S*))/m;
const NOTHING: ScriptReading = { findings: [], sources: [] };

/** Reads a script's options from its code. Undefined when the file is no script. */
export async function readScript(target: Target): Promise<ScriptReading | undefined> {
  const { file, realPath: path } = target;
  const head = decodeText(file.read(0, HEAD_BYTES));
  const shebang = recognize(head, path);
  if (!shebang) return undefined;
  const text = scriptText(file);
  if (isShim(path, text)) return readShim(target, text);
  return readSource(target, { path, language: shebang.language, text }, shebang.interpreter, []);
}

/** Without the archive that follows the text of a self-extracting script, which may be huge. */
function scriptText(file: OpenFile): string {
  const bytes = file.read(0, LIMITS.textBytes);
  let end = bytes.indexOf(0);
  const isUtf16 = end >= 0 && end < 4;
  // One stray NUL starts no archive.
  while (end >= 0 && !bytes.subarray(end + 1, end + ARCHIVE_PROBE_BYTES).includes(0)) end = bytes.indexOf(0, end + 1);
  if ((end < 0 || isUtf16) && file.size > LIMITS.textBytes) {
    throw new InputError(`larger than the script size limit of ${LIMITS.textBytes / 2 ** 20} MiB`);
  }
  return decodeText(end < 0 || isUtf16 ? bytes : bytes.subarray(0, end)).replaceAll('\0', '');
}

function recognize(head: string, path: string): Shebang | undefined {
  const shebang = parseShebang(head);
  if (shebang) {
    const [, python, perl] = (shebang.language === 'sh' && RESTARTS.exec(head.slice(0, 600))) || [];
    const interpreter = python?.replaceAll('"', '') ?? perl;
    return interpreter ? { interpreter, language: languageOf(interpreter) } : shebang;
  }
  if (head.includes('\0')) return undefined;
  // A shell runs a file without a first line itself.
  return BY_EXTENSION[extname(path)] ?? (/"\$[1@]"|\bgetopts\b/.test(head) ? BY_EXTENSION['.sh'] : undefined);
}

async function readShim(target: Target, text: string): Promise<ScriptReading> {
  const program = resolveShim(target.host, target.realPath, text);
  const spec = program && (await target.analyzeOther(program));
  if (!program) target.note(`no selected version has ${target.name}`);
  return spec
    ? { findings: [{ ...spec, rank: 'table', origin: `${program}, which the shim starts` }], sources: [] }
    : NOTHING;
}

/** `callers` are the scripts that led here by naming an interpreter and a file. */
async function readSource(
  target: Target,
  source: ScriptSource,
  interpreter: string,
  callers: string[],
): Promise<ScriptReading> {
  const { findings, modules, handoff } = await readCode(
    target,
    source,
    interpreter,
    callers.length > 0 ? source.path : `${dirname(target.path)}/${target.name}`,
  );
  const destination = handoff && destinationOf(target, handoff);
  let more = NOTHING;
  if (destination?.kind === 'launcher') {
    target.note(`${target.name} is started by ${destination.name}, which cannot be seen through`);
    return { findings, sources: findings.length > 0 ? [source] : [] };
  }
  if (destination?.kind === 'program') more = { findings: await wrappedFindings(target, destination), sources: [] };
  else if (destination?.kind === 'module') {
    const { readPython } = await import('../scripts/python/read-python.js');
    const reading = readPython(
      target.host,
      destination,
      locateInterpreter(target, destination.interpreter),
      destination.module,
    );
    more = { findings: reading.findings, sources: reading.modules };
  } else if (destination && !callers.includes(destination.path)) {
    const { path, language } = destination;
    const next = { path, language, text: readText(target.host, path) ?? '' };
    more = await readSource(target, next, destination.interpreter, [...callers, source.path]);
  }
  // Neither the wrapper's table nor its program's is the whole, if both have options.
  const isMixed = findings.length > 0 && more.findings.length > 0;
  const all = [...findings, ...more.findings].map((finding) =>
    isMixed && finding.rank === 'table' ? { ...finding, rank: 'code' as const } : finding,
  );
  if (all.length === 0) target.note(`no option parser was found in ${source.path}`);
  return { findings: all, sources: [source, ...modules, ...more.sources] };
}

/** Each grammar is loaded when the first script needs it. */
async function readCode(
  target: Target,
  source: ScriptSource,
  interpreter: string,
  invokedAs: string,
): Promise<CodeReading> {
  const { host } = target;
  const { language, text } = source;
  try {
    if (language === 'sh' && USES_ARGUMENTS.test(text)) {
      return (await import('../scripts/sh/read-sh.js')).readSh(host, source, invokedAs);
    }
    if (language === 'python')
      return (await import('../scripts/python/read-python.js')).readPython(
        host,
        source,
        locateInterpreter(target, interpreter),
        invokedAs,
      );
    if (language === 'perl')
      return (await import('../scripts/perl/read-perl.js')).readPerl(
        host,
        source,
        locateInterpreter(target, interpreter),
      );
    if (language === 'node') return (await import('../scripts/node/read-node.js')).readNode(host, source);
  } catch (error) {
    // A lack of memory is the machine's fault, and says nothing of the script.
    if (!(error instanceof RangeError) || error.message.includes('allocation failed')) throw error;
    target.note(`${source.path} is nested too deeply to be read`);
  }
  return { findings: [], modules: [] };
}

function locateInterpreter({ host }: Target, interpreter: string): string | undefined {
  return throughShim(host, locateCommand(host, interpreter));
}
