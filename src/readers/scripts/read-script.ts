import { basename, dirname, extname } from 'node:path';
import type { Gap } from '../../gaps/gap.js';
import { collectingGaps } from '../../gaps/notice.js';
import { decodeText } from '../../host/decode-text.js';
import { InputError } from '../../host/errors.js';
import { LIMITS } from '../../host/limits.js';
import type { OpenFile } from '../../host/open-file.js';
import { sealed } from '../ask.js';
import type { Target } from '../target.js';
import { LANGUAGES, type Launch, languageOf } from './languages.js';
import type { CodeReading, ScriptSource } from './model.js';
import { isStackOverflow, TOO_DEEP } from './nesting.js';
import { parseShebang, type Shebang } from './shebang.js';

/** A line that restarts the file in another language is among its first few. */
const PREAMBLE_LENGTH = 600;

/** In UTF-16, the byte-order mark and the first character already hold a NUL. */
const UTF16_START_BYTES = 4;

export type Script = ScriptSource & Shebang;

/** Enough to tell a script and its language, without reading all of a large file. */
const HEAD_BYTES = 4096;
/** A second NUL this close after the first shows that binary data has begun. */
const ARCHIVE_PROBE_BYTES = 64;
/** A first line for the shell that starts another language on the same file, as pip writes for long paths. */
const RESTARTS = /^(?:'''exec' +(.+?) +"\$0" +"\$@"|[ \t]*eval +'exec +(\S*perl\S*))/m;
/** The same with `ruby -x`, which RubyGems writes for a Ruby that can be moved. */
const RESTARTS_AS_RUBY = /^exec +"?([^\s"]*ruby[\d.]*)"? (?:.* )?"?-\w*x\w*"? .*\$0/m;
/** Nix takes the real interpreter from a second such line: `#! nix-shell -i python3`, `#! nix shell --command perl`. */
const NIX_INTERPRETER = /^#! ?nix(?:-shell)? (?:.* )?(?:-i|--command) +([^\s'"]+)/m;

/** Undefined when the file is no script. */
export function openScript({ file, realPath: path }: Target): Script | undefined {
  const shebang = recognize(decodeText(file.read(0, HEAD_BYTES)), path);
  return shebang && { ...shebang, path, text: scriptText(file) };
}

/** What the reader of its language finds in one script. */
export async function readSource(source: Script, launch: Launch): Promise<CodeReading> {
  let reading: CodeReading | undefined;
  const gaps: Gap[] = [];
  const reader = LANGUAGES.find(({ language }) => language === source.language);
  if (!reader) {
    const name = /^[\w.+-]+$/.exec(basename(source.interpreter))?.[0] ?? 'an unknown interpreter';
    gaps.push({ cause: 'unread-language', text: `it is a script for ${name}, whose language is not read` });
  }
  try {
    reading = await collectingGaps(gaps, () => reader?.read(source, launch));
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    gaps.push(TOO_DEEP);
  }
  return { modules: [], ...reading, accounts: sealed(source.path, reading?.accounts ?? [], gaps) };
}

/** Without the archive that follows the text of a self-extracting script, which may be huge. */
function scriptText(file: OpenFile): string {
  const bytes = file.read(0, LIMITS.textBytes);
  let end = bytes.indexOf(0);
  const isUtf16 = end >= 0 && end < UTF16_START_BYTES;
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
    const interpreter = secondInterpreter(shebang, head, path);
    return interpreter ? { interpreter, language: languageOf(interpreter) } : shebang;
  }
  if (head.includes('\0')) return undefined;
  // A shell runs a file without a first line itself.
  const named = (wanted: string) => LANGUAGES.find(({ extensions }) => extensions.includes(wanted));
  const found = named(extname(path)) ?? (/"\$[1@]"|\bgetopts\b/.test(head) ? named('.sh') : undefined);
  return found && { language: found.language, interpreter: found.usualInterpreter };
}

/** The interpreter that the first one only starts. */
function secondInterpreter({ interpreter, language }: Shebang, head: string, path: string): string | undefined {
  if (/^nix(?:-shell)?$/.test(basename(interpreter))) return NIX_INTERPRETER.exec(head)?.[1] ?? 'bash';
  const ruby = language === 'sh' && RESTARTS_AS_RUBY.exec(head.slice(0, PREAMBLE_LENGTH))?.[1];
  if (ruby) return ruby.replace(/^\$\{?bindir\}?/, () => dirname(path));
  const [, python, perl] = (language === 'sh' && RESTARTS.exec(head.slice(0, PREAMBLE_LENGTH))) || [];
  // In a relocatable environment, the interpreter lies beside the script.
  return python?.replace(/["']/g, '').replace(/^\$\(.*dirname .*\)/, () => dirname(path)) ?? perl;
}
