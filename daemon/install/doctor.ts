import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { SHELLS, type Shell } from '../../src/dialects/dialects.js';
import { describeError } from '../../src/host/errors.js';
import { query } from '../client.js';
import { checkCommand } from '../diagnose/command.js';
import { report } from '../diagnose/verdict.js';
import { readIfPresent } from '../files.js';
import { count } from '../format.js';
import { sqliteRemedy } from '../installation/native.js';
import { canRunDaemon, findBuildNode } from '../installation/node.js';
import { loaderFile, onPath, startupFile } from '../installation/places.js';
import { readRecord } from '../installation/record.js';
import { ensureDaemon } from '../launch.js';
import { logFile, socketDirectory } from '../paths.js';
import { isDarwin } from '../platform/platform.js';
import { whyNotPrivate } from '../private-directory.js';
import type { Stats } from '../protocol.js';
import { checkDarwin, checkHolder, isBashNewEnough } from './doctor-darwin.js';
import { probeShell } from './probe.js';
import { loaderText } from './shim.js';
import { hasLine } from './startup-file.js';

const INSTALL = 'run `optenumctl install`';

function checkNode(node: string): boolean {
  if (!canRunDaemon(node)) {
    const remedy = findBuildNode() ? INSTALL : sqliteRemedy();
    return report('BROKEN', 'node', `${node} ${existsSync(node) ? 'cannot load SQLite' : 'is missing'}`, remedy);
  }
  report('ok', 'node', node);
  if (node === process.execPath || canRunDaemon(process.execPath)) return true;
  return report('note', 'node', `${process.execPath} cannot load SQLite, and leaves the daemon to the one above`);
}

function checkSocketDirectory(): boolean {
  const directory = socketDirectory();
  const reason = whyNotPrivate(directory);
  if (!reason) return report('ok', 'socket', `${directory} is private`);
  const remedy = 'remove it, or set XDG_RUNTIME_DIR to a directory of your own';
  return report('BROKEN', 'socket', `${directory} is refused: ${reason}`, remedy);
}

async function checkDaemon(): Promise<boolean> {
  try {
    await ensureDaemon();
    const { pid, version, entries, cacheFile, cacheProblem, watchProblem } = await query<Stats>('stats');
    report('ok', 'daemon', `version ${version} answers as process ${pid}`);
    if (isDarwin()) checkHolder(pid);
    if (cacheFile) report('ok', 'cache', `${count(entries, 'entry', 'entries')} in ${cacheFile}`);
    else report('note', 'cache', `in memory only: ${cacheProblem}`, 'clear that up, then run `optenumctl stop`');
    if (watchProblem) report('note', 'watcher', `new programs are read at their first TAB: ${watchProblem}`);
    return true;
  } catch (error) {
    return report('BROKEN', 'daemon', describeError(error), `run \`optenumd --foreground\`, and read ${logFile()}`);
  }
}

/** Returns whether the shell is hooked up, by `install` or by hand. */
async function checkShell(shell: Shell, node: string, daemonAnswers: boolean, command?: string): Promise<boolean> {
  if (shell === 'bash' && isDarwin() && !isBashNewEnough()) return false;
  const path = startupFile(shell);
  const { loaded, answered, own } = await probeShell(shell, command && basename(command));
  const marked = hasLine(path);
  if (!marked && !loaded) {
    const verdict = basename(process.env.SHELL ?? '') === shell ? 'BROKEN' : 'note';
    report(verdict, shell, `${path} does not load optenum`, `run \`optenumctl install ${shell}\``);
    return false;
  }
  if (marked && readIfPresent(loaderFile(shell))?.toString() !== loaderText(shell, node)) {
    report('BROKEN', shell, `${loaderFile(shell)} is missing, or belongs to another installation`, INSTALL);
  } else if (!loaded) {
    const remedy = 'move it above any `return` or `exec`, and look for an error before it';
    report('BROKEN', shell, `a new shell does not reach the line in ${path}`, remedy);
  } else if (daemonAnswers && !answered) {
    const remedy = 'see that no startup file changes XDG_RUNTIME_DIR or TMPDIR';
    report('BROKEN', shell, 'the shim is loaded, but gets no reply from the daemon', remedy);
  } else {
    report('ok', shell, `a new shell loads the shim${answered ? ', and reaches the daemon' : ''}`);
  }
  if (command && own) report('note', shell, `${command} has a completion of its own, which wins: ${own}`);
  return true;
}

export async function doctor(command?: string): Promise<void> {
  const node = readRecord().node ?? findBuildNode() ?? process.execPath;
  if (isDarwin()) await checkDarwin();
  const canStart = checkNode(node) || findBuildNode() !== undefined;
  const daemonAnswers = checkSocketDirectory() && canStart && (await checkDaemon());
  const hooked: boolean[] = [];
  for (const shell of SHELLS.filter(onPath)) hooked.push(await checkShell(shell, node, daemonAnswers, command));
  if (!hooked.includes(true)) report('BROKEN', 'shells', 'none is hooked up', INSTALL);
  if (command !== undefined && daemonAnswers) await checkCommand(command);
}
