import type { Call } from '../../../../native/flow/call.js';
import { stringAt } from '../../../../native/flow/cpp-strings.js';
import type { ArgumentKind } from '../../../../spec/model.js';
import { isSubcommandName } from '../../../../spec/text.js';
import { GNU_TRAITS } from '../../../../spec/traits.js';
import { type Declaration, type DeclaringLibrary, described, optionsDeclared } from '../library.js';

const SOURCE = 'cli11';
const POSITIONAL = /^\w[\w.-]*$/;
const VALUE = /^\w[\w.+:/-]*$/;
/** Nobody writes a longer list into a call. */
const MAX_VALUES = 100;
const WORD = 8;

/** The description follows the name, or else a variable, which can be a string too. */
function descriptionIn(call: Call): string | undefined {
  const texts = [2, 3].flatMap((index) => (call.value(index) === call.value(1) ? [] : (textIn(call, index) ?? [])));
  return texts.findLast((text) => text.includes(' ')) ?? texts.at(-1);
}

/** A function of the program's own that wraps the library's may take C strings. */
function textIn(call: Call, index: number): string | undefined {
  const argument = call.argument(index);
  return argument.isConstant ? argument.text : stringAt(argument);
}

/** The names are as in `-c,--color{always},!--no-color`: a flag may have its value in braces, and `!` negates. */
function readOption(call: Call, argument: ArgumentKind): Declaration | undefined {
  const written = textIn(call, 1)?.replace(/\{[^}]*\}/g, '');
  const all = written?.split(',').map((name) => name.trim());
  if (!all) return undefined;
  const declared = (names: string[]): ReturnType<typeof optionsDeclared> =>
    optionsDeclared(names, descriptionIn(call), { argument, source: SOURCE });
  const plain = declared(all.filter((name) => name !== '' && !name.startsWith('!') && !POSITIONAL.test(name)));
  const negated = declared(all.flatMap((name) => (name.startsWith('!') ? name.slice(1) : [])));
  return plain && negated && { kind: 'options', options: [...plain.options, ...negated.options] };
}

function readCommand(call: Call): Declaration | undefined {
  const name = textIn(call, 1);
  if (name === undefined || (name !== '' && !isSubcommandName(name))) return undefined;
  return { kind: 'command', name, ...described(textIn(call, 2)) };
}

function readChange(
  call: Call,
  change: (text: string) => { alias?: string; hidden?: boolean },
): Declaration | undefined {
  const text = textIn(call, 1);
  return text === undefined ? undefined : { kind: 'change', ...change(text) };
}

/** `IsMember({"on", "off"})`: a place for the validator, and an `initializer_list` of C strings. */
function valuesIn(call: Call): string[] | undefined {
  const [list, count] = [call.argument(1), call.value(2)];
  if (!call.argument(0).isOnStack || typeof count !== 'number' || count < 2 || count > MAX_VALUES) return undefined;
  const items = Array.from({ length: count }, (_, index) => list.field(index * WORD));
  const words = items.map((item) => (item.isConstant && item.text) || '');
  return words.every((word) => VALUE.test(word)) ? words : undefined;
}

export const CLI11: DeclaringLibrary = {
  name: 'CLI11',
  source: SOURCE,
  traits: { ...GNU_TRAITS, abbreviations: false, afterSubcommand: false },
  hasSubcommands: true,
  valuesIn,
  handedOver: /^_Z(?!N?K?3CLI|T).*N3CLI3AppE/,
  declarers: [
    {
      messages: ['option group nam'],
      addsNames: false,
      read: (call) => (textIn(call, 1) === undefined ? undefined : { kind: 'command', name: '' }),
    },
    {
      symbol: /^_ZN3CLI3App14add_subcommand/,
      messages: ['subcommand name or alias matches'],
      addsNames: true,
      read: readCommand,
    },
    {
      symbol: /^_ZN3CLI3App\d+(?:_?add_flag|set_(?:help|help_all|version)_flag)/,
      messages: [': Flags cannot be positional'],
      addsNames: true,
      read: (call) => readOption(call, 'none'),
    },
    {
      symbol: /^_ZN3CLI3App10(?:add_option|set_config)/,
      messages: ['Bad long name: '],
      addsNames: true,
      read: (call) => readOption(call, 'required'),
    },
    {
      symbol: /^_ZN3CLI3App5alias/,
      messages: ['Aliases may not '],
      addsNames: false,
      read: (call) => readChange(call, (alias) => (isSubcommandName(alias) ? { alias } : {})),
    },
    {
      messages: ['Group names may '],
      addsNames: false,
      read: (call) => readChange(call, (group) => ({ hidden: group === '' })),
    },
  ],
};
