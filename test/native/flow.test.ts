import { beforeAll, describe, expect, test } from 'vitest';
import { collectingGaps } from '../../src/gaps/notice.js';
import { Datum } from '../../src/native/flow/datum.js';
import { atomsOf, isOpen } from '../../src/native/flow/value.js';
import { C_BUILDS, compiledC, evaluate, UNKNOWN } from './snippets.js';

const DECLARATIONS = `
function void see(long value) {}
function void change(void *pointer) { keep(pointer); }
function long inlined_twice(long value) { return 2 * value; }
function void inlined_store(long *place) { *place = 9; }
function const char *inlined_name(void) { return "made"; }
function long inlined_again(long value) { if (getpid()) inlined_again(value + 1); keep(0); return 0; }
function void fail(void) { exit(1); }
function void outer(long value) { see(value + 1); keep(0); }
static const char *const NAMES[] = {"zero", "one", "two", 0};
static long variable = 4;
#define text(pointer) return (long)(pointer)
#define CASES case 0: see(10); break; case 1: see(11); puts(""); break; case 2: puts(""); see(12); break; \\
  case 3: see(13); getpid(); break; case 4: getpid(); see(14); break; case 5: see(15); getuid(); break; default: see(99); getgid();
`;

const likely = (...values) => ({ likely: values });
const either = (...values) => ({ either: values });
/** The values that `see` is called with, in place of the result. */
const seen = (...values) => ({ seen: values });
const NEVER_RETURNS = 'never returns';

/** The rows of the table "Reading machine code" in docs/architecture.md. */
const SITUATIONS = {
  'a branch whose outcome is known': [
    ['if (hide(3) > 2) see(1); else { puts(""); see(2); } return 0;', seen(1)],
    ['if (hide(-1) < 0 && hide(-1u) > 5u) see(1); else { puts(""); see(2); } return 0;', seen(1)],
    ['text(hide(0) ? "yes" : "no");', 'no'],
    ['char here; if (!hide(&here)) see(1); see(2); return 0;', seen(2)],
    ['if (hide("add")[0] == \'a\') return 1; puts(""); return 2;', 1],
    ['if (any) see(1); else { puts(""); see(2); puts(""); } return 0;', seen(1, 2)],
    ['if (hide(&variable)[0] == 4) see(1); else { puts(""); see(2); puts(""); } return 0;', seen(1, 2)],
  ],
  'a loop whose course is known': [
    ['long sum = 0; for (long i = 1; i <= hide(100); i++) sum += hide(i); return sum;', 5050],
    ['long n = 0; for (const char *const *p = hide(&NAMES[0]); *p; p++) n++; return n;', 3],
    ['long t[50]; for (int i = 0; i < hide(50); i++) t[i] = hide(i) * 3; keep(t); return t[49] + t[1];', 150],
    ['long n = 0; for (int i = 0; i < hide(6); i++) for (int j = 0; j < hide(i); j++) n = hide(n + 1); return n;', 15],
    ['char s[8], *p = s; for (int c = 97; c < hide(100); c++) *p++ = c; *p = 0; text(strdup(s));', 'abc'],
  ],
  'other loops': [
    ['long n = 0; while (getpid()) n += 3; keep(n); return hide(7);', 7],
    [
      'long n = hide(1); while (getpid()) n = hide(n * 3); if (n == 1) see(1); else { puts(""); see(2); puts(""); } return 0;',
      seen(1, 2),
    ],
    ['const char *s = hide("kept"); while (getpid()) puts(s); text(s);', 'kept'],
    ['for (;;) getpid();', NEVER_RETURNS],
  ],
  'paths that join': [
    ['const char *s = hide("a"); if (any) { puts(""); s = hide("b"); } text(s);', either('a', 'b')],
    ['long n = hide(5); if (any) { puts(""); n = hide(5); } keep(0); return n;', 5],
    ['const char *s = hide("a"); if (any) s = (char *)(long)getpid(); text(s);', likely('a')],
    ['long n = hide(1); if (any) { n = hide(2); fail(); } return n;', 1],
    ['long n = hide(1); if (any) { n = hide(2); abort(); } return n;', 1],
  ],
  'a jump table': [
    ['switch (any) { CASES } return 0;', seen(10, 11, 12, 13, 14, 15, 99)],
    ['switch (hide(4)) { CASES } return 0;', seen(14)],
    ['switch (hide(6)) { CASES } return 0;', seen(99)],
    ['switch ((unsigned char)(any - 97)) { CASES } return 0;', seen(10, 11, 12, 13, 14, 15, 99)],
  ],
  'a C library function': [
    ['return strlen(hide("four"));', 4],
    ['return strcmp(hide("a"), "a") == 0;', 1],
    ['return strcmp(hide("a"), "b") < 0;', 1],
    ['return strncmp(hide("--all"), "--any", 3) == 0;', 1],
    ['return strcasecmp(hide("ALL"), "all") == 0;', 1],
    ['text(strchr(hide("a/b/c"), 47));', '/b/c'],
    ['text(strrchr(hide("a/b/c"), 47));', '/c'],
    ['return (long)strchr(hide("abc"), 47);', 0],
    ['text(strstr(hide("x-gzip"), "zip"));', 'zip'],
    ['text(basename(hide("/bin/ls")));', 'ls'],
    ['char *s = malloc(9); strcpy(s, hide("ab")); text(strcat(s, hide("c:")));', 'abc:'],
    ['char *s = malloc(9); stpcpy(stpcpy(s, hide("ab")), hide("c")); text(s);', 'abc'],
    ['const char *t[3]; memcpy(t, NAMES, hide(sizeof t)); text(t[2]);', 'two'],
    ['long t[4] = {1, 2, 3, 4}; memset(t, 0, hide(24)); return t[2] + t[3];', 4],
    ['long *p = malloc(8), *q = malloc(8); *p = 1; *q = 2; keep(p); keep(q); return *p;', 1],
    ['long *p = malloc(8); *p = 6; p = realloc(p, 16); return *p;', 6],
    ['text(gettext("Say less"));', 'Say less'],
    ['text(dcgettext("domain", "Say more", 5));', 'Say more'],
    ['return strlen((char *)any);', UNKNOWN],
  ],
  'any other call': [
    ['return getpid();', UNKNOWN],
    ['long n = 5; change(&n); return n;', likely(5)],
    ['long n = 5; change(&n); if (n == 5) see(1); else { puts(""); see(2); puts(""); } return 0;', seen(1, 2)],
    ['variable = 6; change(0); return variable;', likely(6)],
    ['const char *s = "table"; change(&s); text(s);', 'table'],
    ['long n = hide(5); getpid(); return n;', 5],
    ['volatile long n = 5; *(volatile long *)(any * any) = 6; return n;', 5],
    ['fail(); return 1;', NEVER_RETURNS],
    ['void (*f)(long) = hide(&see); f(8); return 0;', seen(8)],
  ],
  'a call that is inlined': [
    ['return inlined_twice(inlined_twice(5)) + 1;', 21],
    ['long n = 1; inlined_store(&n); return n;', 9],
    ['text(hide(inlined_name()));', 'made'],
    ['inlined_again(1); return hide(3);', 3],
  ],
};
const PASSES_ON = 'outer(20); return 0;';
const COUNTS = 'long n = 0; while (n < hide(1000)) n = hide(n + 1); return n;';
const TAKES_NINE = 'printf("", 1L, 2L, 3L, 4L, 5L, 6L, 7L, 8L, 9L); return 0;';
const SNIPPETS = [
  ...Object.values(SITUATIONS).flatMap((rows) => rows.map(([body]) => body)),
  PASSES_ON,
  COUNTS,
  TAKES_NINE,
];

