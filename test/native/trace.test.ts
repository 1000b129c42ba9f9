import { beforeAll, describe, expect, test } from 'vitest';
import { collectingGaps } from '../../src/gaps/notice.js';
import { Course } from '../../src/native/trace/course.js';
import { C_BUILDS, compiledC, trace, UNKNOWN } from './snippets.js';

const DECLARATIONS = `
struct big { long words[40]; };
function long twice(long value) { return 2 * value; }
function long add_nine(long a, long b, long c, long d, long e, long f, long g, long h, long i) { return a + f + g + i; }
function long factorial(long n) { return n ? n * hide(factorial(n - 1)) : 1; }
function long endless(long n) { long result = endless(n + 1); keep(0); return result; }
function long spin(void) { while (hide(1)) keep(0); return 0; }
function struct big build(long last) { struct big made = {{1}}; made.words[39] = last; return made; }
function long last_of(struct big given) { return given.words[39]; }
function void fail(void) { abort(); }
function void see(long value) {}
/* As an allocator that is linked in: what it does depends on state that is not known. */
function void *own_alloc(long size) { if (getpid()) getuid(); return sbrk(size); }
function void *own_resize(void *block, long size) { if (getpid()) getuid(); return sbrk(size); }
static long variable = 4, zeroed;
static const char *const NAMES[] = {"zero", "one", "two", 0};
`;

const SITUATIONS = {
  'branches and loops': [
    ['if (hide(3) > 2) return 1; puts(""); return 2;', 1],
    ['long sum = 0; for (long i = 1; i <= hide(1000); i++) sum += hide(i); return sum;', 500500],
    [
      'switch (hide(3)) { case 0: return twice(1); case 1: puts(""); case 2: return getpid(); case 3: return twice(4) + 1; case 4: getuid(); case 5: getgid(); } return 0;',
      9,
    ],
  ],
  memory: [
    ['return *hide(&variable) + *hide(&zeroed);', 4],
    ['*hide(&variable) = 6; getpid(); return *hide(&variable);', 6],
    ['return hide(&NAMES[0])[2][1];', 'w'.charCodeAt(0)],
    [
      'char s[9000]; memset(s, 1, 9000); long n = 0; for (int i = 1; i < 8990; i += 8) n += *hide((long *)(s + i)) >> 56; return n;',
      1124,
    ],
    ['long t[4] = {1, 2, 3, 4}; memmove(t + 1, t, hide(24)); return t[3] * 10 + t[1];', 31],
    ['int t[4]; memset(t, 1, hide(16)); return t[3];', 0x01010101],
    ['char s[16]; strcpy(s, hide("a/b/")); strcat(s, hide("cde")); return strlen(strrchr(s, hide(47)));', 4],
    ['return strlen(hide("four"));', 4],
    ['return memcmp(hide("abc"), "abd", hide(3)) < 0;', 1],
    ['return (long)getenv("HOME");', 0],
  ],
  'what hash tables compute': [
    ['return __builtin_ctzl(hide(40));', 3],
    ['return __builtin_clzl(hide(40));', 58],
    ['return __builtin_clz(hide(40));', 26],
    ['return __builtin_bswap32(hide(0x01020304));', 0x04030201],
    ['unsigned long n = hide(0x1234), m = hide(1); return m ^ (n << 12 | n >> 52);', 0x1234001],
  ],
  'the allocator': [
    ['long *p = malloc(8), *q = malloc(8); *p = 1; *q = 2; keep(p); keep(q); return *p;', 1],
    ['return *hide((long *)malloc(8));', UNKNOWN],
    ['return hide((long *)calloc(4, 8))[3];', 0],
    ['long *p = malloc(8); *p = 6; p = realloc(p, 80000); p[9999] = 1; keep(p); return *p + p[9999];', 7],
    ['long *p; posix_memalign((void **)&p, 64, 8); *p = 3; keep(p); return *p;', 3],
    ['long *p = malloc(any); p[2] = 5; keep(p); return p[2];', 5],
    ['long *p = own_alloc(8), *q = own_alloc(8); *p = 1; *q = 2; keep(p); keep(q); return *p * 10 + *q;', 12],
    ['long *p = own_alloc(8); *p = 6; p = own_resize(p, 64); p[7] = 1; keep(p); return *p + p[7];', 7],
    ['long *p = malloc(8); *p = 6; return *(long *)own_resize(p, 64);', UNKNOWN],
  ],
  calls: [
    ['return twice(twice(5)) + 1;', 21],
    ['return twice(hide(4));', 8],
    ['return hide(&twice)(6) + 1;', 13],
    ['return add_nine(1, 0, 0, 0, 0, 20, 300, 0, 4000);', 4321],
    ['return factorial(10);', 3628800],
    ['return last_of(build(77));', 77],
    ['long n = hide(5); endless(0); return n;', 5],
    ['long n = hide(5); spin(); return n;', 5],
    ['fail(); return 1;', UNKNOWN],
  ],
  'values that are not known': [
    ['return any + 1;', UNKNOWN],
    ['return getpid();', UNKNOWN],
    ['return *(long *)any;', UNKNOWN],
    ['return strlen((char *)any);', UNKNOWN],
    ['return any & hide(0L);', 0],
    ['return (unsigned char)hide(any << 8 | 7);', 7],
    ['long t[2] = {any, 3}, u[2]; memcpy(u, t, hide(16)); return u[1];', 3],
    ['long t[2] = {1, 3}; memcpy(t, (void *)any, hide(16)); return t[1];', UNKNOWN],
    ['long n = hide(5); ((void (*)(void))any)(); return n;', 5],
    ['if (any) fail(); return hide(1);', 1],
    ['if (!any) fail(); return hide(2);', 2],
    ['while (getpid()) see(0); return hide(3);', 3],
  ],
};
const CALLS = 'see(twice(3) + factorial(1)); see(any); return hide(1);';
const SPINS = 'spin(); return hide(1);';
const HIDES_A_CALL = 'if (hide(0)) see(5); return hide(1);';
const COUNTS = 'long n = 0; while (n < hide(1000)) n = hide(n + 1); return n;';
const SNIPPETS = [
  ...Object.values(SITUATIONS).flatMap((rows) => rows.map(([body]) => body)),
  CALLS,
  SPINS,
  HIDES_A_CALL,
  COUNTS,
];

