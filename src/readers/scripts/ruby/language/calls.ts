import { Thing, type Value } from '../../evaluate/values.js';
import { Argument, Argv, asCommandLine, Rest } from '../command-line.js';
import { sendToUnknown } from '../core/kernel.js';
import type { RubyRun } from '../ruby-run.js';
import { placeOf } from './assignments.js';
import { evaluate, evaluateItems, type Rules } from './evaluate.js';
import { type Call, Exit, type Frame } from './frame.js';
import { Block, type Builtin, type Definition, type Method, type RubyModule, RubyObject, Sym } from './objects.js';
import { bindParameters, currentArguments } from './parameters.js';
import { is, type Node, type NodeOf } from './prism.js';
import { callsPromising, isAboutArguments, PROMISING_NAME } from './signs.js';

/** Deep enough to reach a parser through a framework, and well within our own stack. */
const MAX_DEPTH = 90;
/** Enough for a method that calls itself to add nested subcommands. */
const MAX_RECURSION = 4;
/** Strings are values here, so a method that changes one in place assigns to the variable that holds it. */
const CHANGES_STRING = /^(?:<<|concat|prepend|replace|\w+!)$/;

export function tell(frame: Frame, receiver: Value, name: string, args: Value[] = [], block?: Block): Value {
  return send({ run: frame.run, frame, receiver, name, args, block });
}

export function send(call: Call): Value {
  const { run, receiver, name } = call;
  if (receiver === undefined) return sendToUnknown(call);
  if (receiver instanceof RubyObject && receiver.draft) run.noteUseOf(receiver.draft);
  const method = findMethod(run, receiver, name) ?? loadMethod(call);
  if (method) return invoke(method, call);
  const fallback = findMethod(run, receiver, 'method_missing');
  return fallback ? invoke(fallback, { ...call, args: [new Sym(name), ...call.args] }) : sendToUnknown(call);
}

/** With `after`, the method that `super` finds from that module. */
export function findMethod(run: RubyRun, receiver: Value, name: string, after?: RubyModule): Method | undefined {
  const lineage = run.classes.lineageOf(receiver);
  for (let at = after ? lineage.indexOf(after) + 1 || lineage.length : 0; at < lineage.length; at++) {
    const method = (lineage[at] as RubyModule).method(name);
    if (method) return method;
  }
  return undefined;
}

/** A file that has been put off may reopen the receiver's class. */
function loadMethod({ run, receiver, name, frame }: Call): Method | undefined {
  if (!(receiver instanceof RubyObject)) return undefined;
  const find = () => findMethod(run, receiver, name);
  run.loader.searchMethod(name, run.classes.ownersOf(receiver), frame.file, () => find() !== undefined);
  return find();
}

export function invoke({ name, owner, body }: Method, call: Call): Value {
  const { run, receiver, args, block } = call;
  if (typeof body === 'function') {
    const accept = owner.builtins?.accept ?? (() => true);
    const self = accept(receiver) || !(receiver instanceof RubyObject) ? receiver : receiver.inner;
    return accept(self) ? (body as Builtin)(self, args, call) : undefined;
  }
  const enter = () => enterMethod(body, owner, name === call.name ? call : { ...call, name });
  const blockNode = block?.node;
  if (isAboutArguments(body.node) || args.some(isOfCommandLine) || (blockNode && isAboutArguments(blockNode))) {
    return run.byHand.isHandlingOption ? enter() : run.inEarnest(enter);
  }
  const isPromising =
    PROMISING_NAME.test(name) ||
    (blockNode && callsPromising(blockNode)) ||
    (run.active.length === 0 && call.frame.file.isProgram);
  return isPromising ? enter() : run.briefly(enter);
}

function isOfCommandLine(value: Value): boolean {
  return value instanceof Argv || value instanceof Rest || (value instanceof RubyObject && value.draft !== undefined);
}

/** Runs the code of a method or block, unless it is under way too often already. */
function descend(run: RubyRun, node: Node, args: Value[], body: () => Value): Value {
  const { active } = run;
  if (active.length >= MAX_DEPTH || active.filter((each) => each === node).length >= MAX_RECURSION) {
    for (const value of args) if (value instanceof Thing) value.escape();
    return undefined;
  }
  active.push(node);
  try {
    return body();
  } finally {
    active.pop();
  }
}

