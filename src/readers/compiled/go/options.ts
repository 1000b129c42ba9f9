import type { OptionSpec } from '../../../spec/model.js';
import { valuesInSentence } from '../../text/values.js';
import { unquoteUsage } from './conventions.js';
import { objectOf } from './heap.js';
import { FLAG, type Flag } from './registry.js';
import type { StartUp } from './start-up.js';

/** What pflag gives a boolean and a counter that come with no argument. */
const IMPLIED_BY_SWITCH = /^(?:true|\+1)$/;

type Details = Omit<OptionSpec, 'names'>;

/** Puts the dashes before a flag's name. */
export type Spell = (name: string) => string;

export const withOneDash: Spell = (name) => `-${name}`;
const withTwoDashes: Spell = (name) => `--${name}`;

/** Turns registered flags into options. */
export class FlagReader {
  private readonly known = new Map<Flag, Details>();

  constructor(private readonly startUp: StartUp) {}

  options(flags: Iterable<Flag>, spell: Spell = withTwoDashes): OptionSpec[] {
    const options: OptionSpec[] = [];
    const byVariable = new Map<unknown, OptionSpec>();
    for (const flag of flags) {
      const option = { ...this.details(flag), names: [spell(flag.name)] };
      // The flag package has no short names, so a program registers one variable twice.
      const variable = flag.library === 'go-flag' ? objectOf(flag.variable) : undefined;
      const twin = variable === undefined ? undefined : byVariable.get(variable);
      if (twin && isShort(twin) !== isShort(option) && twin.argument === option.argument) {
        const [short, long] = isShort(twin) ? [twin, option] : [option, twin];
        Object.assign(twin, { ...short, ...long, names: [...short.names, ...long.names] });
        byVariable.delete(variable);
        continue;
      }
      byVariable.set(variable, option);
      options.push(option);
      if (!flag.shorthand) continue;
      if (flag.hidesShorthand) options.push({ ...option, names: [`-${flag.shorthand}`], hidden: true });
      else option.names.unshift(`-${flag.shorthand}`);
    }
    return options;
  }

  /** Remembered, as each subcommand inherits the same flags. */
  private details(flag: Flag): Details {
    const details = this.known.get(flag) ?? this.readDetails(flag);
    this.known.set(flag, details);
    return details;
  }

  private readDetails(flag: Flag): Details {
    const { heap, valueTypes } = this.startUp;
    const { library, usage, object } = flag;
    const type = valueTypes.nameOf(flag.methods);
    const implied = heap.stringField(object, FLAG.noOptDefVal);
    const isSwitch = library === 'pflag' ? IMPLIED_BY_SWITCH.test(implied ?? '') : valueTypes.isSwitch(flag.methods);
    const option: Details = {
      argument: isSwitch ? 'none' : implied ? 'optional' : 'required',
      source: library,
    };
    const { description, argumentName: quoted } = unquoteUsage(usage);
    if (description) option.description = description;
    if (flag.hidden || heap.isSet(object, FLAG.hidden) || heap.stringField(object, FLAG.deprecated))
      option.hidden = true;
    if (isSwitch) return option;
    // With an implied value, pflag reads `-cauto` as a cluster.
    if (implied) option.traits = { attachedValue: false };
    const argumentName = quoted ?? /\bp?flag\.\(\*([a-z]+)\w*Value\)$/.exec(type)?.[1];
    const values = valuesInSentence(usage, argumentName ?? 'value');
    return { ...option, ...(argumentName && { argumentName }), ...(values && { values }) };
  }
}

function isShort({ names }: OptionSpec): boolean {
  return names.every((name) => /^-\w\w?$/.test(name));
}
