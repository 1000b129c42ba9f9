import { Draft } from '../draft.js';
import { underNames } from '../evaluate/externals.js';
import type { Library, Run } from '../evaluate/run.js';
import { type Arguments, argument, choicesOf, entry, knownText, toText } from '../evaluate/values.js';

const TYPES =
  'string integer float bool boolean list spaceseplist enum enum_class multi_string multi_integer multi_float multi_enum';

/** Abseil's flags, which any module may define. Those of modules that are never read are missing. */
export function abslLibrary(run: Run): Library {
  const draft = new Draft('absl', {
    clusters: false,
    attachedValue: false,
    longValue: 'either',
    abbreviations: false,
    eitherDashes: true,
  });
  draft.whole = false;
  const define = (type: string) => (args: Arguments) => {
    const [name, short] = [toText(argument(args, 0, 'name')), knownText(entry(args.named, 'short_name'))];
    const [isFlag, hasChoices] = [type.startsWith('bool'), type.includes('enum')];
    const description = toText(argument(args, hasChoices ? 3 : 2, 'help'));
    draft.add([...(short ? [`-${short}`] : []), `--${name}`], {
      argument: isFlag ? 'none' : 'required',
      description,
      values: type.endsWith('enum') ? choicesOf(argument(args, 2, 'enum_values')) : undefined,
      valueKind: /integer|float/.test(type) ? 'number' : undefined,
      separator: type === 'list' ? ',' : undefined,
      repeats: type.startsWith('multi'),
    });
    if (isFlag && argument(args, 1, 'default') !== false) draft.add([`--no${name}`], { argument: 'none', description });
    return undefined;
  };
  const parse = () => {
    draft.add(['--help'], { argument: 'none', description: 'show this help' });
    draft.add(['--helpfull'], { argument: 'none', description: 'show full help' });
    return run.parsed(draft);
  };
  return {
    ...underNames(['absl.flags'], Object.fromEntries(TYPES.split(' ').map((type) => [`DEFINE_${type}`, define(type)]))),
    'absl.app.run': parse,
  };
}
