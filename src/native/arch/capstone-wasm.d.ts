// The package has types, but its `exports` map hides them.
declare module 'capstone-wasm' {
  export const Const: Readonly<
    Record<'CS_ARCH_X86' | 'CS_ARCH_ARM64' | 'CS_MODE_64' | 'CS_MODE_LITTLE_ENDIAN', number>
  >;
  export class Capstone {
    constructor(architecture: number, mode: number);
    readonly handle: number;
  }
  export function loadCapstone(module: object): Promise<void>;
}
