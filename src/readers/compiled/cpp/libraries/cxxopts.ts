import type { Call } from '../../../../native/flow/call.js';
import { stringAt } from '../../../../native/flow/cpp-strings.js';
import type { ArgumentKind } from '../../../../spec/model.js';
import { dashed } from '../../../../spec/text.js';
import { GNU_TRAITS } from '../../../../spec/traits.js';
import { type Declaration, type DeclaringLibrary, optionsDeclared } from '../library.js';
import { typeOf, typesMentioned } from '../types.js';

const SOURCE = 'cxxopts';
const VALUE_TYPE = /(?:standard|abstract)_valueI(.)/;

/** Only an option whose value is a `bool` takes no argument. */
function argumentOf(call: Call, since: number): ArgumentKind | undefined {
  const own = typeOf(call.argument(3).field(0), call.frame.module);
  const letters = (own ? [own] : typesMentioned(call, since)).flatMap((type) => VALUE_TYPE.exec(type)?.[1] ?? []);
  const [kind, ...others] = new Set(letters.map((letter): ArgumentKind => (letter === 'b' ? 'none' : 'required')));
  return others.length === 0 ? kind : undefined;
}

/** `("o,output", "description", value, "FILE")` */
function read(call: Call, since: number): Declaration | undefined {
  const [written, description, argumentName] = [1, 2, 4].map((index) => stringAt(call.argument(index)));
  if (!written) return undefined;
  const argument = argumentOf(call, since);
  const details = { argument, ...(argument !== 'none' && argumentName && { argumentName }), source: SOURCE };
  return optionsDeclared(written.split(/, */).filter(Boolean).map(dashed), description, details);
}

export const CXXOPTS: DeclaringLibrary = {
  name: 'cxxopts',
  source: SOURCE,
  traits: { ...GNU_TRAITS, abbreviations: false },
  declarers: [{ messages: ['Invalid option f'], addsNames: true, read }],
};
