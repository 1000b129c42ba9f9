import { dirname, join } from 'node:path';
import { type Environment, sortedListing, statPath } from '../../src/host/lookups.js';
import { type Background, Batch } from './background.js';

/** Where package managers put a project's own programs. */
const PROGRAM_DIRECTORIES = ['node_modules/.bin', '.venv/bin', 'venv/bin', 'vendor/bin', '.pixi/envs/default/bin'];
/** Beyond this, a directory is a whole system's. */
const MAX_PROGRAMS = 300;
const MAX_REMEMBERED = 64;

/** Reads the programs of the project that a shell has entered, before anyone asks for them. */
export class Projects {
  /** By directory, the time of its last change when it was queued. Going to and fro in a project queues nothing. */
  private readonly queued = new Map<string, bigint>();

  constructor(private readonly background: Background) {}

  enter({ cwd, variables }: Environment): void {
    for (const directory of programDirectoriesAbove(cwd)) {
      const changed = statPath(directory)?.ctimeNs;
      if (changed === undefined || this.queued.get(directory) === changed) continue;
      if (this.queued.size >= MAX_REMEMBERED) this.queued.clear();
      this.queued.set(directory, changed);
      const programs = sortedListing(directory).slice(0, MAX_PROGRAMS);
      // As a runner such as npx starts them.
      const environment = { cwd, variables: { ...variables, PATH: `${directory}:${variables.PATH ?? ''}` } };
      this.background.add(
        new Batch(
          programs.map((name) => [join(directory, name)]),
          environment,
        ),
      );
    }
  }
}

/** The nearest come last, as the newest batch is served first. */
function programDirectoriesAbove(directory: string): string[] {
  const above = directory === dirname(directory) ? [] : programDirectoriesAbove(dirname(directory));
  return [...above, ...PROGRAM_DIRECTORIES.map((each) => join(directory, each))];
}
