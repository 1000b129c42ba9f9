import {
  BOOL,
  CHAR,
  either,
  integer,
  MISFIT,
  opaque,
  option,
  pointer,
  type RustType,
  STR,
  type Struct,
  type Types,
  tag,
  USIZE,
} from '../types.js';

/** The structs of one major version of clap, with the same names for the same fields in all. */
export interface ClapStructs {
  major: number;
  types: Types;
  /** What names, and the identifiers that arguments refer to each other by, are kept as. */
  text: RustType;
  id: RustType;
  /** The forms that `Command` has in minor versions and with crate features, the most usual first. */
  commands: Iterable<Struct>;
  /** For each of a command's vectors of arguments, the forms of its items. */
  arguments: Readonly<Record<string, readonly Struct[]>>;
  group: Struct;
  possibleValue: Struct;
}

const EITHER_WAY = [true, false];
/** `Bool`, `String`, `OsString`, `PathBuf`, or `Other` with a `Box<dyn AnyValueParser>`. */
const VALUE_PARSER = option(tag(5, 8, 16));
const [ACTION, VALUE_HINT] = [tag(9), tag(13)];

/** No setting of a command has a higher bit, and each pointer into the traced heap has. */
const SETTINGS_END = 2 ** 47;

function settings(bytes: number): RustType {
  const read: RustType['read'] = (memory, address) => {
    const bits = memory.integer(address, bytes);
    return bits === undefined || (bits >= 0 && bits < SETTINGS_END) ? bits : MISFIT;
  };
  return { ...integer(bytes), read };
}

/** A variable's name and value. Compilers differ in the order of a tuple's fields, so any bytes fit. */
function variable(types: Types, name: RustType): RustType {
  return { ...option(types.wrapper(name, option(types.string))), read: () => undefined };
}

/** Each of these names, with one type. */
function all(names: string, type: RustType): Record<string, RustType> {
  return Object.fromEntries(names.split(' ').map((name) => [name, type]));
}

/** Made when first asked for: most programs have the first form. */
function lazily<Form>(forms: readonly Form[], make: (form: Form) => Struct): Iterable<Struct> {
  const made: Struct[] = [];
  return {
    *[Symbol.iterator]() {
      for (const [index, form] of forms.entries()) {
        made[index] ??= make(form);
        yield made[index];
      }
    },
  };
}

