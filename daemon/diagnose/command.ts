import { basename } from 'node:path';
import { quoteForSh } from '../../src/dialects/quote.js';
import type { Problem } from '../../src/host/remembered.js';
import { commandFileProblems } from '../../src/overlay/files.js';
import { overlaid, placedLayers } from '../../src/overlay/overlay.js';
import { isEmpty } from '../../src/spec/evidence.js';
import { query } from '../client.js';
import { environmentFields } from '../completion/client.js';
import { count } from '../format.js';
import { onPath } from '../installation/places.js';
import type { Shown } from '../protocol.js';
import { shellEnvironment } from '../shell-environment.js';
import { lessonsOf } from '../teach/taught-file.js';
import { reportRemedy, reportTeaching } from './remedy.js';
import { report } from './verdict.js';

/** `doctor`'s lines about one program: what was read, what the user has added, and how to get the rest. */
export async function checkCommand(command: string): Promise<void> {
  if (!onPath(command)) {
    report('BROKEN', command, 'no such program on the PATH', 'name the program, not an alias or a function');
    return;
  }
  const [name, environment] = [basename(command), shellEnvironment()];
  const shown = await query<Shown>('show', environmentFields(environment).set('command', command));
  const { path, options, subcommands, error, warning } = shown;
  const lessons = lessonsOf(name, path);
  const found = `${count(options.length, 'option')}, ${count(subcommands.length, 'subcommand')} in ${path}`;
  const cause = error ?? warning ?? 'no options found';
  if (isEmpty(shown)) {
    const offers = overlaid(shown, name, environment);
    const isMadeUp = [...offers.options, ...offers.subcommands].some(({ hidden }) => !hidden);
    const remedy = isMadeUp ? undefined : `first see why with \`optenum --explain ${quoteForSh(command)}\``;
    report(isMadeUp ? 'PARTIAL' : 'BROKEN', command, `${path}: ${cause}`, remedy);
  } else if (warning) report('PARTIAL', command, `${found}; ${warning}. TAB offers only what was read`);
  else report('ok', command, found);
  if ((isEmpty(shown) || warning) && lessons.length === 0) reportRemedy(command, shown, usersShell());

  for (const { words, isOutdated } of lessons) {
    report(isOutdated ? 'note' : 'ok', 'taught', `${words}${isOutdated ? ', but the program has changed since' : ''}`);
    if (isOutdated) reportTeaching('To bring that up to date, run', [command, ...words.split(' ').slice(1)]);
  }
  const problems = commandFileProblems(name, environment);
  for (const layer of placedLayers(name, environment).filter(({ origin }) => origin === 'user')) {
    if (!problems.some((problem) => problem.path === layer.path)) report('ok', 'file', `${layer.path} applies`);
  }
  reportProblems('file', problems);
}

export function reportProblems(link: string, problems: readonly Problem[]): void {
  for (const { path, line, message } of problems)
    report('BROKEN', link, `${path}${line ? `, line ${line}` : ''}: ${message}`);
}

function usersShell(): string {
  const shell = basename(process.env.SHELL ?? '');
  return shell === 'zsh' || shell === 'fish' ? shell : 'bash';
}
