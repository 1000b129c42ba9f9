import type { Case, CaseItem, SyntaxNode } from 'unbash';
import { ANYTHING, expandGlob, expandRegex } from '../patterns.js';
import { HOLE } from '../text.js';
import { Command, type OptionBranch } from './command.js';
import { expandPattern, expandWord, matchesPattern, valueMark } from './expand.js';
import { ANY_MARK, type Mark, mark, markOf, positionalAt } from './marks.js';
import type { Shell } from './state.js';
import { walk } from './walk.js';

/** How far after a pattern its comment is looked for: longer than any line written for people. */
const MAX_COMMENTED_LINE = 300;

/** Enough of a branch's end to hold its last command. */
const ENDING_LENGTH = 200;

const PLAIN_WORD = /^[A-Za-z][\w.:+-]*$/;
const GIVES_UP = /\b(?:exit|return [1-9]|\w*(?:usage|die|error|fatal|fail|abort|help)\w*)\b/i;
const REFUSES =
  /not supported|ambiguous|unsupported|no longer supported|(?:unknown|unrecogni[sz]ed|invalid|illegal) (?:option|flag|argument)/i;
const LEAVES = /\b(?:exit|break|return|\w*(?:usage|help|version)\w*)\b[^\n;]*[\s;]*$/;
const EXPECTS_NEXT = /\b\w*(?:prev|next|expect)\w*=[^\s;0]/i;
const DASHES: Partial<Record<Mark['kind'], string>> = { argument: '', key: '', undashed: '-', bare: '--', letter: '-' };

/** Something from the command line, and the texts that it is compared with. */
interface Comparison {
  subject: Mark;
  texts: string[];
}

/** A branch of the script, with its source. */
interface Arm {
  follow: (() => void) | undefined;
  source: string;
  comment?: string;
}

/** Undoes padding such as that of `"x$1" = "x-f"`. */
function compare(word: string, texts: string[]): Comparison | undefined {
  const [, before = '', marked, after = ''] =
    /^([^\ue000-\ue7ff]*)([\ue100-\ue7ff])([^\ue000-\ue7ff]*)$/.exec(word) ?? [];
  const subject = markOf(marked);
  if (!subject) return undefined;
  const unpadded = texts
    .filter((text) => text.startsWith(before) && text.endsWith(after))
    .map((text) => text.slice(before.length, text.length - after.length));
  // All the arguments at once are searched for an option: `*" -v "*`.
  return { subject: subject.kind === 'rest' ? { ...subject, kind: 'argument' } : subject, texts: unpadded };
}

function globTexts(word: string, pattern: string): string[] {
  const isSearch = /[\ue200-\ue2ff]/.test(word);
  return expandGlob(isSearch ? pattern.replace(/^\*|\*$/g, '') : pattern);
}

/** Unquoted, `-?` matches any letter. Beside `-h` or `--help` it is meant as itself. */
function withQuestionMarkAsOption(patterns: string[]): string[] {
  const hasOption = patterns.some((pattern) => /^--?\w[\w-]*$/.test(pattern));
  return patterns.map((pattern) => (hasOption && pattern === '-?' ? '-\\?' : pattern));
}

