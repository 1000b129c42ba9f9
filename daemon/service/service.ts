import type { Logger } from 'pino';
import { interestOf } from '../../src/complete/interest.js';
import { type Environment, findCommand } from '../../src/host/lookups.js';
import type { CommandSpec } from '../../src/spec/model.js';
import { analyzerVersion, installedBuild } from '../build.js';
import { describeLimits } from '../cache/blame.js';
import { Cache } from '../cache/cache.js';
import type { Entry } from '../cache/entry.js';
import { Store } from '../cache/store.js';
import { Background } from '../catalog/background.js';
import { Catalog } from '../catalog/catalog.js';
import { Prewarmer } from '../catalog/prewarm.js';
import { Projects } from '../catalog/projects.js';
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
  private readonly projects: Projects;
  private readonly watcher: PathWatcher;
  private readonly latency = new Latency();

  constructor(
    private readonly settings: Settings,
    log: Logger,
  ) {
    const limits = { analysisMs: settings.analysisMs, analysisMb: settings.analysisMb, idleMs: settings.workerIdleMs };
    const keepsSpare = settings.keepsSpareWorker;
    const idlePriority = settings.backgroundPriority === 'idle';
    const foreground = new Pool({ ...limits, size: FOREGROUND_WORKERS, idlePriority: false, keepsSpare });
    const background = new Pool({ ...limits, size: settings.backgroundWorkers, idlePriority });
    this.pools = [foreground, background];
    this.store = new Store(cacheFile(), analyzerVersion(), log);
    this.cache = new Cache(this.store, describeLimits(limits));
    this.catalog = new Catalog(this.cache, foreground, log);
    this.background = new Background(this.cache, this.catalog, background, log);
    this.prewarmer = new Prewarmer(this.cache, this.background, cacheFile().replace(/\.sqlite$/, '.prewarmed'));
    this.renewal = new Renewal(this.cache, this.background);
    this.catalog.onUnfinished = (path, environment) => this.renewal.hurry(path, environment);
    this.projects = new Projects(this.background);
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
        return ok({ removed: this.catalog.forget(fields.has('command') ? programOf(fields) : undefined) });
      case 'watch':
        await this.watch(environmentOf(fields), fields.get('prewarm') === '1');
        return ok({});
      case 'prepare':
        this.prepare(fields);
        return ok({});
      case 'enter':
        this.enter(environmentOf(fields));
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
    if (this.settings.readsAhead) this.prewarmer.startUnlessDone(environment);
    return this.watcher.observe(environment);
  }

  /** The user is typing this command, so a TAB on it is likely to follow. */
  private prepare(fields: Fields): void {
    const environment = environmentOf(fields);
    const path = findCommand(fields.get('command') ?? '', environment);
    if (path === undefined) return;
    const interest = { words: [], listsSubcommands: true, graceMs: this.settings.graceMs };
    const found = this.catalog.lookup(path, environment, { interest, accepts: () => true });
    // The catalog has logged a failure, and the TAB tries again.
    if (found instanceof Promise) found.catch(() => {});
  }

  private enter(environment: Environment): void {
    void this.observe(environment);
    if (this.settings.readsAhead) this.projects.enter(environment);
  }

  private async complete(fields: Fields, sendAhead: (text: string) => void): Promise<string> {
    const start = performance.now();
    const patienceMs = Number(fields.get('patience'));
    const deadlineMs = Math.min(patienceMs || Number(fields.get('deadline')) || MAX_DEADLINE_MS, MAX_DEADLINE_MS);
    let hasTold = false;
    // One TAB may look up a runner, and then the program behind it.
    const reply = await answerCompletion(fields, async (path, environment, { args, word, accepts, waits }) => {
      const interest = {
        ...interestOf(args, word),
        skipsValues: !mayBeArgument(args, word),
        graceMs: this.settings.graceMs,
      };
      const found = this.catalog.lookup(path, environment, { interest, accepts });
      if (!(found instanceof Promise)) return found.spec;
      if (waits && patienceMs && !hasTold) sendAhead(READING_LINE);
      hasTold ||= waits;
      return specWithin(waits ? deadlineMs - (performance.now() - start) : 0, found);
    });
    // Once the reply is on its way.
    setImmediate(() => this.observe(environmentOf(fields)));
    this.latency.record(performance.now() - start);
    return reply;
  }

  private async show(fields: Fields): Promise<Shown> {
    const path = programOf(fields);
    const { spec, error, warning } = await this.catalog.lookup(path, environmentOf(fields), 'thorough');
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

/** Whether the word may hold an option's argument, as in `--color=al`, `-cal` or `--color al`. */
function mayBeArgument(args: readonly string[], word: string): boolean {
  return word.startsWith('-') ? /=|^-[^-]/.test(word) : args.some((each) => each.startsWith('-'));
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
