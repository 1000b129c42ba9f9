import { beforeAll, describe, expect, test } from 'vitest';
import { assembled, evaluate, trace, UNKNOWN } from './snippets.js';

const DATA = `.section .rodata; .balign 16
bytes: .byte 1, 2, 3, 4, 5, 6, 7, 8, 0xf0, 0xff, 0xff, 0xff, 0x11, 0x22, 0x33, 0x44
words: .quad 10, 20, 30, 40
.data; .balign 8; .globl answer; answer: .quad 0; .Lanswer = answer`;

/** The answer is left in rax. Nothing is known of rdx, and there are 64 bytes at rsp. */
const X86 = {
  compiler: 'gcc',
  header: `.intel_syntax noprefix\n${DATA}`,
  enter: 'sub rsp, 72',
  leave: 'mov [rip+.Lanswer], rax; add rsp, 72; ret',
  arithmetic: [
    ['mov eax, 5; add eax, 7', 12],
    ['mov eax, 5; sub rax, 7', -2],
    ['mov eax, 5; sub eax, 7', 0xfffffffe],
    ['mov eax, -1; inc eax', 0],
    ['mov eax, 9; dec rax; neg rax', -8],
    ['mov eax, 0xf0; not eax', 0xffffff0f],
    ['mov eax, 12; and eax, 10; or eax, 1; xor eax, 0x10', 0x19],
    ['mov ecx, 6; imul eax, ecx, 7', 42],
    ['mov eax, 0x10000; imul eax, eax', 0],
    ['mov eax, 3; mov ecx, 4; lea rax, [rax+rcx*8+100]', 135],
    ['mov eax, 1; shl rax, 40', 2 ** 40],
    ['mov eax, 1; shl rax, 63', -(2n ** 63n)],
    ['mov eax, 1; mov ecx, 33; shl eax, cl', 2],
    ['mov rax, -16; sar rax, 2', -4],
    ['mov rax, -16; shr rax, 60', 15],
    ['mov eax, -16; sar eax, 2', 0xfffffffc],
    ['movabs rax, 0x7fffffffffffffff; add rax, 1', -(2n ** 63n)],
    ['movabs rax, 0x20000000000000; add rax, 1', 2n ** 53n + 1n],
    ['mov eax, 100; movabs rcx, 0xcccccccccccccccd; mul rcx; shr rdx, 3; mov rax, rdx', 10],
    ['mov eax, 1; mov ecx, 2; xchg rax, rcx', 2],
    ['mov rax, rdx; xor eax, eax', 0],
    ['mov eax, 3; imul rax, rdx', UNKNOWN],
    ['mov eax, 1; rdtsc', UNKNOWN],
    ['mov eax, 1; mov ecx, 2; crc32 rax, rcx', UNKNOWN],
  ],
  flags: [
    ['xor eax, eax; mov ecx, 3; cmp ecx, 3; sete al', 1],
    ['xor eax, eax; mov ecx, -1; cmp ecx, 1; setl al', 1],
    ['xor eax, eax; mov ecx, -1; cmp ecx, 1; setb al', 0],
    ['xor eax, eax; mov ecx, -1; cmp rcx, 1; setg al', 1],
    ['xor eax, eax; mov ecx, 0x180; cmp cl, 1; setl al', 1],
    ['xor eax, eax; mov ecx, 6; test cl, 1; setne al', 0],
    ['xor eax, eax; mov ecx, -5; test ecx, ecx; sets al', 1],
    ['xor eax, eax; mov ecx, 1; sub ecx, 1; sete al', 1],
    ['xor eax, eax; mov ecx, 1; sub ecx, 2; setb al', 1],
    ['mov eax, 1; mov ecx, 2; cmp eax, ecx; cmovb eax, ecx', 2],
    ['mov eax, 1; mov ecx, 2; cmp eax, ecx; cmovae eax, ecx', 1],
    ['mov eax, 1; cmp eax, 1; mov eax, 5; lea eax, [rax+1]; je 1f; mov eax, 9; 1:', 6],
    ['mov eax, 0; mov ecx, 5; 1: add eax, ecx; dec ecx; jnz 1b', 15],
    ['mov ecx, 1; cmp ecx, 2; sbb rax, rax', -1],
    ['xor eax, eax; mov ecx, 4; bt ecx, 2; setc al', 1],
  ],
  'memory and widths': [
    ['mov rax, -1; mov eax, 2', 2],
    ['mov rax, rdx; mov al, 0x56; movzx eax, al', 0x56],
    ['mov eax, 0x12345678; mov ax, -2; movsx rax, ax', -2],
    ['mov ecx, 0x1234; movzx eax, ch', 0x12],
    ['mov eax, -2; cdqe', -2],
    ['movzx eax, byte ptr [rip+bytes+8]', 0xf0],
    ['movsx rax, byte ptr [rip+bytes+8]', -16],
    ['movzx eax, word ptr [rip+bytes]', 0x0201],
    ['movsx eax, word ptr [rip+bytes+8]', 0xfffffff0],
    ['movsxd rax, dword ptr [rip+bytes+8]', -16],
    ['mov rax, [rip+bytes]', 0x0807060504030201n],
    ['lea rcx, [rip+words]; mov eax, 2; mov rax, [rcx+rax*8]', 30],
    ['mov dword ptr [rsp], 0x11223344; movzx eax, byte ptr [rsp+2]', 0x22],
    ['mov dword ptr [rsp], 1; mov dword ptr [rsp+4], 2; mov rax, [rsp]', 2 ** 33 + 1],
    ['mov qword ptr [rsp], 0; mov byte ptr [rsp+1], 1; mov rax, [rsp]', 256],
    ['mov qword ptr [rsp], 5; add qword ptr [rsp], 2; mov rax, [rsp]', 7],
    ['push 7; push 8; pop rcx; pop rax', 7],
    ['mov qword ptr [rsp], 5; mov [rsp], rdx; imul rax, [rsp], 3', UNKNOWN],
    ['mov rax, [rsp+8]', UNKNOWN],
    ['mov rdi, rsp; lea rsi, [rip+words]; mov ecx, 4; rep movsq; mov rax, [rsp+24]', 40],
    ['mov qword ptr [rsp+16], 9; mov rdi, rsp; xor eax, eax; mov ecx, 4; rep stosq; mov rax, [rsp+16]', 0],
  ],
  vectors: [
    ['movups xmm0, [rip+words]; movups [rsp], xmm0; mov rax, [rsp+8]', 20],
    ['mov qword ptr [rsp+8], 9; pxor xmm0, xmm0; movaps [rsp], xmm0; mov rax, [rsp+8]', 0],
    ['mov ecx, 7; movq xmm1, rcx; movdqa xmm2, xmm1; movq rax, xmm2', 7],
    ['movups xmm0, [rip+words]; mov ecx, 7; movq xmm0, rcx; movups [rsp], xmm0; mov rax, [rsp+8]', 0],
    ['mov ecx, 7; movq xmm1, rcx; punpcklqdq xmm0, xmm1; movups [rsp], xmm0; mov rax, [rsp+8]', 7],
    ['movhps xmm0, [rip+words+16]; movups [rsp], xmm0; mov rax, [rsp+8]', 30],
    ['mov ecx, 7; pinsrq xmm0, rcx, 1; movups [rsp], xmm0; mov rax, [rsp+8]', 7],
    ['vmovdqu ymm0, [rip+words]; vmovdqu [rsp], ymm0; mov rax, [rsp+24]', 40],
    ['movups xmm0, [rip+words]; aesenc xmm0, xmm0; movq rax, xmm0', UNKNOWN],
  ],
};

