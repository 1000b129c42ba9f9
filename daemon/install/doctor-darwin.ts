// What `doctor` adds on macOS: a line for each thing that the daemon does differently there.
import { existsSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { hostname, release, tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeError } from '../../src/host/errors.js';
import { findCommand } from '../../src/host/lookups.js';
import { report } from '../diagnose/verdict.js';
import { findHolder } from '../holder.js';
import { onPath, PACKAGE_ROOT } from '../installation/places.js';
import { socketDirectory, socketPath } from '../paths.js';
import { darwin, hardwareUuid, outputOf, processCpuMs } from '../platform/darwin.js';
import { DirectoryWatch } from '../watch/directory-watch.js';
import { agentFile, hasAgent, isAgentLoaded } from './launchd.js';

/** The size of `sun_path`, less its NUL. */
const MAX_SOCKET_BYTES = 103;
const WATCH_TIMEOUT_MS = 5000;
const POLL_MS = 100;
/** `ps` gives whole seconds, and Node's uptime begins a little after the process. */
const START_TIME_SLACK_SECONDS = 60;
/** Major and minor version, as shell/optenum.bash compares them. */
const LEAST_BASH = 404;
const TELL_US = 'report this line as a bug';

function checkProcesses(): void {
  const startTime = Number(darwin.processStatus(process.pid)?.startTime);
  const isRight = Math.abs(Date.now() / 1000 - process.uptime() - startTime) < START_TIME_SLACK_SECONDS;
  const isListed = outputOf('/bin/ps', ['-A', '-o', 'pid=']).split(/\s+/).includes(String(process.pid));
  if (isRight && isListed) {
    report('ok', 'processes', '/bin/ps lists them, and tells their state and start time');
    return;
  }
  const finding = isListed ? 'gives no usable start time, so a daemon cannot be stopped or replaced' : 'lists none';
  report('BROKEN', 'processes', `/bin/ps ${finding}`, `run this outside any sandbox, or ${TELL_US}`);
}

function checkMachine(): void {
  if (hardwareUuid()) report('ok', 'machine', 'the cache is named after the hardware UUID');
  else
    report('note', 'machine', `ioreg gives no hardware UUID, so a change of the name ${hostname()} starts a new cache`);
}

function checkAddress(): void {
  const bytes = Buffer.byteLength(socketPath());
  const finding = `the socket's path takes ${bytes} of ${MAX_SOCKET_BYTES} bytes`;
  if (bytes <= MAX_SOCKET_BYTES) report('ok', 'address', finding);
  else report('BROKEN', 'address', finding, 'set TMPDIR to a shorter path');
}

function checkTimeLimit(): void {
  if (processCpuMs() > 0) report('ok', 'limits', "an analysis is timed by its share of the daemon's processor time");
  else report('BROKEN', 'limits', 'processor time cannot be read, so a busy machine cuts analyses short', TELL_US);
}

async function checkEvents(directory: string): Promise<void> {
  let isSeen = false;
  const touched = (name: string): void => {
    isSeen ||= name === 'probe';
  };
  const watch = new DirectoryWatch(directory, { touched, moved() {}, failed() {} });
  const end = performance.now() + WATCH_TIMEOUT_MS;
  for (; !isSeen && !watch.problem && performance.now() < end; await sleep(POLL_MS)) {
    writeFileSync(join(directory, 'probe'), 'probe');
  }
  await watch.close();
  if (isSeen) report('ok', 'events', 'a change in a watched directory is reported');
  else report('note', 'events', `new programs are read at their first TAB: ${watch.problem ?? 'no event arrives'}`);
}

function checkCase(directory: string): void {
  writeFileSync(join(directory, 'command'), '', { mode: 0o700 });
  const found = findCommand('COMMAND', { cwd: '/', variables: { PATH: directory } });
  if (found === undefined) report('ok', 'case', 'the file system tells upper from lower case');
  else if (found.endsWith('/command')) report('ok', 'case', 'the file system ignores it, and so does a lookup');
  else report('BROKEN', 'case', 'a command that is typed in another case is not known by its own name', TELL_US);
}

async function checkFileSystem(): Promise<void> {
  let directory: string | undefined;
  try {
    directory = realpathSync(mkdtempSync(join(tmpdir(), 'optenum-doctor-')));
    await checkEvents(directory);
    checkCase(directory);
  } catch (error) {
    report('note', 'files', `events and case could not be tried in ${tmpdir()}: ${describeError(error)}`);
  } finally {
    if (directory) rmSync(directory, { recursive: true, force: true });
  }
}

/** Each shell's own line shows whether the relay works. */
function checkRelay(): void {
  if (existsSync(join(PACKAGE_ROOT, 'dist/relay'))) report('ok', 'relay', 'the compiled one is built');
  else
    report(
      'note',
      'relay',
      'none is compiled, so a shell that needs one uses a slower one',
      'run `xcode-select --install`, and then `optenumctl install`',
    );
}

function checkAgent(): void {
  if (!hasAgent()) return;
  if (isAgentLoaded()) report('ok', 'agent', `launchd has loaded ${agentFile()}`);
  else report('note', 'agent', `launchd has not loaded ${agentFile()}`, 'log in again, and allow it under Login Items');
}

export async function checkDarwin(): Promise<void> {
  const system = `${process.platform} ${release()} on ${process.arch}`;
  report('note', 'system', `${system}. The port to macOS has not been run on a Mac yet; please report what fails`);
  checkProcesses();
  checkMachine();
  checkAddress();
  checkTimeLimit();
  report('note', 'priority', 'background work runs at normal priority, as macOS can only lower a whole process');
  await checkFileSystem();
  checkRelay();
  checkAgent();
}

/** For the daemon that answers as `pid`. */
export function checkHolder(pid: number): void {
  if (findHolder(socketDirectory())?.pid === pid) report('ok', 'lock', 'its pid file identifies the daemon');
  else report('BROKEN', 'lock', `the pid file does not identify process ${pid}, so \`stop\` cannot end it`, TELL_US);
}

/** Apple's own bash is 3.2, in which the shim stands aside. Says so if that is what `bash` or the login shell is. */
export function isBashNewEnough(): boolean {
  const { SHELL = '' } = process.env;
  const isLoginShell = basename(SHELL) === 'bash';
  const path = isLoginShell ? SHELL : onPath('bash');
  const [, major, minor] = (path && /version (\d+)\.(\d+)/.exec(outputOf(path, ['--version']))) || [];
  if (!major || Number(major) * 100 + Number(minor) >= LEAST_BASH) return true;
  const remedy = 'use zsh, or run `brew install bash` and make that your shell';
  report(isLoginShell ? 'BROKEN' : 'note', 'bash', `${path} is ${major}.${minor}, and optenum needs 4.4`, remedy);
  return false;
}
