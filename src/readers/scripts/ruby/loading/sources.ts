import { join } from 'node:path';
import type { Host, PathKind } from '../../../../host/host.js';
import type { Run } from '../../evaluate/run.js';
import { onHost } from '../../files.js';
import type { ScriptSource } from '../../model.js';
import { once } from '../../text.js';
import { readOwnText } from '../../users-files.js';
import { parseRuby } from '../language/prism.js';
import { Installation } from './installation.js';

/** What reading and parsing cost in steps, by their time. */
const STEPS_PER_FILE = 30;
const CHARACTERS_PER_STEP = { read: 500, parsed: 16 };

const DEFINITION =
  /^[ \t]*(?:(?:class|module)[ \t]+([\w:]+)|(?:\w+::)*([A-Z]\w*)[ \t]*=|(?:\w+ )?def[ \t]+(?:(\w+)\.)?(\w+[?!=]?)|(?:attr_\w+|autoload)[ (]+(.*))/gm;
const REQUIRE = /^[ \t]*(require(?:_relative)?)[ (]+['"]([\w./-]+)['"]/gm;

export class SourceFile implements ScriptSource {
  readonly language = 'ruby';
  /** Whether it is the script, or a file that the script runs with `load`. */
  isProgram = false;
  /** What a glance at its lines shows: the modules that it opens, the names that it defines and the files that it needs. */
  readonly outline = once(() => {
    const names = new Set(/^def /m.test(this.text) ? ['Object'] : []);
    for (const [, ...groups] of this.text.matchAll(DEFINITION)) {
      for (const name of groups.join(' ').match(/\w+[?!=]?/g) ?? []) names.add(name);
    }
    return {
      names,
      requires: [...this.text.matchAll(REQUIRE)].map(([, how = '', feature = '']) => ({ how, feature })),
    };
  });
  private tree: ReturnType<typeof parseRuby> | undefined;

  constructor(
    readonly path: string,
    readonly text: string,
    /** See `familyOf`. */
    readonly family: string,
  ) {}

  parse(run: Run): ReturnType<typeof parseRuby> {
    // The script itself is read whatever its size.
    if (!this.tree && !this.isProgram) run.spend(this.text.length / CHARACTERS_PER_STEP.parsed);
    this.tree ??= parseRuby(this.text);
    return this.tree;
  }
}

/** The files of one program, which all its runs share. */
export class Sources {
  readonly script: SourceFile;
  readonly installation: Installation;
  /** Those that a run has evaluated. */
  readonly loaded = new Set<SourceFile>();
  private readonly found = new Map<string, string | undefined>();
  private readonly files = new Map<string, SourceFile | undefined>();

  constructor(
    readonly host: Host,
    { path, text }: ScriptSource,
    /** The script's `$0`. */
    readonly invokedAs: string,
    interpreterPath: () => string | undefined,
  ) {
    // `ruby -x` skips what comes before a first line of its own.
    const start = /^#!(?!.*ruby)/.test(text) ? Math.max(0, text.search(/^#!.*ruby/m)) : 0;
    this.script = new SourceFile(path, text.slice(start), '');
    this.installation = new Installation(host, path, interpreterPath);
  }

  /** The real path of a file or directory that exists. Each run asks for the same ones. */
  find(directory: string, name: string, kind: PathKind): string | undefined {
    const key = `${kind} ${directory} ${name}`;
    if (!this.found.has(key)) {
      const path = onHost(this.host, join(directory, name));
      this.found.set(key, path && this.host.kind(path) === kind ? this.host.realPath(path) : undefined);
    }
    return this.found.get(key);
  }

  open(run: Run, path: string, family: string): SourceFile | undefined {
    if (!this.files.has(path)) {
      const text = readOwnText(this.host, this.script.path, path);
      this.files.set(path, text === undefined ? undefined : new SourceFile(path, text, family));
      run.spend(STEPS_PER_FILE + (text?.length ?? 0) / CHARACTERS_PER_STEP.read);
    }
    return this.files.get(path);
  }
}
