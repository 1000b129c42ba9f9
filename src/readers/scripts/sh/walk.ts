import type { ParsedScript, SyntaxNode } from 'unbash';
import { isWithin } from '../../../gaps/budget.js';
import { HOLE } from '../text.js';
import { followCase, followCondition } from './branching.js';
import { followCommand } from './commands.js';
import { expandFields } from './expand.js';
import { ANY_MARK, mark, markOf, positionalAt, REST_MARK } from './marks.js';
import type { Shell } from './state.js';

/** Of nested commands; keeps the recursion within our own stack. */
const MAX_DEPTH = 200;
const NESTING = { doing: 'following the script', unit: 'nested commands' };

/** Follows a piece of a script once, taking every branch. Nothing is run. */
export function walk(node: SyntaxNode | undefined, shell: Shell): void {
  if (!node || !shell.budget.spend() || !isWithin(shell.depth + 1, MAX_DEPTH, NESTING)) return;
  shell.depth++;
  walkNode(node, shell);
  shell.depth--;
}

/** What a command substitution prints, as far as that can be told. */
export function substitute(script: ParsedScript, shell: Shell): string {
  let printed = HOLE;
  const { positional, directory } = shell;
  shell.within({ output: HOLE, positional, directory, text: script.source ?? shell.text }, () => {
    walk(script, shell);
    printed = shell.output ?? HOLE;
  });
  return printed;
}

function walkNode(node: SyntaxNode, shell: Shell): void {
  switch (node.type) {
    case 'Script':
    case 'CompoundList':
      for (const statement of node.commands) walk(statement, shell);
      return;
    case 'Statement':
    case 'Redirected':
      walk(node.command, shell);
      return;
    case 'BraceGroup':
      walk(node.body, shell);
      return;
    case 'Subshell':
      shell.within({ positional: shell.positional }, () => walk(node.body, shell));
      return;
    case 'Pipeline': {
      // The rest of a pipeline does not come after a command, but beside it.
      let latest: Shell['latest'];
      for (const command of node.commands) {
        walk(command, shell);
        latest = shell.latest ?? latest;
        shell.latest = undefined;
      }
      shell.latest = latest;
      return;
    }
    case 'Function':
      shell.functions.set(node.name.value, { node, text: shell.text, path: shell.path });
      return;
    case 'Command':
      followCommand(node, shell);
      return;
    case 'Case':
      followCase(node, shell);
      return;
    case 'TestCommand':
      followCondition([node], undefined, shell);
      return;
    case 'AndOr': {
      const last = node.operators.lastIndexOf('&&');
      const guards = node.commands.slice(0, last < 0 ? 1 : node.operators.indexOf('&&') + 1);
      const rest = node.commands.slice(guards.length);
      const followRest = () => {
        for (const command of rest) walk(command, shell);
      };
      followCondition(guards, last < 0 ? undefined : followRest, shell);
      if (last < 0) shell.perhaps(followRest);
      return;
    }
    case 'If':
      for (const { clause, then } of [node, ...node.elif]) followCondition([clause], () => walk(then, shell), shell);
      shell.perhaps(() => walk(node.else, shell));
      return;
    case 'While':
      followWhile(node, shell);
      return;
    case 'For':
      followFor(node, shell);
      return;
    case 'ArithmeticFor':
      shell.perhaps(() => walk(node.body, shell));
      return;
    default:
  }
}

function followWhile({ clause, body }: Extract<SyntaxNode, { type: 'While' }>, shell: Shell): void {
  const known = shell.command.branches.length;
  const first = positionalAt(shell.positional, 1);
  followCondition([clause], () => walk(body, shell), shell);
  const text = shell.text.slice(clause.pos, body.end);
  // A loop over options that only ends when the arguments do leaves none to pass on.
  const takesAll =
    shell.command.branches.length > known &&
    /^[^\n;]*(?:\$#|-n "?\$\{?1)/.test(text) &&
    !/\bbreak\b|=~|-\*\s*\]\]/.test(text);
  if (takesAll && markOf(first)) shell.positional = [HOLE];
}

function followFor({ name, wordlist, body }: Extract<SyntaxNode, { type: 'For' }>, shell: Shell): void {
  const words = wordlist ? wordlist.flatMap((word) => expandFields(word, shell)) : shell.positional;
  const rest = markOf(words.find((word) => REST_MARK.test(word)));
  const item = rest
    ? mark('argument', rest.number)
    : (words.find((word) => ANY_MARK.test(word)) ?? (words.length === 1 ? words[0] : HOLE));
  shell.set(name.value, [item ?? HOLE]);
  shell.perhaps(() => walk(body, shell));
}
