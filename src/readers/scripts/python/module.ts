import { basename, dirname } from 'node:path';
import { evaluate } from '../evaluate/expressions.js';
import { External } from '../evaluate/externals.js';
import { Scope } from '../evaluate/scope.js';
import { execute } from '../evaluate/statements.js';
import type { Body, Expression } from '../evaluate/syntax.js';
import { Deferred, forced, invoke, type Value } from '../evaluate/values.js';
import { once } from '../text.js';
import { fieldComments } from './docstrings.js';
import type { Modules } from './modules.js';
import { Namespace, PythonObject } from './objects/python-object.js';
import { importForEffect } from './registrations.js';
import { outline } from './syntax/logical-lines.js';
import { Lowering } from './syntax/lower-block.js';

const USES_PARSER =
  /argparse|optparse|getopt|\b(?:click|typer|tyro|cyclopts|cleo|docopt|absl)\b|add_?(?:argument|option)|parse_args/;
/** A piece of source that declares an option, to a library or to the program's own framework. */
const DECLARES_OPTION = /\bhelp["']?\s*[=:]|(?:argument|option)\(\s*["']-/i;
/** Packages carry copies of the parser libraries under any name. Each is known by a definition that only it has. */
const COPIES = Object.entries({
  argparse: 'class ArgumentParser(_AttributeHolder, _ActionsContainer)',
  optparse: 'class OptionParser (OptionContainer)',
  docopt: 'class DocoptLanguageError(',
});
const MAKES_NAMES = /\bglobals\(\)|\bsys\.modules\b|\bexec\(/;
/** Parsing, and splitting into logical lines, are charged to the budget at about what they cost in time. */
const PARSED_CHARACTERS_PER_STEP = 2;
export const OUTLINED_CHARACTERS_PER_STEP = 100;

export class PythonModule extends PythonObject {
  scope: Scope;
  private code: { body: Body; doc: Expression | undefined } | undefined;
  private readonly copyOf: string | undefined;
  private isLoaded = false;
  private readonly makesNames = once(() => MAKES_NAMES.test(this.text));
  /** How often each word occurs in its text. */
  readonly wordCounts = once(() => {
    const counts = new Map<string, number>();
    for (const word of this.text.match(/\w+/g) ?? []) counts.set(word, (counts.get(word) ?? 0) + 1);
    return counts;
  });
  readonly fieldComments = once(() => fieldComments(this.text));

  constructor(
    private readonly modules: Modules,
    readonly name: string,
    readonly path: string,
    readonly text: string,
    readonly isProgram = false,
    /** For a namespace package, all the directories that it is split over. */
    readonly portions?: string[],
  ) {
    super();
    this.scope = new Scope(modules.run, path);
    this.copyOf = isProgram ? undefined : COPIES.find(([, definition]) => text.includes(definition))?.[0];
  }

  get isPackage(): boolean {
    return basename(this.path) === '__init__.py';
  }

  /** Where a package's modules are. */
  get directories(): string[] {
    return this.isPackage ? (this.portions ?? [dirname(this.path)]) : [];
  }

  get packageName(): string {
    return this.isPackage ? this.name : this.name.replace(/\.?[^.]*$/, '');
  }

  /** The program's own module can be run again, and then starts afresh. */
  load(): void {
    if (this.code) this.scope = new Scope(this.modules.run, this.path);
    this.code ??= this.lower();
    const { scope, code } = this;
    const { doc } = code;
    scope.variables
      .set('__name__', this.isProgram ? '__main__' : this.name)
      .set('__file__', this.path)
      .set('__package__', this.packageName)
      .set('__spec__', Namespace.of({ name: this.name, parent: this.packageName, origin: this.path }))
      .set('__doc__', doc ? new Deferred(() => evaluate(doc, scope)) : null);
    if (this.isPackage) scope.variables.set('__path__', [...this.directories]);
    execute(code.body, scope);
    this.modules.patch(this);
    this.isLoaded = true;
  }

  private lower(): NonNullable<PythonModule['code']> {
    const { text, modules } = this;
    const { run } = modules;
    run.spend(text.length / OUTLINED_CHARACTERS_PER_STEP);
    if (USES_PARSER.test(text)) run.parserFiles.add(this.path);
    if (text.includes('def __set_name__')) run.descriptorFiles.add(this.path);
    const lowering = new Lowering({
      text,
      charge: (piece) => {
        const steps = piece.length / PARSED_CHARACTERS_PER_STEP;
        if (!DECLARES_OPTION.test(piece)) return run.spend(steps);
        run.noteParserUse();
        run.noteProgress();
        run.inEarnest(() => run.spend(steps));
      },
      importForEffect: (imported) => importForEffect(imported, this, modules),
    });
    const lines = outline(text);
    return { body: lowering.block(lines, this.isProgram ? 'program' : 'module'), doc: lowering.docstring(lines) };
  }

  /** A name that starts with `*` is asked for on behalf of `import *`. */
  override get(asked: string): Value {
    const name = asked.replace('*', '');
    const { variables } = this.scope;
    if (this.copyOf) return new External(this.modules.run, this.copyOf).get(asked);
    if (name === '__dict__') return variables;
    const own = forced(variables.get(name));
    if (own !== undefined || /^__(?!main__)/.test(name)) return own;
    if (asked !== name) return this.scope.fromWildcards(name);
    return (
      this.modules.submodule(this, name) ??
      this.scope.fromWildcards(name) ??
      invoke(forced(variables.get('__getattr__')), name)
    );
  }

  override has(name: string): boolean | undefined {
    const { variables, wildcards } = this.scope;
    if (variables.has(name)) return true;
    if (wildcards.length > 0 || variables.has('__getattr__') || !this.isLoaded) return undefined;
    return this.makesNames() ? undefined : false;
  }

  override set(name: string, value: Value): void {
    this.scope.assign(name, value, true);
  }

  override keys(): string[] {
    return [...this.scope.variables.keys()];
  }
}
