import type { Launch } from '../languages.js';
import type { CodeReading, ScriptSource } from '../model.js';
import { isNextToNothing, noteImportedParser } from '../unfollowed.js';
import { Explorer } from './explorer.js';
import { Sources } from './loading/sources.js';

/** The libraries that have a model, and then those that have none. */
const PARSER_IMPORT =
  /^[ \t]*require[ (]+["'](optparse|getoptlong|thor|slop|optimist|trollop|mercenary|commander|clamp|gli|cri|dry\/cli|claide|cmdparse|docopt|samovar|tty[/-]option)["'/]/m;

export function readRuby(script: ScriptSource, { host, focus, invokedAs, interpreterPath }: Launch): CodeReading {
  const sources = new Sources(host, script, host.linkChain(invokedAs)[0] ?? script.path, interpreterPath);
  const { accounts, handoff } = new Explorer(sources, focus).read();
  if (isNextToNothing({ accounts, handoff })) noteImportedParser([...sources.loaded], PARSER_IMPORT);
  const isKnown = accounts.some(({ coverage }) => coverage === 'whole');
  const modules = [...sources.loaded].filter(
    (file) => file !== sources.script && !isKnown && /\busage\b/i.test(file.text),
  );
  return { accounts, modules: modules.map(({ path, language, text }) => ({ path, language, text })), handoff };
}
