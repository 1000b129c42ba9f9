import { Deferred, type Value } from '../../evaluate/values.js';
import { Argv, argvIn, asNamed } from '../command-line.js';
import { toList } from '../core/lists.js';
import { tell } from './calls.js';
import { constantOf, defineConstant, findConstant } from './constants.js';
import { evaluate, evaluateItems, type Rules } from './evaluate.js';
import type { Frame } from './frame.js';
import { type Holder, RubyModule, RubyObject } from './objects.js';
import { is, type Kind, kindOf, type Node, type NodeOf } from './prism.js';
import { isAboutArguments } from './signs.js';

/** Somewhere that a value can be put. */
interface Place {
  read(): Value;
  write(value: Value): Value;
}

type Named = { name: string; depth?: number };
type Places = Record<string, (node: never, frame: Frame) => Place>;

/** Global variables that Ruby itself sets, and whose values are therefore not nil. */
const PREDEFINED = /^\$(?:[^a-zA-Z]|std(?:in|out|err)$|[A-Z_]+$)/;

function variable(holder: Holder | undefined, name: string, { run }: Frame, unset: Value = null): Place {
  return {
    read: () => (holder?.variables.has(name) ? holder.variables.get(name) : holder && unset),
    write: (value) => (holder ? run.store(holder, name, asNamed(value, name)) : value),
  };
}

function frameAt(depth: number, frame: Frame): Frame {
  return depth > 0 && frame.outer ? frameAt(depth - 1, frame.outer) : frame;
}

function global({ name }: Named, frame: Frame): Place {
  const { run } = frame;
  const special: Record<string, Value> = {
    $0: run.sources.invokedAs,
    $PROGRAM_NAME: run.sources.invokedAs,
    '$*': run.argv,
    $ARGV: run.argv,
    '$:': run.loader.loadPath,
    $LOAD_PATH: run.loader.loadPath,
    '$~': run.lastMatch,
    '$/': '\n',
    $DEBUG: false,
  };
  const unset = name in special ? special[name] : PREDEFINED.test(name) ? undefined : null;
  const place = variable(run.globals, name, frame);
  return { ...place, read: () => (run.globals.variables.has(name) ? place.read() : unset) };
}

function classVariable({ name }: Named, frame: Frame): Place {
  const { classes } = frame.run;
  const home = frame.nesting.find((module) => module.name !== '') ?? classes.object;
  return variable(classes.ancestors(home).find(({ variables }) => variables.has(name)) ?? home, name, frame);
}

function constant(module: Value, name: string | null, frame: Frame): Place {
  if (!(module instanceof RubyModule) || name === null) return variable(undefined, '', frame);
  return {
    read: () => (module.constants.has(name) ? module.constant(name) : null),
    write: (value) => defineConstant(module, name, value),
  };
}

function constantPath({ parent, name }: NodeOf<'ConstantPathNode'>, frame: Frame): Place {
  return constant(parent ? evaluate(parent, frame) : frame.run.classes.object, name, frame);
}

function accessor(receiver: Value, [reader, writer]: [string, string], args: Value[], frame: Frame): Place {
  return {
    read: () => tell(frame, receiver, reader, args),
    write: (value) => {
      tell(frame, receiver, writer, [...args, value]);
      return value;
    },
  };
}

/** By the start of the names of the nodes that read and write each. */
const PLACES: Places = {
  LocalVariable: ({ name, depth = 0 }: Named, frame) => variable(frameAt(depth, frame), name, frame),
  InstanceVariable: ({ name }: Named, frame) =>
    variable(frame.self instanceof RubyObject ? frame.self : undefined, name, frame),
  GlobalVariable: global,
  ClassVariable: classVariable,
  Constant: ({ name }: Named, frame) => constant(frame.nesting[0] ?? frame.run.classes.object, name, frame),
  ConstantPath: (node: NodeOf<'ConstantPathWriteNode' | 'ConstantPathNode'>, frame) =>
    constantPath('target' in node ? node.target : node, frame),
  Call: (node: NodeOf<'CallOrWriteNode' | 'CallTargetNode'>, frame) => {
    const names: [string, string] = 'readName' in node ? [node.readName, node.writeName] : ['', node.name];
    return accessor(evaluate(node.receiver, frame), names, [], frame);
  },
  Index: ({ receiver, arguments_ }: NodeOf<'IndexTargetNode'>, frame) =>
    accessor(evaluate(receiver, frame), ['[]', '[]='], evaluateItems(arguments_?.arguments_ ?? [], frame), frame),
};

