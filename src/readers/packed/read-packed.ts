/** Opens a program that carries its script inside, in memory, and hands that to the script readers. */
import { basename } from 'node:path';
import type { Gap } from '../../gaps/gap.js';
import { collectingGaps } from '../../gaps/notice.js';
import type { Image } from '../../native/image/image.js';
import type { Account } from '../../spec/evidence.js';
import { sealed } from '../ask.js';
import { locateCommand, readText } from '../scripts/files.js';
import type { Language, ScriptSource } from '../scripts/model.js';
import { readSource } from '../scripts/read-script.js';
import { parseShebang } from '../scripts/shebang.js';
import type { Target } from '../target.js';
import { bunPayload } from './bun.js';
import { DENO_MARK, denoPayload } from './deno.js';
import { seaPayload } from './node-sea.js';
import type { Bytes, Payload } from './payload.js';
import { pythonPayload } from './python-zip.js';

export interface PackedReading {
  evidence: Account[];
  sources: ScriptSource[];
}

/** These runtimes add their payload to a finished file, as a segment or at its end, and mark its first or last bytes. */
const PACKERS = [
  { name: 'Bun', mark: '\n---- Bun! ----\n', open: bunPayload },
  { name: 'Node', mark: 'NODE_SEA_BLOB\0', open: seaPayload },
  { name: 'Deno', mark: DENO_MARK, open: denoPayload },
];

/** The file's other notes can come before a mark. After one come a few numbers, and padding to the end of a page. */
const EDGE_BYTES = { start: 4096, end: 16 * 1024 + 64 };
/** A runtime that can pack scripts is many times as large, so smaller files are spared the look. */
const MIN_PACKED_BYTES = 1024 * 1024;
const FIRST_LINE_BYTES = 4096;

/** Undefined unless the file is a runtime with a script packed into it. */
export async function readPackedImage(target: Target, image: Image): Promise<PackedReading | undefined> {
  const { file, host } = target;
  if (file.size < MIN_PACKED_BYTES) return undefined;
  const readAs = (runtime: string, open: (source: Bytes) => Payload | undefined): Promise<PackedReading> => {
    host.assume({ platform: image.platform, arch: image.machine?.name ?? host.arch });
    return read(target, open, { language: 'node', interpreter: 'node', runtime });
  };
  const [blob] = image.sectionsFor('nodeBlob');
  const holder = blob && image.memory.segmentAt(blob.start);
  if (holder) return readAs('Node', (source) => seaPayload(source, holder.offset + blob.start - holder.start));
  const before = (end: number): [number, number] => [Math.max(0, end - EDGE_BYTES.end), Math.min(end, EDGE_BYTES.end)];
  // The runtime by itself has its marks too, but among its constants, which come before the last segment.
  const last = image.memory.segments.at(-1);
  const edges = [before(file.size)];
  if (last) edges.push([last.offset, EDGE_BYTES.start], before(last.offset + last.fileSize));
  for (const [start, length] of edges) {
    const bytes = file.read(start, length);
    const packer = PACKERS.find(({ mark }) => bytes.includes(mark));
    const open = (source: Bytes): Payload | undefined => packer?.open(source, start + bytes.lastIndexOf(packer.mark));
    if (packer) return readAs(packer.name, open);
  }
  return undefined;
}

/** Undefined unless the file is a zip archive for Python, with or without a first line. */
export async function readPackedScript(target: Target): Promise<PackedReading | undefined> {
  const head = target.file.read(0, FIRST_LINE_BYTES).toString('latin1');
  if (!/^(?:#![^\n]*\n)?PK\x03\x04/.test(head) || !pythonPayload(target.file)) return undefined;
  const interpreter = parseShebang(head)?.interpreter ?? 'python3';
  return read(target, pythonPayload, { language: 'python', interpreter, runtime: 'a Python archive' });
}

async function read(
  { host, focus, file, path: invokedAs, realPath }: Target,
  open: (source: Bytes) => Payload | undefined,
  { language, interpreter, runtime }: { language: Language; interpreter: string; runtime: string },
): Promise<PackedReading> {
  const gaps: Gap[] = [];
  const payload = collectingGaps(gaps, () => open(file));
  const root = payload?.place ? host.underRoot(payload.place) : `${realPath}!`;
  if (payload) host.mount(root, payload.files);
  const path = `${root}/${payload?.entry}`;
  const text = payload && collectingGaps(gaps, () => readText(host, path));
  if (!text) {
    const unread: Gap = {
      cause: 'unread-language',
      text: `it is a script that is packed into ${runtime}, in a form that is not read`,
    };
    return { evidence: sealed(realPath, [], gaps.length > 0 ? gaps : [unread]), sources: [] };
  }
  const script = { path, text, language, interpreter };
  const interpreterPath = (): string | undefined => locateCommand(host, interpreter);
  const { accounts, modules } = await readSource(script, { host, focus, invokedAs, interpreterPath });
  const unfound: Gap = {
    cause: 'parser-not-followed',
    text: `no parser was found in its packed script, ${basename(path)}`,
  };
  const evidence = sealed(path, accounts, accounts.length + gaps.length > 0 ? gaps : [unfound]);
  return { evidence, sources: [script, ...modules] };
}
