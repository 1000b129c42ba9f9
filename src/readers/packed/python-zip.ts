import type { PackedFiles } from '../../host/mount.js';
import { type Bytes, objectIn, type Payload } from './payload.js';
import { zipFiles } from './zip.js';

const MAIN = '__main__.py';
const ENTRY_POINT = /^([\w.]+)(?::(\w+)([\w.]*))?$/;

/** For shiv and pex, which pack a program with its dependencies: the file with their settings, and where they keep packages. */
const BUNDLERS = [
  { settings: 'environment.json', packages: /^site-packages\// },
  { settings: 'PEX-INFO', packages: /^\.deps\/[^/]+\// },
];

/** A zip archive that Python can run. `entry` is missing from its files if it holds only bytecode. */
export function pythonPayload(source: Bytes): Payload | undefined {
  const files = zipFiles(source);
  if (!files?.has(MAIN) && !files?.has(`${MAIN}c`)) return undefined;
  for (const { settings, packages } of BUNDLERS) {
    const { entry_point: entryPoint, script } = objectIn(files.get(settings)?.()) ?? {};
    const [, module, name, members] = ENTRY_POINT.exec(String(entryPoint ?? consoleScript(files, script))) ?? [];
    if (!module || (entryPoint ?? script ?? null) === null) continue;
    // Their own `__main__.py` only unpacks. In its place comes what it would then do.
    const start = name
      ? `from ${module} import ${name}\n${name}${members}()\n`
      : `import runpy\nrunpy.run_module("${module}")\n`;
    const installed = new Map([...files].map(([path, read]) => [`site-packages/${path.replace(packages, '')}`, read]));
    const entry = 'site-packages/start';
    return { files: installed.set(entry, () => Buffer.from(start)), entry };
  }
  return { files, entry: MAIN };
}

function consoleScript(files: PackedFiles, script: unknown): string {
  const lists = typeof script === 'string' ? [...files].filter(([path]) => path.endsWith('/entry_points.txt')) : [];
  const rows = lists.flatMap(([, read]) => read()?.toString().split('\n') ?? []).map((line) => line.split('='));
  return rows.find(([name]) => name?.trim() === script)?.[1]?.trim() ?? '';
}