/** The answer is left in x0. Nothing is known of x2, x9 points to `bytes`, and there are 64 bytes at sp. */
const AARCH64 = {
  compiler: 'aarch64-linux-gnu-gcc',
  header: `.arch armv8.4-a\n${DATA}`,
  enter: 'sub sp, sp, 64; adrp x9, bytes; add x9, x9, :lo12:bytes',
  leave: 'adrp x9, .Lanswer; str x0, [x9, :lo12:.Lanswer]; add sp, sp, 64; ret',
  arithmetic: [
    ['mov x0, 5; add x0, x0, 7', 12],
    ['mov x0, 5; sub x0, x0, 7', -2],
    ['mov w0, 5; sub w0, w0, 7', 0xfffffffe],
    ['mov x0, 1; add x0, x0, 1, lsl 12', 4097],
    ['mov x0, 3; mov x1, 4; add x0, x0, x1, lsl 3', 35],
    ['mov x0, 100; mov w1, -2; add x0, x0, w1, sxtw 2', 92],
    ['mov x0, 100; mov w1, 0x102; add x0, x0, w1, uxtb', 102],
    ['mov x0, 0x1111; movk x0, 0x2222, lsl 32', 0x222200001111],
    ['mov x0, -1; movk x0, 0, lsl 48', 2 ** 48 - 1],
    ['mov x0, 8; neg x0, x0', -8],
    ['mov w0, 0xf0; mvn w0, w0', 0xffffff0f],
    ['mov w0, 12; and w0, w0, 8; orr w0, w0, 1; eor w0, w0, 0x10', 0x19],
    ['mov w0, 15; mov w1, 6; bic w0, w0, w1', 9],
    ['mov x0, 6; mov x1, 7; mul x0, x0, x1', 42],
    ['mov x0, 6; mov x1, 7; mov x3, 100; madd x0, x0, x1, x3', 142],
    ['mov x0, 6; mov x1, 7; mov x3, 100; msub x0, x0, x1, x3', 58],
    ['mov w0, -3; mov w1, 7; smull x0, w0, w1', -21],
    ['mov x0, -1; mov x1, 16; umulh x0, x0, x1', 15],
    ['mov x0, 100; mov x1, 7; udiv x0, x0, x1', 14],
    ['mov x0, 1; lsl x0, x0, 63', -(2n ** 63n)],
    ['mov x0, -16; asr x0, x0, 2', -4],
    ['mov x0, -16; lsr x0, x0, 60', 15],
    ['mov w0, 0xabcd; ubfx w0, w0, 4, 8', 0xbc],
    ['mov w0, -2; sbfiz x0, x0, 3, 32', -16],
    ['mov w0, 0x1ff; ubfiz x0, x0, 4, 8', 0xff0],
    ['mov x0, 3; mul x0, x0, x2', UNKNOWN],
    ['mov x0, 1; mrs x0, cntvct_el0', UNKNOWN],
  ],
  flags: [
    ['mov w1, 3; cmp w1, 3; cset w0, eq', 1],
    ['mov w1, -1; cmp w1, 1; cset w0, lt', 1],
    ['mov w1, -1; cmp w1, 1; cset w0, lo', 0],
    ['mov w1, -1; cmp x1, 1; cset w0, gt', 1],
    ['mov w1, -1; cmn w1, 1; cset w0, eq', 1],
    ['mov w1, 6; tst w1, 1; cset w0, ne', 0],
    ['mov w1, 1; subs w1, w1, 2; cset w0, lo', 1],
    ['mov w1, 1; cmp w1, 1; csetm x0, eq', -1],
    ['mov w0, 1; mov w1, 2; cmp w0, w1; csel w0, w0, w1, hi', 2],
    ['mov w0, 1; mov w1, 5; cmp w0, w1; csinc w0, w0, w1, eq', 6],
    ['mov w0, 1; cmp w0, 1; ccmp w0, 2, 4, eq; cset w0, eq', 0],
    ['mov w0, 1; cmp w0, 0; ccmp w0, 2, 4, eq; cset w0, eq', 1],
    ['mov w0, 1; cmp w0, 1; add w0, w0, 5; b.eq 1f; mov w0, 9; 1:', 6],
    ['mov x1, 1 << 32; mov w0, 1; cbz w1, 1f; mov w0, 2; 1:', 1],
    ['mov w1, 4; mov w0, 1; tbnz w1, 2, 1f; mov w0, 2; 1:', 1],
    ['mov w0, 0; mov w1, 5; 1: add w0, w0, w1; subs w1, w1, 1; b.ne 1b', 15],
  ],
  'memory and widths': [
    ['mov x1, 5; stlur x1, [sp, 8]; ldapur x0, [sp, 8]', 5],
    ['mov x1, 5; str x1, [sp]; ldaddal x1, x2, [sp]; ldr x0, [sp]; madd x0, x0, x0, x2', 105],
    ['mov x1, 7; str x1, [sp]; mov x1, 2; stclr x1, [sp]; ldr x0, [sp]', 5],
    ['mov x1, 7; str x1, [sp]; swpl xzr, x2, [sp]; ldr x0, [sp]; sub x0, x0, x2', -7],
    ['mov x1, 7; str x1, [sp]; mov x2, 9; casal x1, x2, [sp]; ldr x0, [sp]; madd x0, x0, x0, x1', 88],
    ['mov x1, 7; strb w1, [sp]; mov x1, 1; casab w1, wzr, [sp]; ldrb w0, [sp]; madd x0, x0, x0, x1', 56],
    ['mov x0, -1; mov w0, w0', 0xffffffff],
    ['mov w0, -2; sxtw x0, w0', -2],
    ['mov w0, 0x180; sxtb w0, w0', 0xffffff80],
    ['ldrb w0, [x9, 8]', 0xf0],
    ['ldrsb x0, [x9, 8]', -16],
    ['ldrh w0, [x9]', 0x0201],
    ['ldrsh w0, [x9, 8]', 0xfffffff0],
    ['ldrsw x0, [x9, 8]', -16],
    ['ldr x0, [x9]', 0x0807060504030201n],
    ['ldur w0, [x9, 1]', 0x05040302],
    ['mov x1, 4; ldr x0, [x9, x1, lsl 3]', 30],
    ['ldrb w0, [x9, 2]!; ldrb w1, [x9, 1]; add w0, w1, w0, lsl 4', 0x34],
    ['ldrb w0, [x9], 2; ldrb w1, [x9]; add w0, w1, w0, lsl 4', 0x13],
    ['ldp x9, x0, [x9, 16]', 20],
    ['mov w0, 1; mov w1, 2; stp w0, w1, [sp]; ldr x0, [sp]', 2 ** 33 + 1],
    ['str xzr, [sp]; mov w1, 0x201; strb w1, [sp, 1]; ldr x0, [sp]', 256],
    ['mov x0, 7; mov x1, 8; stp x0, x1, [sp, -16]!; ldp x1, x0, [sp], 16', 8],
    ['ldr x0, [sp, 8]', UNKNOWN],
  ],
  vectors: [
    ['ldr q0, [x9, 16]; str q0, [sp]; ldr x0, [sp, 8]', 20],
    ['ldp q0, q1, [x9, 16]; stp q0, q1, [sp]; ldr x0, [sp, 24]', 40],
    ['str x9, [sp, 8]; movi v0.4s, 0; str q0, [sp]; ldr x0, [sp, 8]', 0],
    ['mov x1, 7; fmov d0, x1; mov v1.16b, v0.16b; fmov x0, d1', 7],
    ['ldr q0, [x9, 16]; ldr d0, [x9]; str q0, [sp]; ldr x0, [sp, 8]', 0],
    ['mov x1, 7; ins v0.d[1], x1; str q0, [sp]; ldr x0, [sp, 8]', 7],
    ['mov x1, 7; dup v0.2d, x1; str q0, [sp]; ldr x0, [sp, 8]', 7],
    ['ldr q0, [x9, 16]; umov x0, v0.d[1]', 20],
    ['ldr q0, [x9, 16]; fsqrt v0.2d, v0.2d; fmov x0, d0', UNKNOWN],
  ],
};

const GROUPS = ['arithmetic', 'flags', 'memory and widths', 'vectors'];

const asInteger = (value) => (typeof value === 'number' || typeof value === 'bigint' ? value : UNKNOWN);

describe.each([
  ['x86-64', X86],
  ['AArch64', AARCH64],
])('both engines on %s', (_, machine) => {
  const snippets = GROUPS.flatMap((group) => machine[group].map(([snippet]) => snippet));
  let program: Awaited<ReturnType<typeof assembled>>;
  beforeAll(async () => {
    program = await assembled(machine, snippets);
  });

  describe.each(GROUPS)('%s', (group) => {
    test.each(machine[group])('%s gives %s', (snippet, expected) => {
      const flow = asInteger(evaluate(program, snippet).result);
      const traced = asInteger(trace(program, snippet).memory.integer(program.addressOf('answer'), 8));
      expect({ flow, traced }).toEqual({ flow: expected, traced: expected });
    });
  });
});
