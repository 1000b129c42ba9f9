import { atomsOf } from '../../../../native/flow/value.js';
import type { CommandSpec, OptionSpec } from '../../../../spec/model.js';
import { addSwitch, DEMANDS_SUBCOMMAND, GNU_LIKE_TRAITS, withInherited } from '../conventions.js';
import type { GoType } from '../go-type.js';
import { type DeclaringLibrary, TreeBudget } from './library.js';

const source = 'go-flags';
/** The bit of a parser's options that adds `--help`. */
const HELP_FLAG = 2;

/** The `key:"value"` pairs after a field. A key can be repeated. */
class Tag {
  private readonly pairs: RegExpMatchArray[];

  constructor(text: string) {
    this.pairs = [...text.matchAll(/([\w-]+):"((?:[^"\\]|\\.)*)"/g)];
  }

  all(key: string): string[] {
    const plain = (value = ''): string => value.replace(/\\[nt]/g, ' ').replace(/\\(.)/g, '$1');
    return this.pairs.filter((pair) => pair[1] === key).map((pair) => plain(pair[2]));
  }

  get(key: string): string {
    return this.all(key).at(-1) ?? '';
  }

  isSet(key: string): boolean {
    return !['', 'false', 'no', '0'].includes(this.get(key));
  }
}

/** What the groups around a field pass down to it. */
interface Surroundings {
  namespace: string;
  hidden: boolean;
  depth: number;
}

function optionOf(tag: Tag, type: GoType, { namespace, hidden }: Surroundings): OptionSpec[] {
  const [short, long] = [tag.get('short'), tag.get('long')];
  if (!short && !long) return [];
  const isSwitch = type.kind === 'bool' || type.parameterCount === 0;
  return [
    {
      names: [short && `-${short}`, long && `--${namespace}${long}`].filter(Boolean),
      argument: isSwitch ? 'none' : tag.isSet('optional') ? 'optional' : 'required',
      argumentName: tag.get('value-name'),
      description: tag.get('description'),
      values: tag.all('choice'),
      hidden: hidden || tag.isSet('hidden'),
      source,
    },
  ];
}

function describe(struct: GoType, around: Surroundings, budget: TreeBudget): CommandSpec {
  const spec: CommandSpec = { options: [], subcommands: [] };
  for (const field of budget.take(around.depth, () => [...struct.fields.values()])) {
    const [tag, type] = [new Tag(field.tag), field.type.innermost()];
    if (tag.get('no-flag')) continue;
    spec.options.push(...optionOf(tag, type, around));
    if (type.kind !== 'struct' || field.type.kind === 'slice') continue;
    const namespace = around.namespace + (tag.get('namespace') && `${tag.get('namespace')}.`);
    const hidden = around.hidden || tag.isSet('hidden');
    const inner = describe(type, { namespace, hidden, depth: around.depth + 1 }, budget);
    if (!tag.get('command')) {
      spec.options.push(...inner.options);
      spec.subcommands.push(...inner.subcommands);
    } else if (!hidden) {
      const hasOperands = [...type.fields.values()].some((each) => new Tag(each.tag).get('positional-args'));
      const isGroup = inner.subcommands.length > 0 && !tag.get('subcommands-optional') && !hasOperands;
      const heading = { name: tag.get('command'), description: tag.get('description') };
      spec.subcommands.push({ ...heading, ...inner, ...(isGroup && DEMANDS_SUBCOMMAND) });
    }
  }
  return spec;
}

/** jessevdk/go-flags: the options are tags on the fields of the struct that a parser is made for. */
export const goFlags: DeclaringLibrary = {
  source,
  traits: { ...GNU_LIKE_TRAITS, afterSubcommand: true },
  entries: ['NewParser'],
  makesPasses: true,
  recognize({ structIn, typeAt }) {
    if (!structIn(['NewParser', 'NewNamedParser'], ['Command', 'NamespaceDelimiter'])) return undefined;
    return {
      areBuiltWith: () => false,
      read(call) {
        const [type, options] = [0, 2].map((index) => atomsOf(call.value(index))[0]);
        const struct = typeAt(typeof type === 'number' ? type : 0).innermost();
        const spec = describe(struct, { namespace: '', hidden: false, depth: 0 }, new TreeBudget());
        if (typeof options === 'number' && options & HELP_FLAG) addSwitch(spec.options, 'help', 'Show help', source);
        return withInherited(spec);
      },
    };
  },
};
