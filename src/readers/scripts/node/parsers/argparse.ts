import { External, Model, modelOf } from '../../evaluate/externals.js';
import { pairsOf } from '../../evaluate/members.js';
import type { Library, Run } from '../../evaluate/run.js';
import { type Arguments, listOf, Native, Thing, type Value } from '../../evaluate/values.js';
import { ARGPARSE } from '../../python/argparse.js';
import { field, kebabCase } from './conventions.js';

/** Version 1 writes `addArgument` and `storeTrue`. */
function snakeCase(name: string): string {
  return kebabCase(name).replaceAll('-', '_');
}

/** The arguments that Python would be given: an object at the end holds those with names. */
function asInPython({ positional }: Arguments, run: Run, takesNames = false): Arguments {
  const settings = positional.at(-1);
  const hasSettings = settings instanceof Map;
  const named = pairsOf(hasSettings ? settings : null).map(([key]): [string, Value] => {
    const value = field(settings, key);
    if (typeof value !== 'string') return [snakeCase(key), value];
    return [snakeCase(key), key === 'action' ? snakeCase(value) : key === 'type' ? new External(run, value) : value];
  });
  const rest = hasSettings ? positional.slice(0, -1) : positional;
  return { positional: takesNames ? rest.flatMap(listOf) : rest, named: new Map(named) };
}

/** An object of npm's argparse, which is a port of Python's and shares its model. */
class Ported extends Model {
  constructor(
    private readonly original: Model,
    private readonly run: Run,
  ) {
    super(original.draft);
  }

  override get(name: string): Value {
    const method = this.original.get(snakeCase(name));
    if (!(method instanceof Thing)) return super.get(name);
    return new Native((args) =>
      ported(method.call(asInPython(args, this.run, snakeCase(name) === 'add_argument')), this.run),
    );
  }
}

function ported(value: Value, run: Run): Value {
  const model = modelOf(value);
  return model ? new Ported(model, run) : value;
}

const newParser: Library[string] = (args, run) => {
  const settings = asInPython(args, run);
  const parser = ported(ARGPARSE['argparse.ArgumentParser']?.(settings, run), run);
  if (settings.named.has('version')) {
    modelOf(parser)?.draft.add(['-v', '--version'], {
      argument: 'none',
      description: "show program's version number and exit",
    });
  }
  return parser;
};

export const NODE_ARGPARSE: Library = {
  ...Object.fromEntries(Object.entries(ARGPARSE).filter(([name]) => /^=argparse\.|^argparse\.FileType$/.test(name))),
  'argparse.ArgumentParser': newParser,
};
