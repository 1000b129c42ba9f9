/** argc builds a script's parser from tags in its comments, such as `# @flag -d --deeply  Soak the roots`. */
import type { Account } from '../../../spec/evidence.js';
import type { ParserTraits, ValueSpec } from '../../../spec/model.js';
import { Draft } from '../draft.js';

/** A script hands itself to argc, or `argc --argc-build` has written the parser into it. */
const USES_ARGC = /--argc-eval\b|^_argc_run\b/m;
const TAG_OR_FUNCTION = /^#+[ \t]*@(\w+)[ \t]*(.*)|^(?:function[ \t]+([\w:.@-]+)|([\w:.@-]+)[ \t]*\(\))/gm;
/** The names, the modifier with its separator, the choices or default, the placeholders, and the description. */
const PARAMETER =
  /^(?:([-+][^\s-])[ \t]+(?=[-+]))?([-+]{0,2}[\w?][\w.-]*)([!*+~]?)([,:@|/]?)(?:\[[=?]?([^\]]*)\]|=(?:"[^"]*"|'[^']*'|\S*))?(?:[ \t]+\$\S+)?((?:[ \t]+<[^>]*>)*)[ \t]*(.*)/;

const TRAITS: ParserTraits = { attachedValue: false, longValue: 'either', abbreviations: false };

export function readArgc(path: string, text: string): Account[] {
  if (!USES_ARGC.test(text)) return [];
  const hasMeta = (name: string): boolean => new RegExp(`^#+[ \\t]*@meta[ \\t]+${name}\\b`, 'm').test(text);
  const traits = { ...TRAITS, clusters: hasMeta('combine-shorts'), afterSubcommand: hasMeta('inherit-flag-options') };
  const root = new Draft('argc', traits);
  const byFunction = new Map<string, Draft>();
  // The tags after `@cmd` belong to the function that comes next.
  let current = root;
  for (const [, tag, rest = '', keyworded, plain] of text.matchAll(TAG_OR_FUNCTION)) {
    const name = keyworded ?? plain;
    if (tag === 'cmd') current = Object.assign(new Draft('argc', traits), { description: rest });
    else if (tag === 'alias') current.aliases.push(...rest.trim().split(/\s*,\s*/));
    else if (tag === 'flag' || tag === 'option' || tag === 'arg') addParameter(current, tag, rest);
    else if (tag === 'version' || (tag === 'meta' && rest.startsWith('version')))
      current.add(['--version'], { argument: 'none', description: 'Print version' });
    else if (name && current !== root) {
      const words = name.split('::');
      (byFunction.get(words.slice(0, -1).join('::')) ?? root).attach(words.at(-1), current);
      byFunction.set(name, current);
      current = root;
    }
  }
  for (const draft of [root, ...byFunction.values()])
    draft.add(['-h', '--help'], { argument: 'none', description: 'Print help' });
  return root.toAccounts(path, true);
}

function addParameter(draft: Draft, tag: 'flag' | 'option' | 'arg', written: string): void {
  const [, letter, name, modifier, separator, choices, placeholders = '', description] = PARAMETER.exec(written) ?? [];
  if (!name) return;
  const repeats = modifier === '*' || modifier === '+';
  const [placeholder, ...more] = placeholders.match(/(?<=<)[^>]*/g) ?? [];
  // Choices in backquotes are what a function prints.
  const values: ValueSpec = {
    values: choices?.includes('`') ? undefined : choices?.split('|'),
    separator: separator || undefined,
  };
  if (tag === 'arg') {
    const valueCount = {
      min: modifier === '!' || modifier === '+' ? 1 : 0,
      ...(!repeats && modifier !== '~' && { max: 1 }),
    };
    draft.operands.push({ ...values, name: placeholder ?? name, description, valueCount });
    return;
  }
  const names = letter ? [letter, name] : [name];
  const count = more.length > 0 && { valueCount: { min: more.length + 1, max: more.length + 1 } };
  if (tag === 'flag') draft.add(names, { argument: 'none', description, repeats });
  else draft.add(names, { argument: 'required', argumentName: placeholder, description, repeats, ...values, ...count });
}
