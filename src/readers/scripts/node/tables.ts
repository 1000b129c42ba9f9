import type { ParserTraits } from '../../../spec/model.js';
import { Draft, dashed } from '../draft.js';
import { externalName } from '../evaluate/externals.js';
import { pairsOf } from '../evaluate/members.js';
import type { Library } from '../evaluate/run.js';
import { choicesOf, entry, listOf, toText, type Value } from '../evaluate/values.js';

/** Those of minimist, and of the parsers that took after it: `-ofile` is five letters, not `-o file`. */
export const MINIMIST_TRAITS: ParserTraits = {
  clusters: true,
  attachedValue: false,
  longValue: 'either',
  abbreviations: false,
};

function described(settings: Value): { description?: string } {
  const text = entry(settings, 'description') ?? entry(settings, 'describe') ?? entry(settings, 'help');
  return typeof text === 'string' ? { description: text } : {};
}

function byType(type: Value): 'none' | 'required' | undefined {
  return type === 'boolean' ? 'none' : typeof type === 'string' ? 'required' : undefined;
}

const parseArgs: Library[string] = ({ positional: [config = null] }, run) => {
  const draft = new Draft('parseArgs', { ...MINIMIST_TRAITS, attachedValue: true });
  for (const [name, settings] of pairsOf(entry(config, 'options'))) {
    const short = entry(settings, 'short');
    const argument = byType(entry(settings, 'type'));
    draft.add([...(short ? [`-${toText(short)}`] : []), `--${name}`], { argument, ...described(settings) });
    if (argument === 'none' && entry(config, 'allowNegative') === true) draft.add([`--no-${name}`], { argument });
  }
  // Unless it is strict, a program may use options that it does not declare.
  if (entry(config, 'strict') === false) draft.whole = false;
  return run.parsed(draft);
};

const minimist: Library[string] = ({ positional: [, config = null] }, run) => {
  const draft = new Draft('minimist', MINIMIST_TRAITS);
  const keysOf = (type: string) => listOf(entry(config, type)).filter((key) => typeof key === 'string');
  const [flags, valued] = [keysOf('boolean'), keysOf('string')];
  const aliased = pairsOf(entry(config, 'alias')).map(([key, others]) => [key, ...listOf(others).map(toText)]);
  for (const keys of [...aliased, ...[...flags, ...valued].map((key) => [key])]) {
    const argument = keys.some((key) => flags.includes(key))
      ? 'none'
      : keys.some((key) => valued.includes(key))
        ? 'required'
        : undefined;
    draft.add(keys.filter((key) => key !== '_').map(dashed), { argument });
  }
  draft.whole = false;
  return run.parsed(draft);
};

const meow: Library[string] = ({ positional }, run) => {
  const draft = new Draft('meow', MINIMIST_TRAITS);
  for (const [key, settings] of pairsOf(entry(positional.at(-1), 'flags'))) {
    const others = ['shortFlag', 'alias', 'aliases'].flatMap((name) => listOf(entry(settings, name) ?? null));
    const names = [...others, key].map((name) =>
      dashed(toText(name).replace(/(?<=[a-z\d])[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)),
    );
    draft.add(names, { argument: byType(entry(settings, 'type')), values: choicesOf(entry(settings, 'choices')) });
  }
  for (const name of ['--help', '--version']) draft.add([name], { argument: 'none' });
  draft.whole = false;
  return run.parsed(draft);
};

const arg: Library[string] = ({ positional: [table] }, run) => {
  const draft = new Draft('arg', MINIMIST_TRAITS);
  const pairs = pairsOf(table);
  for (const [name, type] of pairs.filter(([, value]) => typeof value !== 'string')) {
    const aliases = pairs.filter(([, value]) => value === name).map(([alias]) => alias);
    draft.add([...aliases, name], {
      argument: /^(?:Boolean|COUNT)$/.test(externalName(listOf(type)[0])) ? 'none' : 'required',
    });
  }
  return run.parsed(draft);
};

/** The parsers that are given all their options in one call. */
export const TABLE_PARSERS: Library = { 'util.parseArgs': parseArgs, minimist, mri: minimist, meow, arg };
