import { GNU_TRAITS } from '../../../../spec/traits.js';
import type { Models } from '../core/classes.js';
import { toList } from '../core/lists.js';
import { type Builtin, builtins, type RubyObject, textOf } from '../language/objects.js';
import { drafting } from './declaring.js';

const draftOf = drafting('GetoptLong', { ...GNU_TRAITS, optionalFromNextWord: true });

/** By the value of the constant. */
const ARGUMENTS = ['none', 'required', 'optional'] as const;

const setOptions: Builtin<RubyObject> = (self, rows, { run }) => {
  const draft = draftOf(self);
  run.built.push(draft);
  for (const row of rows.map(toList)) {
    const flag = row.find((item) => typeof item === 'number');
    draft.add(row.filter((item) => item !== flag || flag === undefined).map(textOf), {
      argument: ARGUMENTS[flag ?? -1],
    });
  }
  return self;
};

export const getoptLong = (): Models => ({
  GetoptLong: {
    constants: { NO_ARGUMENT: 0, REQUIRED_ARGUMENT: 1, OPTIONAL_ARGUMENT: 2 },
    instance: builtins<RubyObject>({
      'initialize set_options': setOptions,
      'each each_option get get_option': (self, _, { run }) => void run.parseWith(draftOf(self), run.argv),
    }),
  },
});
