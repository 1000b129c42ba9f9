import type { Logger } from 'pino';
import { interestOf } from '../../src/complete/interest.js';
import { type Environment, findCommand } from '../../src/host/lookups.js';
import type { CommandSpec } from '../../src/spec/model.js';
import { analyzerVersion, installedBuild } from '../build.js';
import { Cache } from '../cache/cache.js';
import type { Entry } from '../cache/entry.js';
import { Store } from '../cache/store.js';
import { Background } from '../catalog/background.js';
import { Catalog, type Haste } from '../catalog/catalog.js';
import { Prewarmer } from '../catalog/prewarm.js';
import { Renewal } from '../catalog/renewal.js';
import { answerCompletion, environmentOf } from '../completion/answer.js';
import { cacheFile } from '../paths.js';
import {
  type Fields,
  type Identity,
  jsonLine,
  OK_LINE,
  READING_LINE,
  Refusal,
  type Shown,
  type Stats,
} from '../protocol.js';
import { PathWatcher } from '../watch/path-watcher.js';
import { Pool } from '../workers/pool.js';
import { Latency } from './latency.js';
import type { Respond } from './server.js';
import type { Settings } from './settings.js';

/** So many slow programs can be under analysis before a TAB on yet another has to wait for one. */
const FOREGROUND_WORKERS = 8;
const PROGRESS_MS = 100;
const MAX_DEADLINE_MS = 2 ** 31 - 1;

/** The daemon's parts, and what each verb of the protocol does with them. */
export class Service {
  readonly identity: Identity = { pid: process.pid, ...installedBuild() };
  private readonly store: Store;
  private readonly cache: Cache;
  private readonly pools: Pool[];
  private readonly catalog: Catalog;
  private readonly background: Background;
  private readonly prewarmer: Prewarmer;
  private readonly renewal: Renewal;
  private readonly watcher: PathWatcher;
  private readonly latency = new Latency();
  private readonly graceMs: number;

  constructor(settings: Settings, log: Logger) {
    const limits = { analysisMs: settings.analysisMs, analysisMb: settings.analysisMb, idleMs: settings.workerIdleMs };
    const keepsSpare = settings.keepsSpareWorker;
    const idlePriority = settings.backgroundPriority === 'idle';
    const foreground = new Pool({ ...limits, size: FOREGROUND_WORKERS, idlePriority: false, keepsSpare });
    const background = new Pool({ ...limits, size: settings.backgroundWorkers, idlePriority });
    this.graceMs = settings.graceMs;
    this.pools = [foreground, background];
    this.store = new Store(cacheFile(), analyzerVersion(), log);
    this.cache = new Cache(this.store);
    this.catalog = new Catalog(this.cache, foreground, log);
    this.background = new Background(this.cache, this.catalog, background, log);
    this.prewarmer = new Prewarmer(this.cache, this.background);
    this.renewal = new Renewal(this.cache, this.background);
    this.watcher = new PathWatcher(this.cache, this.background, log);
  }

  readonly respond: Respond = async ({ verb, fields }, sendAhead) => {
    const ok = (value: unknown): string => OK_LINE + jsonLine(value);
    switch (verb) {
      case 'complete':
        return this.complete(fields, sendAhead);
      case 'ping':
        return ok(this.identity);
      case 'stats':
        return ok(this.stats());
      case 'show':
        return ok(await this.show(fields));
      case 'invalidate':
        return ok({ removed: fields.has('command') ? this.cache.remove(programOf(fields)) : this.cache.clear() });
      case 'watch':
        await this.watch(environmentOf(fields), fields.get('prewarm') === '1');
        return ok({});
      case 'prewarm':
        return this.prewarm(environmentOf(fields), sendAhead);
      default:
        throw new Refusal('unknown verb');
    }
  };

  async watch(environment: Environment, prewarm: boolean): Promise<void> {
    await Promise.all([this.observe(environment), prewarm && this.prewarmer.start(environment)]);
  }

  close(): void {
    this.store.close();
  }

  private observe(environment: Environment): Promise<void> {
    this.renewal.begin(environment);
    return this.watcher.observe(environment);
  }

  private lookup(path: string, environment: Environment, haste?: Haste): Entry | Promise<Entry> {
    const found = this.catalog.lookup(path, environment, haste);
    if (!(found instanceof Promise) && found.inherited) this.renewal.hurry(path, environment);
    return found;
  }

  private async complete(fields: Fields, sendAhead: (text: string) => void): Promise<string> {
    const start = performance.now();
    const patienceMs = Number(fields.get('patience'));
    const deadlineMs = Math.min(patienceMs || Number(fields.get('deadline')) || MAX_DEADLINE_MS, MAX_DEADLINE_MS);
    const reply = await answerCompletion(fields, async (path, environment, { args, word, accepts, waits }) => {
      const haste = waits ? { interest: { ...interestOf(args, word), graceMs: this.graceMs }, accepts } : undefined;
      const found = this.lookup(path, environment, haste);
      if (!(found instanceof Promise)) return found.spec;
      if (waits && patienceMs) sendAhead(READING_LINE);
      return specWithin(waits ? deadlineMs : 0, found);
    });
    // Once the reply is on its way.
    setImmediate(() => this.observe(environmentOf(fields)));
    this.latency.record(performance.now() - start);
    return reply;
  }

  private async show(fields: Fields): Promise<Shown> {
    const path = programOf(fields);
    const { spec, error, warning } = await this.lookup(path, environmentOf(fields));
    return { path, ...spec, error, warning };
  }

  private async prewarm(environment: Environment, sendAhead: (text: string) => void): Promise<string> {
    const { progress, finished } = await this.prewarmer.start(environment);
    sendAhead(OK_LINE + jsonLine(progress));
    const timer = setInterval(() => sendAhead(jsonLine(progress)), PROGRESS_MS);
    await Promise.all([finished, this.observe(environment)]);
    clearInterval(timer);
    return jsonLine(progress);
  }

  private stats(): Stats {
    return {
      ...this.identity,
      uptimeSeconds: Math.round(process.uptime()),
      memoryBytes: process.memoryUsage.rss(),
      ...this.cache.stats(),
      ...this.catalog.counts,
      pending: this.catalog.pending + this.background.pending + this.prewarmer.pending + this.watcher.pending,
      workers: this.pools.reduce((sum, pool) => sum + pool.workers, 0),
      spareWorkers: this.pools.filter((pool) => pool.hasSpare).length,
      ...this.watcher.stats(),
      latency: this.latency.summary(),
    };
  }
}

/** Past the deadline the analysis goes on, for the next TAB. */
function specWithin(deadlineMs: number, analysis: Promise<Entry>): Promise<CommandSpec | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => resolve(undefined), deadlineMs);
    analysis.then((entry) => resolve(entry.spec), reject).finally(() => clearTimeout(timer));
  });
}

function programOf(fields: Fields): string {
  const command = fields.get('command') ?? '';
  const path = findCommand(command, environmentOf(fields));
  if (path !== undefined) return path;
  throw new Refusal(`${command}: ${command.includes('/') ? 'not an executable file' : 'command not found'}`);
}