const guideFor = ({ nameOf }) => ({
  watches: ({ callee }) => nameOf(callee) === 'see',
  inlines: ({ callee }) => nameOf(callee)?.startsWith('inlined_'),
});

/** A result as the table writes it. */
function written({ engine, exit, result }) {
  if (!exit) return NEVER_RETURNS;
  const known = atomsOf(result).flatMap(
    (atom) => new Datum(atom, exit, engine.memory).text ?? (typeof atom === 'number' ? atom : []),
  );
  if (known.length === 0) return UNKNOWN;
  if (isOpen(result) || known.length < atomsOf(result).length) return likely(...known.sort());
  return known.length > 1 ? either(...known.sort()) : known[0];
}

describe.each(Object.keys(C_BUILDS))('the engine that joins paths, on %s', (build) => {
  let program: Awaited<ReturnType<typeof compiledC>>;
  beforeAll(async () => {
    program = await compiledC(C_BUILDS[build], DECLARATIONS, SNIPPETS);
  });

  describe.each(Object.keys(SITUATIONS))('%s', (situation) => {
    test.each(SITUATIONS[situation])('%s gives %j', (snippet, expected) => {
      const outcome = evaluate(program, snippet, guideFor(program));
      const values = new Set(outcome.calls.flatMap((call) => atomsOf(call.value(0))));
      expect(expected.seen ? seen(...[...values].sort()) : written(outcome)).toEqual(expected);
    });
  });

  test('a callee is explored in the state that it is called with', () => {
    const { engine } = evaluate(program, PASSES_ON, { watches: () => true });
    const calls = engine.explore(program.entryOf(PASSES_ON), engine.start(), ({ callee }) => callee?.address);
    expect(calls.map((call) => [program.nameOf(call.callee), call.value(0), call.depth])).toEqual([
      ['outer', 20, 1],
      ['see', 21, 2],
    ]);
  });

  test('running out of steps gives no result, and a gap unless the guide has no task', () => {
    const task = { doing: 'following a snippet' };
    const outcomeWith = (guide) => {
      const gaps = [];
      return [collectingGaps(gaps, () => evaluate(program, COUNTS, guide)).result, ...gaps];
    };
    const gap = { cause: 'cut-short', text: 'following a snippet stopped at the limit of 100 steps' };
    expect(outcomeWith({ task })).toEqual([1000]);
    expect(outcomeWith({ task, maxSteps: 100 })).toEqual([undefined, gap]);
    expect(outcomeWith({ maxSteps: 100 })).toEqual([undefined]);
  });

  test('arguments are found in registers and on the stack', () => {
    const [call] = evaluate(program, TAKES_NINE, { watches: () => true }).calls;
    expect([1, 5, 6, 7, 8, 9].map((index) => call.value(index))).toEqual([1, 5, 6, 7, 8, 9]);
  });
});