/** With the feature `string`, each name can be borrowed or owned. */
export function clap4(types: Types, ownsNames: boolean): ClapStructs {
  const text = ownsNames ? either(2, STR) : STR;
  const [list, styled] = [types.vector(), option(types.string)];
  // A map by type is a vector of keys and one of values.
  const { bytes, ...keys } = types.vector(0);
  const extensions: RustType = {
    ...keys,
    bytes: 2 * bytes,
    read: (memory, address) => (keys.read(memory, address) === MISFIT ? MISFIT : keys.read(memory, address + bytes)),
  };

  const argument = (hasEnv: boolean, ending: 'extensions' | 'hint'): Struct =>
    types.struct({
      id: text,
      ...all('help longHelp', styled),
      action: option(ACTION),
      valueParser: VALUE_PARSER,
      conflicts: list,
      settings: integer(4),
      ...all('overrides groups requires requiredIfAny requiredIfAll requiredUnlessAny requiredUnlessAll', list),
      short: option(CHAR),
      long: option(text),
      aliases: list,
      shortAliases: types.vector(CHAR.align),
      displayOrder: option(USIZE),
      valueNames: list,
      valueRange: option({ ...opaque(16), read: (_, address) => address }),
      delimiter: option(CHAR),
      ...all('defaults conditionalDefaults defaultsIfMissing', list),
      env: hasEnv && variable(types, text),
      terminator: option(text),
      index: option(USIZE),
      heading: option(option(text)),
      valueHint: ending === 'hint' && option(VALUE_HINT),
      extensions:
        ending === 'extensions' && types.struct({ extensionKeys: types.vector(0), extensionValues: types.vector(0) }),
    });

  // What each release has of the fields that came or went: 4.4 and later, 4.5 with `unstable-ext`, 4.3, and so back.
  const releases = [
    { deferred: true, extensions: 1, settingsBytes: 4 },
    { deferred: true, extensions: 2, settingsBytes: 4 },
    { deferred: true, extensions: 1, settingsBytes: 8 },
    { deferred: false, extensions: 1, settingsBytes: 8 },
    { deferred: false, extensions: 0, settingsBytes: 8 },
    { deferred: false, extensions: 0, settingsBytes: 8, replacers: true },
  ];
  const forms = EITHER_WAY.flatMap((hasTemplate) => releases.map((release) => ({ ...release, hasTemplate })));
  const commands = lazily(forms, (form) =>
    types.struct({
      name: text,
      longFlag: option(text),
      shortFlag: option(CHAR),
      ...all('displayName binaryName', option(types.string)),
      ...all('author version longVersion', option(text)),
      ...all('about longAbout beforeHelp beforeLongHelp afterHelp afterLongHelp', styled),
      aliases: list,
      shortFlagAliases: types.vector(CHAR.align),
      longFlagAliases: list,
      ...all('usage usageName helpText', styled),
      displayOrder: option(USIZE),
      ...(form.extensions === 0 && all('width maxWidth', option(USIZE))),
      template: form.hasTemplate && styled,
      ...all('settings globalSettings', settings(form.settingsBytes)),
      keyMap: types.struct(all('arguments keys', list)),
      subcommands: list,
      replacers: form.replacers === true && extensions,
      groups: list,
      currentHeading: option(text),
      currentDisplayOrder: option(USIZE),
      ...all('subcommandValueName subcommandHeading', option(text)),
      externalValueParser: VALUE_PARSER,
      hasLongHelp: BOOL,
      deferred: form.deferred && option(pointer()),
      userExtensions: form.extensions > 1 && extensions,
      extensions: form.extensions > 0 && extensions,
    }),
  );

  return {
    major: 4,
    types,
    text,
    id: text,
    commands,
    arguments: {
      arguments: EITHER_WAY.flatMap((hasEnv) => [argument(hasEnv, 'extensions'), argument(hasEnv, 'hint')]),
    },
    group: types.struct({
      id: text,
      members: list,
      required: BOOL,
      ...all('requires conflicts', list),
      multiple: BOOL,
    }),
    possibleValue: types.struct({ name: text, help: styled, aliases: list, hidden: BOOL }),
  };
}

/** An identifier is the hash of a name. */
export function clap3(types: Types): ClapStructs {
  const [list, text] = [types.vector(), option(STR)];
  const argument = (minor: number, hasEnv: boolean): Struct =>
    types.struct({
      id: USIZE,
      provider: tag(3),
      name: STR,
      ...all('help longHelp', text),
      action: minor >= 2 && option(ACTION),
      valueParser: minor >= 2 && VALUE_PARSER,
      conflicts: list,
      settings: integer(4),
      ...all('overrides groups requires requiredIfAny requiredIfAll requiredUnlessAny requiredUnlessAll', list),
      short: option(CHAR),
      long: text,
      aliases: list,
      shortAliases: types.vector(CHAR.align),
      displayOrder: tag(3, 8, 8),
      ...all('possibleValues valueNames', list),
      ...all('valueCount maxOccurrences maxValues minValues', option(USIZE)),
      ...all('validator rawValidator', option(pointer(16))),
      delimiter: option(CHAR),
      ...all('defaults conditionalDefaults defaultsIfMissing', list),
      env: hasEnv && variable(types, STR),
      terminator: text,
      index: option(USIZE),
      heading: option(text),
      valueHint: option(VALUE_HINT),
    });
  const commands = lazily(EITHER_WAY, (hasDisplayName) =>
    types.struct({
      id: USIZE,
      name: types.string,
      longFlag: text,
      shortFlag: option(CHAR),
      displayName: hasDisplayName && option(types.string),
      binaryName: option(types.string),
      ...all('author version longVersion about longAbout beforeHelp beforeLongHelp afterHelp afterLongHelp', text),
      aliases: list,
      shortFlagAliases: types.vector(CHAR.align),
      longFlagAliases: list,
      usage: text,
      usageName: option(types.string),
      helpText: text,
      ...all('displayOrder width maxWidth', option(USIZE)),
      template: text,
      ...all('settings globalSettings', settings(8)),
      keyMap: types.struct(all('arguments keys', list)),
      subcommands: list,
      replacers: { ...pointer(48), read: () => undefined },
      groups: list,
      currentHeading: text,
      currentDisplayOrder: option(USIZE),
      ...all('subcommandValueName subcommandHeading', text),
    }),
  );
  return {
    major: 3,
    types,
    text: STR,
    id: USIZE,
    commands,
    arguments: { arguments: [2, 1].flatMap((minor) => EITHER_WAY.map((hasEnv) => argument(minor, hasEnv))) },
    group: types.struct({
      id: USIZE,
      name: STR,
      members: list,
      required: BOOL,
      ...all('requires conflicts', list),
      multiple: BOOL,
    }),
    possibleValue: types.struct({ name: STR, help: text, aliases: list, hidden: BOOL }),
  };
}

