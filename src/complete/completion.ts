import type { ShellKind } from './argument-kind.js';

export interface Candidate {
  /** What follows the stem. */
  text: string;
  description: string;
  /** No space belongs after it. */
  unfinished?: boolean;
}

export interface Completion {
  /**
   * The first three come with candidates, and a ShellKind is the shell's to list. `operand` leaves the word to the
   * shell's usual completion of files, and `none` keeps that away from a number or a word.
   */
  kind: 'option' | 'value' | 'command' | ShellKind | 'operand' | 'none';
  /** The start of the word that is settled, such as `--color=`. */
  stem: string;
  candidates: Candidate[];
  /** The word may as well name a file, so the shell's files belong beside the candidates. */
  withFiles?: true;
  /** Likewise for another kind: a signal's name may stand where `--signal=none` can. */
  withKind?: ShellKind;
  /** The files that are wanted end in one of these. */
  extensions?: readonly string[];
  /** What the program calls the value, such as `WHEN`. */
  label?: string;
}

export const OPERAND: Completion = { kind: 'operand', stem: '', candidates: [] };

export function offer(kind: Completion['kind'], candidates: Candidate[], stem = ''): Completion {
  return candidates.length > 0 ? { kind, stem, candidates } : OPERAND;
}

export function besideFiles(completion: Completion): Completion {
  return completion.candidates.length > 0 ? { ...completion, withFiles: true } : completion;
}
