import { spawnSync } from 'node:child_process';
import { complete } from '../../src/complete/complete.js';
import { positionAfter } from '../../src/complete/position.js';

/** What a user types where TAB offers nothing: a number, and as good as any name of a file. */
const FILLER = '1';

/** The whole words that TAB offers for `word`. */
function offers(spec, args, word) {
  const { stem, candidates } = complete(spec, args, word);
  return candidates.map(({ text }) => stem + text);
}

/** The ways to go on after TAB has inserted an option: with each value that it then offers, or else with a filler. */
function withValues(spec, args, word) {
  if (/[=:]$/.test(word)) {
    const values = offers(spec, args, word).filter((each) => each !== word);
    return (values.length > 0 ? values : [word + FILLER]).map((each) => [each]);
  }
  const { waiting } = positionAfter(spec, [...args, word]);
  if (!waiting) return [[word]];
  const values = offers(spec, [...args, word], '');
  return (values.length > 0 ? values : [FILLER]).map((each) => [word, ...Array(Math.max(waiting.min, 1)).fill(each)]);
}

/** `--name=value` and `-ovalue`, wherever TAB completes a value in the option's own word. */
function attachedValues(spec, args, name) {
  const [value] = positionAfter(spec, args).table.byName.get(name)?.option.values ?? [];
  return value ? offers(spec, args, (name.length > 2 ? `${name}=` : name) + value).map((word) => [word]) : [];
}

function optionWords(spec, args) {
  const names = [...new Set([...offers(spec, args, '-'), ...offers(spec, args, '--')])];
  const [first, second] = names.filter((name) => name.length === 2 && !positionAfter(spec, [...args, name]).waiting);
  const clusters = second ? offers(spec, args, first + second[1]) : [];
  return [
    ...[...names, ...clusters].flatMap((word) => withValues(spec, args, word)),
    ...names.flatMap((name) => attachedValues(spec, args, name)),
  ];
}

/** What a command demands of its operands, up to its subcommand. */
function neededOperands({ operands = [] }) {
  const place = operands.findIndex(({ valueKind }) => valueKind === 'subcommand');
  return (place < 0 ? operands : operands.slice(0, place)).flatMap(({ valueCount, values }) =>
    Array(valueCount?.min ?? 1).fill(values?.[0] ?? FILLER),
  );
}

/** A line of arguments for each name, cluster, value and subcommand that TAB inserts, at every depth. */
export function insertedLines(spec, path = []) {
  const { command } = positionAfter(spec, path);
  const start = [...path, ...neededOperands(command)];
  const subcommands = complete(spec, start, '').candidates.filter(({ text }) =>
    command.subcommands.some(({ name }) => name === text),
  );
  return [
    ...(path.length > 0 ? [start] : []),
    ...optionWords(spec, start).map((words) => [...start, ...words]),
    ...subcommands.flatMap(({ text }) => insertedLines(spec, [...start, text])),
  ];
}

/**
 * Runs a fixture with each of those lines, and returns the ones that `isRefusal` finds in its result.
 * Throws if the fixture does not refuse a made-up option, since the check could then not fail.
 */
export function refusedLines(spec, [program, ...first], isRefusal, options = {}) {
  const isRefused = (line) => isRefusal(spawnSync(program, [...first, ...line], { encoding: 'utf8', ...options }));
  if (!isRefused(['--made-up-option'])) throw new Error(`${program} takes an option that it does not have`);
  const lines = insertedLines(spec);
  if (lines.length === 0) throw new Error(`TAB offers nothing for ${program}`);
  return lines.filter(isRefused).map((line) => line.join(' '));
}
