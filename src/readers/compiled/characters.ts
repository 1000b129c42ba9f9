const [SPACE, DELETE] = [0x20, 0x7f];

/** The ASCII character with this code, unless it is a space or a control character: those name no option. */
export function visibleCharacter(code: unknown): string | undefined {
  return typeof code === 'number' && code > SPACE && code < DELETE ? String.fromCharCode(code) : undefined;
}
