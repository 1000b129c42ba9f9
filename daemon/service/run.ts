import { tuneCompiler } from '../../src/tune-compiler.js';
import { installStamp } from '../build.js';
import { environmentOf } from '../completion/answer.js';
import { environmentFields } from '../completion/client.js';
import { rehearseAnswers } from '../completion/rehearsal.js';
import { endHolder, findHolder } from '../holder.js';
import { logFile, socketDirectory } from '../paths.js';
import { makeSocketDirectory } from '../private-directory.js';
import { favourSmallHeaps } from '../workers/memory.js';
import { isSocketActivated, Listener } from './listener.js';
import { takeLock } from './lock.js';
import { openLog } from './log.js';
import { createRequestServer, type Respond } from './server.js';
import { Service } from './service.js';
import { readSettings } from './settings.js';

const TAKEOVER_ATTEMPTS = 50;

/** Makes this process the daemon, and resolves once it listens. False if another one is running. */
export async function runDaemon(prewarm: boolean): Promise<boolean> {
  const settings = readSettings(process.env);
  const directory = socketDirectory();
  const activated = isSocketActivated();
  process.umask(0o077);
  makeSocketDirectory(directory);
  if (!(activated ? await takeOver(directory) : takeLock(directory))) return false;

  favourSmallHeaps();
  tuneCompiler();
  const log = openLog(logFile(), settings.logLevel);
  const startStamp = installStamp();
  const service = new Service(settings, log);
  const respond: Respond = (request, sendAhead) => service.respond(request, sendAhead).finally(stopIfOutdated);
  const listener = new Listener(directory, () => createRequestServer(respond, log), log);

  function stopIfOutdated(): void {
    // The reply goes out first.
    if (installStamp() !== startStamp) setImmediate(stop, 'optenum was installed again or removed');
  }

  function stop(reason: string): void {
    log.info({ reason }, 'stopping');
    listener.removeSocket();
    service.close();
    process.exit(0);
  }

  process.on('uncaughtExceptionMonitor', (error) => log.fatal({ stack: error.stack }, 'crashed'));
  for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, stop);
  await listener.listen(activated);
  listener.guard(stop);
  log.info({ version: service.identity.version, build: service.identity.build, directory, activated }, 'listening');
  await rehearseAnswers();
  const ownEnvironment = environmentOf(environmentFields({ cwd: '/', variables: process.env }));
  if (prewarm) await service.watch(ownEnvironment, true);
  return true;
}

/** systemd has the socket now, so a daemon that a shell started earlier is out of everyone's reach. */
async function takeOver(directory: string): Promise<boolean> {
  for (let attempt = 0; attempt < TAKEOVER_ATTEMPTS; attempt++) {
    if (takeLock(directory)) return true;
    const holder = findHolder(directory);
    if (holder) await endHolder(holder);
  }
  return false;
}
