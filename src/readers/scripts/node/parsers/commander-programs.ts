import { basename, dirname, extname, resolve } from 'node:path';
import { collectingGaps } from '../../../../gaps/notice.js';
import type { CommandEvidence } from '../../../../spec/evidence.js';
import { Draft } from '../../draft.js';
import { onHost, readText } from '../../files.js';
import type { ScriptSource } from '../../model.js';
import type { Program } from './program.js';

const EXTENSIONS = ['', '.js', '.mjs', '.cjs'];

/** Where a program says that one of its subcommands is. */
export interface Whereabouts {
  command: string;
  parent?: string;
  directory?: string;
  file?: string;
}

/** Gives a subcommand that is a script of its own, `tool-sub.js` beside `tool.js`, what that script's parser has. */
export function readExecutable(
  draft: Draft,
  program: Program,
  { command, parent, directory, file }: Whereabouts,
): void {
  const { host } = program;
  const main = host.realPath(program.path);
  const names = file ? [file] : [parent, basename(main, extname(main))].map((each) => each && `${each}-${command}`);
  const path = names
    .flatMap((name) => (name && onHost(host, resolve(dirname(main), directory ?? '', name))) ?? [])
    .flatMap((stem) => EXTENSIONS.map((extension) => stem + extension))
    .find((each) => host.kind(each) === 'file');
  const text = path && readText(host, path);
  const isNode = text && (/\.[cm]?js$/.test(path) || /^#!.*\bnode/.test(text));
  const script: ScriptSource | undefined = isNode ? { path: host.realPath(path), text, language: 'node' } : undefined;
  const [account] = script ? collectingGaps(draft.gaps, () => program.read(script)) : [];
  if (!account) return;
  draft.included.unshift(draftOf(account));
  draft.operands.splice(0, Number.POSITIVE_INFINITY, ...(account.operands ?? []));
  draft.whole = true;
}

function draftOf({
  options,
  operands = [],
  subcommands,
  branches = [],
  gaps = [],
  traits,
  coverage,
}: CommandEvidence): Draft {
  const draft = Object.assign(new Draft('commander', traits), {
    options,
    gaps: [...gaps],
    whole: coverage !== 'partial',
  });
  draft.operands.push(...operands);
  for (const subcommand of subcommands) {
    const { name, description, hidden = false, aliases = [] } = subcommand;
    const child = Object.assign(draftOf(subcommand), { description, hidden });
    child.aliases.push(...aliases);
    draft.attach(name, child);
  }
  for (const { word, ...branch } of branches)
    draft.branches.set(word, { code: branch.code, choosesCode: branch.choosesCode, draft: draftOf(branch) });
  return draft;
}
