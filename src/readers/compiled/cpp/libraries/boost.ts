import type { Call } from '../../../../native/flow/call.js';
import { atomsOf, Symbolic } from '../../../../native/flow/value.js';
import type { ArgumentKind } from '../../../../spec/model.js';
import { GNU_TRAITS } from '../../../../spec/traits.js';
import { type Declaration, type DeclaringLibrary, optionsDeclared } from '../library.js';
import { typeOf, typesMentioned } from '../types.js';

const SOURCE = 'boost';
const BOOLEAN = /typed_valueIb/;

/** `bool_switch()` takes no argument. `value<bool>()` does, unless it is told otherwise, which is seldom seen. */
function argumentOf(call: Call, since: number): ArgumentKind | undefined {
  const [semantic] = atomsOf(call.value(2));
  const maker = semantic instanceof Symbolic ? call.frame.module.callee(semantic.origin.address).name : undefined;
  if (maker?.includes('11bool_switch')) return 'none';
  const own = typeOf(call.argument(2), call.frame.module);
  const types = (own ? [own] : typesMentioned(call, since)).filter((type) => type.includes('typed_valueI'));
  return types.length > 0 && !types.some((type) => BOOLEAN.test(type)) ? 'required' : undefined;
}

/** `("output,o", value, "description")`, where a flag has no value. Only a last name of one letter is a short one. */
function read(call: Call, since: number): Declaration | undefined {
  const written = call.argument(1).text?.split(',');
  if (!written) return undefined;
  const isShort = (name: string, index: number): boolean => name.length === 1 && index > 0;
  const names = written.flatMap((name, index) => (name === '' ? [] : `${isShort(name, index) ? '-' : '--'}${name}`));
  const isFlag = call.argument(2).isConstant;
  const description = call.argument(isFlag ? 2 : 3);
  const argument = isFlag ? 'none' : argumentOf(call, since);
  return optionsDeclared(names, description.isConstant ? description.text : undefined, { argument, source: SOURCE });
}

function readOperand(call: Call): Declaration | undefined {
  const name = call.argument(1).text;
  return name ? { kind: 'operand', name: `--${name}` } : undefined;
}

export const BOOST: DeclaringLibrary = {
  name: 'Boost.Program_options',
  source: SOURCE,
  traits: GNU_TRAITS,
  handedOver: /^_Z(?!NK?5boost|T).*N5boost15program_options19options_description/,
  declarers: [
    { symbol: /^_ZN5boost15program_options29options_description_easy_initcl/, addsNames: true, read },
    { symbol: /^_ZN5boost15program_options30positional_options_description3add/, addsNames: false, read: readOperand },
  ],
};
