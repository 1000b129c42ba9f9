import type { Environment } from '../host/lookups.js';
import type { CommandSpec } from '../spec/model.js';
import { applyRule } from './apply.js';
import { type Layer, layersFor } from './files.js';
import type { CommandRule } from './format.js';

/** A layer, and the subcommand that it is laid over: at each level, the names that lead on. */
interface Placed extends Layer {
  under: readonly string[][];
}

/** Files that name each other with `like` could go on without end. */
const MAX_LAYERS = 32;

/** The result stays the same object while the files do, so that TAB need not index its options again. */
const lastResults = new WeakMap<CommandSpec, { layers: Placed[]; result: CommandSpec }>();

/** What was read of a program, with the conventions and people's files for that command laid over it. */
export function overlaid(spec: CommandSpec, command: string, environment: Environment): CommandSpec {
  const layers = placedLayers(command, environment);
  if (layers.length === 0) return spec;
  const last = lastResults.get(spec);
  if (last?.layers.length === layers.length && last.layers.every(({ rule }, at) => rule === layers[at]?.rule)) {
    return last.result;
  }
  const result = layers.reduce(
    (current, layer) => applyRule(current, nested(layer.rule, layer.under), layer.origin),
    spec,
  );
  lastResults.set(spec, { layers, result });
  return result;
}

function nested(rule: CommandRule, [names, ...rest]: Placed['under']): CommandRule {
  return names ? { subcommands: [{ ...nested(rule, rest), names }] } : rule;
}

/** Each layer comes after those of the commands that it is `like`, and so outranks them. */
export function placedLayers(command: string, environment: Environment): Placed[] {
  const placed: Placed[] = [];
  let room = MAX_LAYERS;
  const add = (name: string, under: readonly string[][], chain: readonly string[]): void => {
    const addLiked = ({ like, subcommands = [] }: CommandRule, path: readonly string[][]): void => {
      if (like && like !== name && !chain.includes(like)) add(like, path, [...chain, name]);
      for (const each of subcommands) addLiked(each, [...path, each.names]);
    };
    for (const layer of room-- > 0 ? layersFor(name, environment) : []) {
      addLiked(layer.rule, under);
      placed.push({ ...layer, under });
    }
  };
  add(command, [], []);
  return placed;
}
