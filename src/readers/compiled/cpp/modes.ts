import { noteGap } from '../../../gaps/notice.js';
import type { Module } from '../../../native/program/module.js';
import { reachedFrom } from '../../../native/program/paths.js';
import type { Piece, Step } from './declarations.js';

/**
 * `main` may look at its words, and only then hand the parser and the words to a function that adds subcommands and
 * parses. Those are refused without the word that picks their mode, so they are left out.
 */
export function withoutOtherModes(program: Module, piece: Piece): Piece {
  const argv = piece.parameters[1];
  const isOtherMode = (step: Step, index: number): boolean => {
    const previous = piece.steps.slice(0, index).findLast(({ site }) => site !== undefined)?.site;
    if (!('piece' in step) || argv === undefined || previous === undefined || step.site === undefined) return false;
    if (!step.values.slice(1).includes(argv) || !step.piece.steps.some(addsSubcommand)) return false;
    const around = reachedFrom(program, previous, step.site);
    return [...reachedFrom(program, step.site)].some((address) => around.has(address));
  };
  const steps = piece.steps.map((step, index) => {
    if (!('piece' in step) || !isOtherMode(step, index)) return step;
    noteGap({ cause: 'one-branch', lacks: 'details', text: 'it declares subcommands only for another of its modes' });
    // What comes before them is the parser's own, such as the flag that picks the mode.
    const own = step.piece.steps.slice(0, step.piece.steps.findIndex(addsSubcommand));
    return { ...step, piece: { ...step.piece, steps: own } };
  });
  return { ...piece, steps };
}

function addsSubcommand(step: Step): boolean {
  if ('piece' in step) return step.piece.steps.some(addsSubcommand);
  return step.declaration.kind === 'command' && step.declaration.name !== '';
}
