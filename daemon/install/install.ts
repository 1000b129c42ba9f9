import { existsSync, rmSync } from 'node:fs';
import { SHELLS, type Shell } from '../../src/dialects/dialects.js';
import { describeError } from '../../src/host/errors.js';
import { escapeUnprintable } from '../../src/spec/text.js';
import { removeIfEmpty, writeIfChanged } from '../files.js';
import { buildRelay } from '../installation/native.js';
import { equipThisNode, findBuildNode } from '../installation/node.js';
import { dataDirectory, loaderFile, onPath, startupFiles } from '../installation/places.js';
import { readRecord, recordFile } from '../installation/record.js';
import { ensureDaemon, ping, stopDaemon } from '../launch.js';
import { socketDirectory } from '../paths.js';
import { isDarwin } from '../platform/platform.js';
import { whyNotPrivate } from '../private-directory.js';
import { hasAgent, installAgent, removeAgent } from './launchd.js';
import { linkManuals, unlinkManual } from './manual-links.js';
import { loaderText } from './shim.js';
import { addLine, markedLine, removeLine } from './startup-file.js';
import { hasUnits, installUnits, removeUnits } from './systemd.js';

class Changes {
  count = 0;

  readonly say = (message: string): void => {
    this.count++;
    console.log(escapeUnprintable(message));
  };

  /** A startup file that cannot be changed, such as one in a read-only store, does not hold up the others. */
  edit(path: string, advice: string, change: () => void): void {
    try {
      change();
    } catch (error) {
      this.count++;
      console.error(escapeUnprintable(`optenumctl: ${path}: ${describeError(error)}; ${advice}`));
      process.exitCode = 1;
    }
  }
}

interface Flags {
  systemd?: boolean;
  launchd?: boolean;
}

export async function install(named: readonly Shell[], { systemd, launchd }: Flags): Promise<void> {
  if (launchd && !isDarwin()) throw new Error('--launchd is for macOS; use --systemd');
  if (systemd && isDarwin()) throw new Error('macOS has no systemd; use --launchd');
  const shells = SHELLS.filter((shell) => (named.length > 0 ? named.includes(shell) : onPath(shell)));
  if (shells.length === 0) throw new Error(`none of ${SHELLS.join(', ')} is on the PATH; name the shell to hook up`);
  const changes = new Changes();
  const node = findBuildNode() ?? equipThisNode(changes.say);
  buildRelay(changes.say);
  const record = { ...readRecord(), node };
  const linked = linkManuals();
  for (const link of linked) changes.say(`Linked ${link}`);
  record.manuals = [...new Set([...record.manuals, ...linked])];
  for (const shell of shells) {
    if (writeIfChanged(loaderFile(shell), loaderText(shell, node))) changes.say(`Wrote ${loaderFile(shell)}`);
    for (const path of startupFiles(shell)) {
      changes.edit(path, `add this line to it yourself: ${markedLine(shell, path)}`, () => {
        const traces = addLine(path, shell);
        record.startupFiles[path] = { ...record.startupFiles[path], ...traces };
        if (traces) changes.say(`Hooked up ${shell} with one line in ${path}`);
      });
    }
  }
  writeIfChanged(recordFile(), `${JSON.stringify(record, null, 2)}\n`);
  if (systemd || hasUnits()) await installUnits(node, changes.say);
  if (launchd || hasAgent()) await installAgent(node, changes.say);
  // The daemon of an older installation would go on answering the shells.
  if (!whyNotPrivate(socketDirectory()) && (await ping())) await ensureDaemon();
  if (changes.count === 0) console.log(`Nothing changed: already installed for ${shells.join(', ')}.`);
  else if (!process.exitCode) console.log('Open a new shell, type a command and a dash, and press TAB.');
}

export async function uninstall(): Promise<void> {
  const { startupFiles: recorded, manuals } = readRecord();
  const changes = new Changes();
  for (const path of new Set([...Object.keys(recorded), ...SHELLS.flatMap(startupFiles)])) {
    changes.edit(path, 'remove the line that names optenum yourself', () => {
      if (removeLine(path, recorded[path])) changes.say(`Removed the line from ${path}`);
    });
  }
  for (const path of SHELLS.map(loaderFile).filter((each) => existsSync(each))) {
    rmSync(path);
    changes.say(`Removed ${path}`);
  }
  for (const link of manuals) {
    changes.edit(link, 'remove it yourself', () => {
      if (unlinkManual(link)) changes.say(`Removed ${link}`);
    });
  }
  rmSync(recordFile(), { force: true });
  removeIfEmpty(dataDirectory());
  removeUnits(changes.say);
  removeAgent(changes.say);
  if (!whyNotPrivate(socketDirectory()) && (await stopDaemon())) changes.say('Stopped the daemon.');
  if (changes.count === 0) console.log('Nothing changed: not installed.');
}
