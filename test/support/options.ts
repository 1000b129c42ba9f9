import { analyze } from '../../src/index.js';

const ARGUMENT_MARKS = { none: '', required: '=', optional: '[=]' };

/** Each offered name, sorted, marked with its argument: `-a`, `--file=`, `--color[=]`, and `-x?` when unknown. */
export function spellings({ options }) {
  return options
    .filter((option) => !option.hidden)
    .flatMap((option) => option.names.map((name) => name + (ARGUMENT_MARKS[option.argument] ?? '?')))
    .sort();
}

export function optionNamed({ options }, name) {
  return options.find((option) => option.names.includes(name));
}

/** The program's spec, without manual pages unless asked. Throws if the file is refused. */
export async function specOf(path, options = {}) {
  const { spec, error } = await analyze(path, { man: false, ...options });
  if (error) throw new Error(`${path}: ${error}`);
  return spec;
}