/** The variable that a node reads or is the target for. */
export function placeOf(node: Node, frame: Frame): Place | undefined {
  return PLACES[/^(\w+)(?:Read|Target)Node$/.exec(kindOf(node))?.[1] ?? '']?.(node as never, frame);
}

export function assign(target: Node, value: Value, frame: Frame): void {
  if (is(target, 'MultiTargetNode')) destructure(target, value, frame);
  else if (is(target, 'RequiredParameterNode')) frame.variables.set(target.name, value);
  else placeOf(target, frame)?.write(value);
}

function destructure(
  { lefts, rest, rights }: NodeOf<'MultiTargetNode' | 'MultiWriteNode'>,
  value: Value,
  frame: Frame,
) {
  const items = value instanceof Argv ? [] : toList(value);
  const argv = argvIn(frame.run, value)?.copy();
  const missing = items.includes(undefined) ? undefined : null;
  lefts.forEach((target, at) => {
    assign(target, argv ? argv.shift() : at < items.length ? items[at] : missing, frame);
  });
  const end = rest ? Math.max(lefts.length, items.length - rights.length) : lefts.length;
  const middle = argv ?? (value === undefined ? undefined : items.slice(lefts.length, end));
  if (is(rest, 'SplatNode') && rest.expression) assign(rest.expression, middle, frame);
  rights.forEach((target, at) => {
    assign(target, items[end + at], frame);
  });
}

type Write = { value: Node; binaryOperator: string };

const WRITES: Record<string, (place: Place, node: Write, frame: Frame) => Value> = {
  Write: (place, { value }, frame) => place.write(evaluate(value, frame)),
  OperatorWrite: (place, { value, binaryOperator }, frame) =>
    place.write(tell(frame, place.read(), binaryOperator, [evaluate(value, frame)])),
  OrWrite: (place, { value }, frame) => {
    const current = place.read();
    if (current === null || current === false) return place.write(evaluate(value, frame));
    if (current !== undefined) return current;
    const { run } = frame;
    return place.write(run.oneOf([current, run.maybeValue(() => evaluate(value, frame))]));
  },
  AndWrite: (place, { value }, frame) =>
    frame.run.truthOf(place.read()) === false ? place.read() : place.write(evaluate(value, frame)),
};

/** Most constants of a library are never used, so each is worked out when it first is. */
function writeConstant(node: NodeOf<'ConstantWriteNode'>, frame: Frame): Value {
  const { run, nesting, file } = frame;
  const module = nesting[0] ?? run.classes.object;
  const define = () => defineConstant(module, node.name, evaluate(node.value, frame));
  if (file.isProgram || isAboutArguments(node.value)) return define();
  module.constants.set(node.name, new Deferred(() => run.regardless(define)));
  return undefined;
}

export function assignments(): Rules {
  const rules: Record<string, (node: never, frame: Frame) => Value> = {};
  for (const [start, place] of Object.entries(PLACES)) {
    rules[`${start}ReadNode` as Kind] = (node, frame) => place(node, frame).read();
    for (const [end, write] of Object.entries(WRITES)) {
      rules[`${start}${end}Node`] = (node, frame) => write(place(node, frame), node, frame);
    }
  }
  const special: Rules = {
    LocalVariableReadNode: ({ name, depth }, frame) => {
      const { variables } = frameAt(depth, frame);
      return variables.has(name) ? variables.get(name) : null;
    },
    ItLocalVariableReadNode: (_, { variables }) => variables.get('_1'),
    NumberedReferenceReadNode: ({ number }, frame) => tell(frame, frame.run.lastMatch, '[]', [number]),
    ConstantReadNode: ({ name }, frame) => findConstant(name, frame),
    ConstantPathNode: ({ parent, name }, frame) =>
      constantOf(parent ? evaluate(parent, frame) : frame.run.classes.object, name ?? '', frame),
    ConstantWriteNode: writeConstant,
    MultiWriteNode: (node, frame) => {
      const value = evaluate(node.value, frame);
      destructure(node, value, frame);
      return value;
    },
    MatchWriteNode: ({ call, targets }, frame) => {
      const value = evaluate(call, frame);
      for (const target of targets as NodeOf<'LocalVariableTargetNode'>[]) {
        assign(target, tell(frame, frame.run.lastMatch, '[]', [target.name]), frame);
      }
      return value;
    },
  };
  return { ...rules, ...special };
}