/** Flags, options and operands are three types. Without the feature `vec_map`, a map is a tree, which is not read. */
export function clap2(types: Types, hasVectorMap: boolean): ClapStructs {
  const [list, text] = [types.vector(), option(STR)];
  const map = hasVectorMap ? vectorMap(types) : opaque(24);
  const base = types.struct({
    id: STR,
    ...all('help longHelp', text),
    conflicts: option(list),
    settings: integer(4),
    ...all('requiredUnlessAny overrides groups requires', option(list)),
  });
  const switched = types.struct({
    short: option(CHAR),
    long: text,
    aliases: option(list),
    ...all('displayOrder unifiedOrder', USIZE),
  });
  const valued = types.struct({
    possibleValues: option(list),
    valueNames: option(map),
    ...all('valueCount maxValues minValues', option(USIZE)),
    ...all('validator rawValidator', option(pointer(16))),
    delimiter: option(CHAR),
    default: text,
    conditionalDefaults: option(map),
    env: variable(types, STR),
    terminator: text,
  });
  const command = types.struct({
    meta: types.struct({
      name: types.string,
      binaryName: option(types.string),
      ...all('author version longVersion about longAbout afterHelp beforeHelp', text),
      aliases: option(list),
      usage: text,
      usageName: option(types.string),
      helpText: text,
      displayOrder: USIZE,
      ...all('width maxWidth', option(USIZE)),
      template: text,
    }),
    ...all('settings globalSettings', settings(8)),
    ...all('flags options', list),
    operands: map,
    ...all('subcommands groups globals required requiredIfAny overrides', list),
    ...all('helpShort versionShort', option(CHAR)),
    ...all('cache helpMessage versionMessage', text),
    position: USIZE,
  });
  return {
    major: 2,
    types,
    text: STR,
    id: STR,
    commands: [command],
    arguments: {
      flags: [types.struct({ base, switched })],
      options: [types.struct({ base, switched, valued })],
      operands: [types.struct({ base, valued, index: USIZE })],
    },
    group: types.struct({
      id: STR,
      members: list,
      required: BOOL,
      ...all('requires conflicts', option(list)),
      multiple: BOOL,
    }),
    possibleValue: types.struct({ name: STR }),
  };
}

/** A count and a vector of `Option`s, read as the vector. */
function vectorMap(types: Types): RustType {
  const { fields, ...size } = types.struct({ count: USIZE, items: types.vector() });
  const { offset = 0, type } = fields.get('items') ?? {};
  return { ...size, read: (memory, address) => type?.read(memory, address + offset) };
}