describe.each(Object.keys(C_BUILDS))('the engine that follows one path, on %s', (build) => {
  let program: Awaited<ReturnType<typeof compiledC>>;
  beforeAll(async () => {
    program = await compiledC(C_BUILDS[build], DECLARATIONS, SNIPPETS);
  });

  /** The result, and each call as `depth name(first argument)`. */
  function watched(snippet, verdicts = {}, course = undefined) {
    const calls = [];
    const onCall = (callee, [first], depth) => {
      const name = program.nameOf(callee);
      calls.push(`${depth} ${name}(${first})`);
      return verdicts[name] ?? 'enter';
    };
    return [trace(program, snippet, { onCall, course }).result, ...calls];
  }

  describe.each(Object.keys(SITUATIONS))('%s', (situation) => {
    test.each(SITUATIONS[situation])('%s gives %s', (snippet, expected) => {
      expect(trace(program, snippet).result).toBe(expected);
    });
  });

  test('a reader is shown each call, and can skip it or stop there', () => {
    const quiet = { factorial: 'skip' };
    expect(watched(CALLS)).toEqual([1, '0 twice(3)', '0 factorial(1)', '1 factorial(0)', '0 see(7)', '0 see(NaN)']);
    expect(watched(CALLS, quiet)).toEqual([1, '0 twice(3)', '0 factorial(1)', '0 see(NaN)', '0 see(NaN)']);
    expect(watched(CALLS, { twice: 'stop' })).toEqual([UNKNOWN, '0 twice(3)']);
  });

  test('a course leads to its site, whatever the branches say', () => {
    const { module, entryOf, addressOf } = program;
    const entry = entryOf(HIDES_A_CALL);
    const calls = module.references.from(module.functionAt(entry)).filter(({ target }) => target === addressOf('see'));
    const course = new Course(module, entry, [calls[0].site]);
    expect(watched(HIDES_A_CALL)).toEqual([1]);
    expect(watched(HIDES_A_CALL, { see: 'stop' }, course)).toEqual([UNKNOWN, '0 see(5)']);
  });

  test('a reader can call a function with its own arguments', () => {
    const { tracer } = trace(program, COUNTS);
    expect(tracer.request({ entry: program.addressOf('factorial'), words: [5], maxSteps: 1000 })[0]).toBe(120);
    expect(tracer.request({ entry: program.addressOf('factorial'), words: [5], maxSteps: 10 })).toBeUndefined();
  });

  test('a reader is told of a function that is given up', () => {
    expect(trace(program, SPINS)).toMatchObject({ result: 1, givenUp: ['spin'] });
  });

  test.each([
    [100_000, 1000, []],
    [100, UNKNOWN, [{ cause: 'cut-short', text: 'tracing a snippet stopped at the limit of 100 steps' }]],
  ])('with %i steps a loop gives %s, and the gaps %j', (steps, result, expected) => {
    const gaps = [];
    expect(collectingGaps(gaps, () => trace(program, COUNTS, { steps })).result).toBe(result);
    expect(gaps).toEqual(expected);
  });
});
