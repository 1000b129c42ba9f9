import { BoundMethod, Closure } from '../evaluate/closure.js';
import type { Library } from '../evaluate/run.js';
import {
  type Arguments,
  argument,
  type Dictionary,
  entry,
  invoke,
  Native,
  Thing,
  toText,
  type Value,
} from '../evaluate/values.js';
import { PythonModule } from './module.js';
import type { Modules } from './modules.js';
import { Namespace, PythonObject } from './objects/python-object.js';
import type { PythonRun } from './objects/python-run.js';
import type { Distributions } from './standard/entry-points.js';
import { loadObject } from './standard/imports.js';

/** Where a marker such as `@hookspec(firstresult=True)` leaves its keywords. */
const MARK = '%pluggy';

function marker(): Thing {
  const mark = (subject: Value, settings: Dictionary): Value => {
    if (subject instanceof Thing) subject.set(MARK, settings);
    return subject;
  };
  return new Native(({ positional: [subject], named }) =>
    subject ? mark(subject, named) : new Native(({ positional }) => mark(positional[0], named)),
  );
}

function hookOf(holder: Value, name: string): { hook: Thing; closure: Closure } | undefined {
  const hook = holder instanceof PythonObject && holder.has(name) ? holder.get(name) : undefined;
  const closure = hook instanceof BoundMethod ? hook.closure : hook;
  return closure instanceof Closure ? { hook: hook as Thing, closure } : undefined;
}

/** Calls a plugin's hook with those of the keywords that it asks for. A wrapper adds no option, and is left out. */
function callHook(plugin: Value, name: string, keywords: Dictionary): Value[] {
  const found = hookOf(plugin, name);
  const settings = found?.closure.get(MARK) ?? null;
  if (!found || entry(settings, 'wrapper') || entry(settings, 'hookwrapper')) return [];
  const wanted = found.closure.definition.parameters().map(({ target }) => (target.kind === 'name' ? target.name : ''));
  const named = new Map([...keywords].filter(([key]) => wanted.includes(key)));
  const result = found.hook.call({ positional: [], named });
  return result === null ? [] : [result];
}

/** `manager.hook`, which has an attribute for each hook. */
class HookRelay extends Thing {
  readonly plugins = new Map<Value, Value>();
  readonly specifications: Value[] = [];
  /** The calls that are repeated for each plugin that is registered later. */
  private readonly history: [string, Dictionary][] = [];

  constructor(private readonly run: PythonRun) {
    super();
  }

  register(plugin: Value, name: Value): void {
    this.plugins.set(plugin, name);
    this.run.noteProgress(`plugin ${plugin instanceof PythonModule ? plugin.name : ''}`);
    for (const [hook, keywords] of this.history) callHook(plugin, hook, keywords);
  }

  override get(name: string): Value {
    const callAll = (keywords: Dictionary): Value[] =>
      [...this.plugins.keys()].toReversed().flatMap((plugin) => callHook(plugin, name, keywords));
    const caller = new Native(({ named }) => {
      const specification = this.specifications.map((each) => hookOf(each, name)?.closure).find(Boolean);
      const results = callAll(named);
      return entry(specification?.get(MARK) ?? null, 'firstresult') ? results[0] : results;
    });
    const historic = new Native((args) => {
      const keywords = argument(args, 1, 'kwargs');
      // Telling each plugin of every other adds no option, and takes the square of their number.
      if (!(keywords instanceof Map) || keywords.has('plugin')) return null;
      this.history.push([name, keywords]);
      return callAll(keywords);
    });
    return Object.assign(caller, { get: (member: string) => (member === 'call_historic' ? historic : undefined) });
  }
}

/** The plugin system of pytest, tox and others. Their plugins add options in a hook such as `pytest_addoption`. */
export function pluggyLibrary(modules: Modules, installed: Distributions): Library {
  function newManager(): Thing {
    const relay = new HookRelay(modules.run);
    const named = (name: Value) => [...relay.plugins].find(([, each]) => each === name)?.[0] ?? null;
    const method = (work: (args: Arguments) => Value) => new Native(work);
    const manager: Namespace = Namespace.of({
      hook: relay,
      register: method((args) => {
        const [plugin, name] = [argument(args, 0, 'plugin'), argument(args, 1, 'name')];
        if (plugin instanceof Thing && !relay.plugins.has(plugin)) relay.register(plugin, name);
        return toText(name);
      }),
      add_hookspecs: method(({ positional }) => void relay.specifications.push(positional[0])),
      get_plugin: method(({ positional }) => named(positional[0])),
      is_blocked: method(() => false),
      load_setuptools_entrypoints: method((args) => {
        const [group, wanted] = [argument(args, 0, 'group'), argument(args, 1, 'name')];
        const self = manager.get('%self') ?? manager;
        const found = installed.inGroup(group, wanted);
        for (const { name, reference } of found.filter((each) => named(each.name) === null))
          invoke((self as Thing).get('register'), loadObject(reference, modules), name);
        return found.length;
      }),
    });
    return manager;
  }
  return { 'pluggy.PluginManager': newManager, 'pluggy.HookimplMarker': marker, 'pluggy.HookspecMarker': marker };
}
