import { basename, dirname, isAbsolute, join } from 'node:path';
import { isWithin } from '../../gaps/budget.js';
import type { Gap } from '../../gaps/gap.js';
import { collectingGaps } from '../../gaps/notice.js';
import type { Host } from '../../host/host.js';
import { type Evidence, fromCode, type Handover } from '../../spec/evidence.js';
import { UNREAD } from '../../spec/focus.js';
import type { Known } from '../../spec/known.js';
import { isSubcommandName } from '../../spec/text.js';
import { sealed } from '../ask.js';
import type { Target } from '../target.js';
import { runsSubcommandPrograms } from '../text/dispatch.js';

/** Each analysis costs time now, and adds files to check on every TAB. Further programs are only named. */
const MAX_ANALYSES = 24;
const ANALYSES = { doing: 'reading the programs that are its subcommands', unit: 'programs' };
/** A larger program is searched for its way of running subcommands only if it is known to have some. */
const SMALL_FILE_BYTES = 256 * 1024;

/** Finds the programs that `tool sub` runs as `tool-sub`, and reads their options. */
export async function readSubcommandPrograms(target: Target, known: Known): Promise<Handover[]> {
  const { host, path, file } = target;
  const isLikely = file.size <= SMALL_FILE_BYTES || known.subcommands.length > 0;
  // `ssh-keygen` is no subcommand of `ssh`. Looking on the PATH makes the result depend on it, so that comes last.
  if (!isLikely || !runsSubcommandPrograms(target)) return [];
  const documented = known.explainedSubcommands;
  // Where a tool documents its subcommands, what else it keeps in private is not meant for its users.
  const directories = [
    dirname(path),
    ...(documented.size > 0 ? [] : privateDirectories(target)),
    ...pathDirectories(host),
  ];
  const handovers: Handover[] = [];
  let analyses = 0;
  for (const [subcommand, program] of findPrograms(target, directories)) {
    if (documented.has(subcommand) || host.kind(program) !== 'file') continue;
    const isOwnLink = host.stamp(program) === host.stamp(path);
    const gaps: Gap[] = [];
    const isRead = !isOwnLink && collectingGaps(gaps, () => isWithin(++analyses, MAX_ANALYSES, ANALYSES));
    const evidence = isRead ? await readIfWanted(target, subcommand, program) : sealed(program, [], gaps);
    handovers.push({ role: 'subcommand', name: subcommand, origin: program, evidence });
  }
  return handovers;
}

async function readIfWanted(target: Target, subcommand: string, program: string): Promise<Evidence[]> {
  if (!target.focus.wants([subcommand])) return [{ ...fromCode(program), ...UNREAD }];
  return (await target.readOther(program)) ?? [];
}

function privateDirectories({ host, name, realPath }: Target): string[] {
  return ['libexec', 'lib'].flatMap((parent) => {
    const directory = join(dirname(dirname(realPath)), parent);
    const own = host.list(directory, name).filter((each) => each === name || each === `${name}-core`);
    return own.map((each) => join(directory, each));
  });
}

function pathDirectories(host: Host): string[] {
  return host.root === '/' ? (host.variable('PATH')?.split(':').filter(isAbsolute) ?? []) : [];
}

/** For each subcommand, the first program that is named for it. */
function findPrograms({ host, name, realPath }: Target, directories: readonly string[]): Map<string, string> {
  const prefix = `${name}-`;
  const programs = new Map<string, string>();
  for (const directory of new Set(directories)) {
    for (const entry of host.list(directory, prefix)) {
      const subcommand = entry.slice(prefix.length);
      // Not `gcc-12`, `tool-sub.bak` or `git-web--browse`.
      const isPublic = isSubcommandName(subcommand) && !/^\d|\.|--/.test(subcommand) && entry !== basename(realPath);
      if (isPublic && !programs.has(subcommand)) programs.set(subcommand, join(directory, entry));
    }
  }
  return programs;
}