function enterMethod({ node, home }: Definition, owner: RubyModule, call: Call): Value {
  const { run } = call;
  const exit = new Exit();
  const frame: Frame = {
    run,
    file: home.file,
    self: call.receiver,
    variables: new Map(),
    born: run.clock,
    nesting: home.nesting,
    definee: home.definee,
    method: { call, owner, parameters: node.parameters },
    exits: { return: exit },
  };
  return descend(run, node, call.args, () =>
    exit.around(run, () => {
      bindParameters(node.parameters, call.args, call.block, frame);
      return evaluate(node.body, frame);
    }),
  );
}

/** `end` is where a `break` leads. Without one the block is a lambda, which `return` leaves. */
function makeBlock(node: NodeOf<'BlockNode' | 'LambdaNode'>, outer: Frame, end?: Exit): Block {
  const { run } = outer;
  return new Block((args, as) => {
    const next = new Exit();
    const isLambda = !end || as?.method !== undefined;
    const frame: Frame = {
      run,
      file: outer.file,
      self: as ? as.self : outer.self,
      variables: new Map(),
      born: run.clock,
      outer,
      nesting: outer.nesting,
      definee: as?.definee ?? outer.definee,
      method: as?.method ?? outer.method,
      exits: isLambda ? { return: next, next, break: next } : { return: outer.exits.return, next, break: end },
    };
    return descend(run, node, args, () =>
      next.around(run, () => {
        bindParameters(node.parameters, args, as?.method?.call.block, frame, !isLambda);
        return evaluate(node.body, frame);
      }),
    );
  }, node);
}

/** What `&value` passes. */
function toBlock(value: Value, frame: Frame): Block | undefined {
  if (value instanceof Block || value === null) return value ?? undefined;
  if (value instanceof Sym) return new Block(([receiver, ...args]) => tell(frame, receiver, value.name, args));
  return new Block(
    (args, as) =>
      void sendToUnknown({ run: frame.run, frame, receiver: undefined, name: '', args: [...args, as?.self] }),
  );
}

/** Makes a call with the block that is written beside it, or else with `inherited`. */
function withBlock(
  node: Node | null,
  frame: Frame,
  inherited: Block | undefined,
  call: (block: Block | undefined) => Value,
): Value {
  if (is(node, 'BlockArgumentNode')) {
    return call(node.expression ? toBlock(evaluate(node.expression, frame), frame) : frame.method?.call.block);
  }
  if (!is(node, 'BlockNode')) return call(inherited);
  const end = new Exit();
  return end.around(frame.run, () => call(makeBlock(node, frame, end)));
}

function evaluateCall(node: NodeOf<'CallNode'>, frame: Frame): Value {
  const { name, arguments_ } = node;
  if (name === 'lambda' && !node.receiver && is(node.block, 'BlockNode')) return makeBlock(node.block, frame);
  const value = node.receiver ? evaluate(node.receiver, frame) : frame.self;
  if (value === null && node.isSafeNavigation()) return null;
  const receiver = Array.isArray(value) && value.at(-1) instanceof Rest ? asCommandLine(frame.run, value) : value;
  const args = evaluateItems(arguments_?.arguments_ ?? [], frame);
  const forwarded = arguments_?.isContainsForwarding() ? frame.method?.call.block : undefined;
  const result = withBlock(node.block, frame, forwarded, (block) => tell(frame, receiver, name, args, block));
  if (typeof receiver === 'string' && node.receiver && CHANGES_STRING.test(name)) {
    placeOf(innermostReceiver(node.receiver), frame)?.write(result instanceof Argument ? undefined : result);
  }
  return node.isAttributeWrite() ? args.at(-1) : result;
}

/** `text` in `text << 'a' << 'b'`. */
function innermostReceiver(node: Node): Node {
  return is(node, 'CallNode') && node.name === '<<' && node.receiver ? innermostReceiver(node.receiver) : node;
}

function callSuper(args: Value[], blockNode: Node | null, frame: Frame): Value {
  if (!frame.method) return undefined;
  const { run, self, method } = frame;
  const found = findMethod(run, self, method.call.name, method.owner);
  return withBlock(blockNode, frame, method.call.block, (block) => {
    const call = { ...method.call, frame, args, block };
    return found ? invoke(found, call) : sendToUnknown(call);
  });
}

export const calls = (): Rules => ({
  CallNode: evaluateCall,
  LambdaNode: (node, frame) => makeBlock(node, frame),
  SuperNode: ({ arguments_, block }, frame) =>
    callSuper(evaluateItems(arguments_?.arguments_ ?? [], frame), block, frame),
  ForwardingSuperNode: ({ block }, frame) => callSuper(currentArguments(frame), block, frame),
  YieldNode: ({ arguments_ }, frame) => {
    const args = evaluateItems(arguments_?.arguments_ ?? [], frame);
    return frame.method?.call.block?.invoke(args);
  },
});
