import type { LiveSource, Locator } from '../spec/live-sources.js';
import type { CommandSpec, OperandSpec, OptionSpec, ValueSpec } from '../spec/model.js';

// Attaches a live source where a program's own words leave no doubt. The thing has to be what the description is about:
// "git branch to release from" counts, and "pattern for git branches" does not.

const REFS: LiveSource[] = ['git-branches', 'git-remote-branches', 'git-tags'];
const REF = '(?:branch|tag|commit|ref|reference|rev|revision|commit-?ish|tree-?ish|sha|hash)';
const KUBE = '(?:kube|kubeconfig|kubectl|kubernetes|k8s)';

/** Each in the singular and in lower case. The first that fits is taken. */
const THINGS: readonly (readonly [phrase: string, live: LiveSource[]])[] = [
  [`git ${REF}(?:(?:,? or |, |/)${REF})+`, REFS],
  ['git (?:ref|reference|rev|revision|commit-?ish|tree-?ish)', REFS],
  ['git branch|branch (?:in|of) (?:the|this|your) (?:local |current )?git repo(?:sitory)?', ['git-branches']],
  ['git tag', ['git-tags']],
  ['git remote', ['git-remotes']],
  [`${KUBE} ?context|context (?:in|from) (?:the |your )?kubeconfig`, ['kube-contexts']],
  ['kube ?config cluster', ['kube-clusters']],
  ['kube ?config user', ['kube-users']],
  ['aws (?:(?:cli|config|configuration|credentials?|named|shared|sso) ){0,2}profile', ['aws-profiles']],
  ['profile (?:in|from) (?:the |your )?(?:~/\\.)?aws[/ ](?:config|credentials?)(?: file)?', ['aws-profiles']],
  ['(?:network|ethernet) interface|network device', ['network-interfaces']],
  ['systemd (?:unit|service)', ['systemd-units']],
  ['rust(?:up)? toolchain', ['rust-toolchains']],
  ['make(?:file)? target', ['make-targets']],
  ['just(?:file)? recipe', ['just-recipes']],
  ['(?:npm|pnpm|yarn|package\\.json) script', ['package-scripts']],
  ['(?:npm|pnpm|yarn) workspace', ['package-workspaces']],
  ['cargo feature', ['cargo-features']],
  ['cargo profile', ['cargo-profiles']],
  ['cargo package', ['cargo-packages']],
  ['(?:docker[ -])?compose service', ['compose-services']],
  ['(?:docker[ -])?compose profile', ['compose-profiles']],
  ['dependency group', ['python-groups']],
  // Not one that is to be set, which takes NAME=VALUE.
  [
    '(?:environment|env) var(?:iable)?(?= (?:to (?:read|unset|remove)|containing|holding|(?:that|which) (?:holds|contains|has)))' +
      '|(?<=(?:name of (?:the|an)|unset an?|the given) )environment variable',
    ['variables'],
  ],
];

/** What may stand before the thing: "Name of the", "Specify a", "List of", "Base". */
const LEAD =
  '(?:(?:the|an?|which|what|this|names? of|list of|comma[ -]separated|specif(?:y|ies)|sets?|selects?|choose|uses?|overrides?|' +
  'unset|includes?|bind to|listen on|given|specified|named|optional|only|base|head|source|target|local|default|existing) )*';
/** Only "the specified X" and its like may come later in the sentence. */
const POINTED = '.{0,60}\\b(?:the (?:given|specified|named)|this) ';
/** What may follow it. Another noun would be the real subject, as in "git tag format". */
const TRAIL =
  '(?:e?s|\\(e?s\\))?(?: names?| override)?(?=$|[.,;:](?: |$)| [(\\[-]| (?:to|for|of|in|on|from|with|the|that|which|whose|or|where|against|used|defined|containing|holding)\\b)';

const RULES = THINGS.map(([phrase, live]) => ({
  live,
  inDescription: new RegExp(`^(?:${LEAD}|${POINTED})(?:${phrase})${TRAIL}`),
  asName: new RegExp(`^(?:${phrase})(?:e?s)?(?: name)?$`),
}));
/** Spares most options the rules. */
const HINT = /git|kube|k8s|aws|network|ethernet|systemd|rust|make|just|npm|yarn|package|cargo|compose|dependency|env/i;

const NEW_THING =
  /\bnew (?:\w+ )?(?:branch|tag|remote|profile|context)|\bto (?:be )?(?:created?|add|generated?)\b(?! (?:into|to|from|the|an?)\b)/;
/** The branch is then one of another repository than the one at hand. */
const OTHER_REPOSITORY = /\b(?:clon(?:e|ed|ing)|dependency|added|fetch|sync|download|install|template|url)\b/;
const FETCHING_COMMAND = /^(?:add|install|clone)$/;
const REPOSITORY_OPTION = /^--git(?:-ur[il])?$/;

/** Options that every tool of their kind spells alike. */
const LOCATING_OPTIONS: readonly (readonly [name: string, description: RegExp, locates: Locator])[] = [
  ['--kubeconfig', /^/, 'kubeconfig'],
  ['--manifest-path', /Cargo\.toml/, 'cargo-manifest'],
];

/** `fetches` is true below a subcommand such as `add`, which gets something from elsewhere. */
export function withLiveSources<Spec extends CommandSpec>(spec: Spec, fetches = false): Spec {
  const isElsewhere =
    fetches ||
    spec.options.some(
      ({ names, argument }) => argument !== 'none' && names.some((name) => REPOSITORY_OPTION.test(name)),
    );
  const attach = <Value extends OptionSpec | OperandSpec>(value: Value, names: (string | undefined)[]): Value => {
    const live = isOpen(value) ? sourcesFor(names, value.description ?? '', isElsewhere) : undefined;
    return live ? { ...value, live } : value;
  };
  const options = spec.options.map((option) =>
    option.argument === 'required' || option.argument === 'optional'
      ? withLocator(attach(option, [...option.names, option.argumentName]))
      : option,
  );
  return {
    ...spec,
    options,
    ...(spec.operands && { operands: spec.operands.map((each) => attach(each, [each.name])) }),
    subcommands: spec.subcommands.map((each) => withLiveSources(each, fetches || FETCHING_COMMAND.test(each.name))),
  };
}

function isOpen({ values, live, valueKind }: ValueSpec): boolean {
  return !values && !live && (valueKind === undefined || valueKind === 'word');
}

function sourcesFor(
  names: readonly (string | undefined)[],
  description: string,
  isElsewhere: boolean,
): LiveSource[] | undefined {
  const heading = names.join(' ');
  if (!HINT.test(`${heading} ${description}`) || /=|\b(?:bool|boolean)\b/i.test(heading)) return undefined;
  const text = description.toLowerCase().replace(/^[[(][^\])]*[\])] |[`'"]/g, '');
  const words = names.map((name = '') =>
    name
      .toLowerCase()
      .replace(/[^a-z\d]+/g, ' ')
      .trim(),
  );
  const { live } =
    RULES.find(({ inDescription }) => inDescription.test(text)) ??
    RULES.find(({ asName }) => words.some((each) => asName.test(each))) ??
    {};
  if (!live || NEW_THING.test(text)) return undefined;
  return live.some((each) => REFS.includes(each)) && (isElsewhere || OTHER_REPOSITORY.test(text)) ? undefined : live;
}

function withLocator(option: OptionSpec): OptionSpec {
  const { names, description = '' } = option;
  const locates = LOCATING_OPTIONS.find(([name, pattern]) => names.includes(name) && pattern.test(description))?.[2];
  return locates ? { ...option, locates } : option;
}
