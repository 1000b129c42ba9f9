import { basename, dirname } from 'node:path';
import type { Host } from '../../host/host.js';
import { locateCommand, readText } from '../scripts/files.js';
import { languageOf } from '../scripts/languages.js';
import { openScript, type Script } from '../scripts/read-script.js';
import type { Target } from '../target.js';

/** These hand a file to the interpreter in its first line, if that is of another language. */
const DEFERRING = new Set(['sh', 'perl']);

/** The script with the interpreter that will run it. Undefined when the file is no script. */
export function openAsRun(target: Target): Script | undefined {
  const { host, path, realPath } = target;
  const script = openScript(target);
  const interpreter = host.variable('OPTENUM_INTERPRETER');
  // The variables stay set for any program that the script hands its arguments to.
  if (!interpreter || host.variable('OPTENUM_SCRIPT') !== path) return script && withVariableResolved(host, script);
  const language = languageOf(interpreter);
  if (script && script.language !== language && DEFERRING.has(language)) return withVariableResolved(host, script);
  const text = script?.text ?? readText(host, realPath);
  return text === undefined || text.includes('\0') ? undefined : { path: realPath, text, language, interpreter };
}

/** RubyGems' stub sets `ruby="$bindir/ruby"`, then `ruby="ruby"` if that is missing, and ends in `exec "$ruby" -x`. */
function withVariableResolved(host: Host, script: Script): Script {
  const variable = /^\$\{?(\w+)\}?$/.exec(script.interpreter)?.[1];
  if (!variable) return script;
  const choices = [...script.text.matchAll(new RegExp(`^[ \\t]*${variable}="?([^"\\s]+)`, 'gm'))].map(
    ([, value = '']) => value.replace(/^\$\{?bindir\}?/, () => dirname(script.path)),
  );
  const interpreter = choices.find((each) => locateCommand(host, each)) ?? basename(choices.at(-1) ?? variable);
  return { ...script, interpreter, language: languageOf(interpreter) };
}
