import { CHARACTERS_PER_STEP, charged } from '../../evaluate/operators.js';
import type { Run } from '../../evaluate/run.js';
import { invoke, Thing, type Value } from '../../evaluate/values.js';
import { HOLE, isKnownText } from '../../text.js';
import { stringOf } from '../runtime/objects.js';
import { each, type Methods } from './method.js';
import { fromMatch, Pattern } from './patterns.js';

type Behaviour = Methods<string>[string];

/** Texts are padded and repeated to fit a terminal. */
const MAX_PADDING = 1000;

/** Our own method of that name, if all its arguments are known. */
function natively(name: string, self: string, positional: Value[], run: Run): Value {
  if (!positional.every((value) => value === null || typeof value === 'number' || isKnownText(value))) return undefined;
  const method = Reflect.get(String.prototype, name) as (...values: unknown[]) => Value;
  const result = method.apply(
    charged(self, run),
    positional.map((value) => value ?? undefined),
  );
  return typeof result === 'string' ? charged(result, run) : (result ?? null);
}

/** Lets `work` search for a text or a regular expression. */
function searching(sought: Value, work: (sought: string | RegExp) => Value): Value {
  return sought instanceof Pattern ? sought.use(work) : isKnownText(sought) ? work(sought) : undefined;
}

function replace(name: 'replace' | 'replaceAll', self: string, [sought, replacement]: Value[], run: Run): Value {
  const substitute = (...details: unknown[]): string => {
    const parts = details.filter((detail) => typeof detail !== 'object').map((part) => (part ?? null) as Value);
    const text =
      replacement instanceof Thing
        ? stringOf(invoke(replacement, ...parts))
        : stringOf(replacement).replace(/\$([$&1-9])/g, (whole, sign: string) => {
            const group = sign === '&' ? 0 : Number(sign);
            return charged(sign === '$' ? '$' : group < parts.length - 2 ? String(parts[group] ?? '') : whole, run);
          });
    run.spend(1);
    return charged(text, run);
  };
  const result = searching(sought, (search) =>
    typeof search === 'string' ? self[name](search, substitute) : self.replace(search, substitute),
  );
  // A pattern that has swallowed the unknown part has not made the text known.
  return typeof result === 'string' && (isKnownText(self) || !isKnownText(result)) ? result : HOLE;
}

export const TEXT_METHODS: Methods<string> = {
  // These make sense of a text with unknown parts too.
  ...each<Behaviour>(
    'toLowerCase toUpperCase toLocaleLowerCase toLocaleUpperCase trim trimStart trimEnd trimLeft trimRight toString valueOf',
    (name) => (self, _, run) => natively(name, self, [], run),
  ),
  ...each<Behaviour>('padStart padEnd repeat', (name) => (self, positional, run) => {
    const [count] = positional;
    if (typeof count !== 'number' || !(count >= 0 && count <= MAX_PADDING)) return name === 'repeat' ? HOLE : self;
    run.spend((name === 'repeat' ? count * self.length : 0) / CHARACTERS_PER_STEP);
    return natively(name, self, positional, run) ?? HOLE;
  }),
  ...each<Behaviour>('slice substring substr charAt at', (name) => (self, positional, run) => {
    const part = isKnownText(self) ? natively(name, self, positional, run) : undefined;
    return part === undefined ? HOLE : part;
  }),
  ...each<Behaviour>(
    'indexOf lastIndexOf charCodeAt codePointAt',
    (name) => (self, positional, run) => (isKnownText(self) ? natively(name, self, positional, run) : undefined),
  ),
  ...each<Behaviour>(
    'includes startsWith endsWith',
    (name) => (self, positional, run) =>
      natively(name, self, positional, run) || (isKnownText(self) && positional.every(isKnownText) ? false : undefined),
  ),
  normalize: (self) => self,
  concat: (self, others, run) => charged(self + others.map(stringOf).join(''), run),
  localeCompare: (self, [other]) => (isKnownText(other) ? Number(self > other) - Number(self < other) : undefined),
  replace: (self, positional, run) => replace('replace', self, positional, run),
  replaceAll: (self, positional, run) => replace('replaceAll', self, positional, run),
  split: (self, [separator, limit], run) =>
    searching(separator, (search) => {
      const parts = self.split(search, typeof limit === 'number' ? limit : undefined);
      run.spend(parts.length);
      return parts.map((part) => (part === HOLE ? undefined : (part ?? null)));
    }),
  match: (self, [pattern]) =>
    isKnownText(self) && pattern instanceof Pattern
      ? pattern.use((regExp) => fromMatch(self.match(regExp)))
      : undefined,
  matchAll: (self, [pattern]) =>
    isKnownText(self) && pattern instanceof Pattern && pattern.flags.includes('g')
      ? pattern.use((regExp) => [...self.matchAll(regExp)].map(fromMatch))
      : undefined,
  search: (self, [pattern]) =>
    isKnownText(self) && pattern instanceof Pattern ? pattern.use((regExp) => self.search(regExp)) : undefined,
};