export function followCase({ word, items }: Case, shell: Shell): void {
  const subject = expandWord(word, shell);
  const patternsOf = (item: CaseItem) => item.pattern.map((each) => expandPattern(each, shell));
  const name = shell.invokedAs.replace(/.*\//, '');
  if (subject === name || subject.endsWith(`/${name}`)) {
    // A script with several names tests `$0`, which is known, to choose what it does.
    const chosen = items.find((item) => patternsOf(item).some((pattern) => matchesPattern(subject, pattern)));
    walk(chosen?.body, shell);
    return;
  }
  let sawCatchAll = false;
  let breaksAtOperand = false;
  const known = shell.command.branches.length;
  for (const item of items) {
    const follow = () => walk(item.body, shell);
    const comparison = ANY_MARK.test(subject)
      ? compare(
          subject,
          withQuestionMarkAsOption(patternsOf(item)).flatMap((pattern) => globTexts(subject, pattern)),
        )
      : undefined;
    const source = shell.text.slice(item.body.pos, item.body.end);
    const isCatchAll =
      comparison?.subject.kind === 'argument' && comparison.texts.some((text) => text.replace(/^-+/, '') === ANYTHING);
    breaksAtOperand ||= comparison?.texts.includes(ANYTHING) === true && isCatchAll && /^\s*break\b/.test(source);
    if (isCatchAll && !sawCatchAll && !shell.branch && shell.command.branches.length > 0) {
      sawCatchAll = true;
      if (GIVES_UP.test(source)) shell.command.isStrict = true;
      shell.perhaps(() => {
        shell.inCatchAll = true;
        follow();
      });
    } else followArm(comparison, { follow, source, comment: commentOn(item, shell.text) }, shell);
  }
  if (breaksAtOperand && shell.command.branches.length > known)
    shell.command.branchesAtBreak = shell.command.branches.length;
  if (!shell.isCertain && !shell.command.isStrict && shell.command.branches.length > known)
    shell.isAfterOptionCase = true;
}

/** Follows the commands of a condition, then `consequence` as the branch for what they compare. */
export function followCondition(
  conditions: readonly SyntaxNode[],
  consequence: (() => void) | undefined,
  shell: Shell,
): void {
  const found = { equal: [] as Comparison[], unequal: [] as Comparison[] };
  for (const condition of conditions) collect(condition, found, shell);
  const [first] = found.equal;
  const isAlike = ({ subject }: Comparison) =>
    subject.number === first?.subject.number && subject.kind === first.subject.kind;
  for (const other of [...found.unequal, ...found.equal.filter((each) => !isAlike(each))]) {
    followArm(other, { follow: undefined, source: '' }, shell);
  }
  const texts = found.equal.filter(isAlike).flatMap((each) => each.texts);
  followArm(first && { subject: first.subject, texts }, { follow: consequence, source: '' }, shell);
}

function collect(node: SyntaxNode, found: Record<'equal' | 'unequal', Comparison[]>, shell: Shell): void {
  const note = (operator: string, comparison: Comparison | undefined) => {
    if (comparison) found[operator === '!=' ? 'unequal' : 'equal'].push(comparison);
  };
  const within = (nodes: readonly SyntaxNode[]) => {
    for (const child of nodes) collect(child, found, shell);
  };
  if (node.type === 'CompoundList' || node.type === 'AndOr') within(node.commands);
  else if (node.type === 'Statement') within([node.command]);
  else if (node.type === 'BraceGroup') within([node.body]);
  else if (node.type === 'TestCommand' || node.type === 'TestGroup') within([node.expression]);
  else if (node.type === 'TestLogical') within(node.operands);
  else if (node.type === 'TestNot') within([node.operand]);
  else if (node.type === 'TestUnary') expandWord(node.operand, shell);
  else if (node.type === 'TestBinary') {
    const [left, right] = [expandWord(node.left, shell), expandWord(node.right, shell)];
    if (node.operator === '=~')
      note('=', compare(left, expandRegex(/^["'$]/.test(node.right.text) ? right : node.right.text)));
    else if (/^[!=]?=$/.test(node.operator)) {
      note(
        node.operator,
        ANY_MARK.test(left) ? compare(left, globTexts(left, expandPattern(node.right, shell))) : compare(right, [left]),
      );
    }
  } else if (node.type === 'Command' && isTest(node.name?.value)) {
    const words = node.args.map((word) => (word.type === 'Word' ? expandWord(word, shell) : HOLE));
    words.forEach((operator, at) => {
      const [left = '', right = ''] = [words[at - 1], words[at + 1]];
      if (/^[!=]?=$/.test(operator)) note(operator, compare(left, [right]) ?? compare(right, [left]));
    });
  } else walk(node, shell);
}

export function isTest(name: string | undefined): boolean {
  return name === '[' || name === 'test';
}

function followArm(comparison: Comparison | undefined, arm: Arm, shell: Shell): void {
  shell.perhaps(() => {
    const branch = comparison && enter(comparison, arm, shell);
    arm.follow?.();
    const next = markOf(positionalAt(shell.positional, 1));
    if (branch && next?.kind === 'argument' && next.number > branch.position + 1) branch.takesNext = true;
  });
}

/** Notes what a comparison reveals: an option, a choice for its value, or a subcommand. */
function enter({ subject, texts }: Comparison, arm: Arm, shell: Shell): OptionBranch | undefined {
  const words = texts.filter((text) => PLAIN_WORD.test(text));
  if (subject.kind === 'value') {
    // A branch that only gives up, as in `none) exit 1`, names a value that is refused, not a choice.
    if (arm.follow && !(GIVES_UP.test(arm.source) && !arm.source.includes('=')))
      shell.branches[subject.number]?.values.push(...words);
    return undefined;
  }
  const { command, branch: outer } = shell;
  if (subject.kind === 'letter' && texts.includes('-')) shell.set('OPTARG', [mark('bare', subject.number)]);
  if (outer && outer.position !== subject.number) return undefined;
  const dashes = DASHES[subject.kind] ?? '';
  const spellings = texts
    .map((text) => dashes + text)
    .filter((text) => /^--?[\w?]/.test(text) && !(subject.kind === 'letter' && !command.isInTable(text)))
    .filter((text) => !command.isVetted || command.isInTable(text));
  const isOperand = subject.kind === 'argument' && !outer && subject.number === command.operandPosition;
  if (spellings.length > 0) {
    // Words beside options, as in `version|--version`, stand for themselves.
    if (isOperand) for (const word of words) shell.perhaps(() => enterSubcommand([word], arm, shell));
    if (REFUSES.test(arm.source) && !/\b(?:if|case)\b|&&|\|\||\w=/.test(arm.source)) return undefined;
    // A branch that rewrites the option leaves its argument to a later parser.
    const takesNext = arm.follow && !/\bset --/.test(arm.source) ? EXPECTS_NEXT.test(arm.source) : undefined;
    const branch = {
      spellings,
      takesNext,
      splitsAtEquals: subject.kind === 'key',
      position: subject.number,
      values: [],
      comment: arm.comment,
      leaves: LEAVES.test(arm.source.slice(-ENDING_LENGTH)),
    };
    command.branches.push(branch);
    shell.branches.push(branch);
    shell.branch = branch;
    if (subject.kind === 'letter') shell.set('OPTARG', [valueMark(shell)]);
    return branch;
  }
  if (isOperand) enterSubcommand(words, arm, shell);
  return undefined;
}

export function enterSubcommand(names: string[], { source, comment }: Omit<Arm, 'follow'>, shell: Shell): void {
  const { subcommands, operandPosition } = shell.command;
  if (names[0] === undefined) return;
  const entered = subcommands.get(names[0]) ?? new Command(operandPosition + 1);
  // The arm for a longer list most often tells its words apart again, so its options are not those of each.
  const sharesOptions = names.length <= 2 || /^\s*shift\b/.test(source);
  for (const name of names.filter((each) => !subcommands.has(each))) {
    subcommands.set(name, sharesOptions || name === names[0] ? entered : new Command(operandPosition + 1));
  }
  entered.description ??= comment;
  shell.command = entered;
}

/** A comment on the line of the pattern. */
function commentOn({ pattern }: CaseItem, text: string): string | undefined {
  const start = pattern.at(-1)?.end ?? 0;
  return /^\s*\)(?:[^#\n]*;;)?[ \t]+#+[ \t]*([^\n]*)/
    .exec(text.slice(start, start + MAX_COMMENTED_LINE))?.[1]
    ?.replace(/^shellcheck.*/, '');
}
