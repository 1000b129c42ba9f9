import { lstatSync, type Stats, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { areCurrent, type Input } from '../../src/host/inputs.js';
import { type Environment, statPath } from '../../src/host/lookups.js';
import { msUntilSettled } from '../../src/host/stamps.js';

/** With fewer inputs, asking each again is as quick. */
const MANY_INPUTS = 16;

/** A file or directory, as it was when the inputs were last found current. */
interface Witness {
  path: string;
  stats: Stats;
}

/**
 * Checks one entry's inputs at each TAB, with fewer calls than asking each again. Most inputs of a large script say that a
 * name is missing from a directory, and all of those hold for as long as that directory's times do.
 */
export class Recheck {
  private plan: { witnesses: Witness[]; rest: Input[] } | undefined;

  constructor(private readonly inputs: readonly Input[]) {}

  holds(environment: Environment): boolean {
    const { plan, inputs } = this;
    if (plan?.witnesses.every(isUnchanged)) return areCurrent(plan.rest, environment);
    // Before the check, so that a change during it shows the next time.
    const next = inputs.length >= MANY_INPUTS ? planFor(inputs) : undefined;
    const isCurrent = areCurrent(inputs, environment);
    this.plan = isCurrent ? next : undefined;
    return isCurrent;
  }
}

function planFor(inputs: readonly Input[]): { witnesses: Witness[]; rest: Input[] } {
  const witnesses = new Map<string, Witness | undefined>();
  const witnessAt = (path: string): Witness | undefined => {
    if (!witnesses.has(path)) {
      const [stats, exact] = [look(statSync, path), statPath(path)];
      // Within its file system's tick, it could change again and keep its times.
      witnesses.set(path, stats && exact && msUntilSettled(exact) === 0 ? { path, stats } : undefined);
    }
    return witnesses.get(path);
  };
  const rest = inputs.filter((input) => {
    const path = vouchingFor(input);
    return path === undefined || !witnessAt(path);
  });
  return { witnesses: [...witnesses.values()].filter((each) => each !== undefined), rest };
}

/** The file or directory that has to change before this input can. */
function vouchingFor([question, subject, answer]: Input): string | undefined {
  if (question === 'entries') return subject.slice(0, subject.lastIndexOf('/')) || '/';
  if (question !== 'file' && question !== 'link') return undefined;
  if (question === 'file' && answer !== '' && answer !== 'directory') return subject;
  for (let path = subject; path !== dirname(path) && !path.endsWith('.'); path = dirname(path)) {
    // What a link leads to can come and go with no change here.
    if (look(lstatSync, path)?.isSymbolicLink()) return undefined;
    if (look(statSync, dirname(path))) return dirname(path);
  }
  return undefined;
}

function isUnchanged({ path, stats }: Witness): boolean {
  const now = look(statSync, path);
  return (
    now?.ctimeMs === stats.ctimeMs && now.ino === stats.ino && now.mtimeMs === stats.mtimeMs && now.size === stats.size
  );
}

function look(call: typeof statSync, path: string): Stats | undefined {
  try {
    return call(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}
