import { contains } from '../image/range.js';
import type { Callee, Module } from './module.js';

const NEVER_RETURN = new Set(
  `exit _exit _Exit quick_exit abort err errx verr verrx errc __stack_chk_fail __assert_fail __assert_perror_fail
  __chk_fail __fortify_fail longjmp _longjmp siglongjmp __longjmp_chk pthread_exit __cxa_throw __cxa_rethrow
  __cxa_bad_cast __cxa_throw_bad_array_new_length _Unwind_Resume _ZSt9terminatev g_assertion_message_expr
  xexit __assert_rtn verrc _ZNSt3__122__libcpp_verbose_abortEPKcz`.split(/\s+/),
);
/** The C++ library's throwers, and what libraries conventionally call a failed assertion. */
const NAMED_FOR_FAILING = /^_ZSt\d+__throw_|(?:^|_)assert(?:ion)?_fail(?:ed|ure)?(?:_unreachable)?$/;
/** Enough for `usage` calling `die` calling `exit`. */
const MAX_DEPTH = 3;
/** A function that only prints and exits is short. One over either of these limits is taken to return. */
const MAX_INSTRUCTIONS = 1500;
const MAX_SCANNED_BYTES = 32 * 1024;

const verdicts = new WeakMap<Callee, boolean>();

/**
 * Code after a call that never returns belongs to another path. Following it would mix that path's values with
 * this one's. In doubt, a function returns.
 */
export function neverReturns(module: Module, callee: Callee, depth = 0): boolean {
  const known = verdicts.get(callee);
  if (known !== undefined) return known;
  if (callee.name !== undefined && (NEVER_RETURN.has(callee.name) || NAMED_FOR_FAILING.test(callee.name))) return true;
  if (depth > MAX_DEPTH) return false;
  verdicts.set(callee, false);
  const verdict =
    !callee.imported && module.image.isCode(callee.address) && !reachesReturn(module, callee.address, depth);
  verdicts.set(callee, verdict);
  return verdict;
}

function reachesReturn(module: Module, entry: number, depth: number): boolean {
  const range = module.functionAt(entry);
  const size = range.end - range.start;
  const plain = size > MAX_SCANNED_BYTES || module.architecture.returns(module.image.memory.bytes(range.start, size));
  if (plain !== undefined) return plain;
  const seen = new Set<number>();
  const waiting = [entry];
  for (let address = waiting.pop(); address !== undefined; address = waiting.pop()) {
    // Running off the end means that the last call was known to the compiler not to return.
    if (seen.has(address) || address === range.end) continue;
    if (!contains(range, address) || seen.add(address).size > MAX_INSTRUCTIONS) return true;
    const { flow, next } = module.instruction(address);
    if (!flow) waiting.push(next);
    else if (flow.kind === 'return') return true;
    else if (flow.kind === 'branch') waiting.push(...(contains(range, flow.target) ? [flow.target, next] : [next]));
    else if (flow.kind === 'call' || flow.kind === 'jump') {
      const target = typeof flow.target === 'number' ? undefined : Number(flow.target.value);
      if (flow.kind === 'jump' && target !== undefined && contains(range, target)) waiting.push(target);
      else if (target !== undefined && neverReturns(module, module.callee(target), depth + 1)) continue;
      else if (flow.kind === 'jump') return true;
      else waiting.push(next);
    }
  }
  return false;
}
