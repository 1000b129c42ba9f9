import { readdir, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Candidate, Completion } from '../../src/complete/complete.js';

/** A control character cannot be sent, and U+FFFD stands for bytes that are no UTF-8. The shell still finds these. */
const UNSENDABLE = /[\p{Cc}\ufffd]/u;

/** Makes candidates of the files that belong beside others, or that follow a letter, as in `-ofile`. */
export async function addFiles(completion: Completion, word: string, cwd: string): Promise<Completion> {
  const { kind, stem, candidates, withFiles } = completion;
  const followsLetter = (kind === 'file' || kind === 'directory') && stem !== '' && !stem.endsWith('=');
  if (!withFiles && !followsLetter) return completion;
  const files = await filesStartingWith(word.slice(stem.length), cwd);
  if (withFiles) {
    const taken = new Set(candidates.map(({ text }) => text));
    return { kind, stem, candidates: [...candidates, ...files.filter(({ text }) => !taken.has(text))] };
  }
  if (files.length === 0) return completion;
  const directories = kind === 'directory' ? files.filter(({ unfinished }) => unfinished) : [];
  return { kind: 'value', stem, candidates: directories.length > 0 ? directories : files };
}

async function filesStartingWith(start: string, cwd: string): Promise<Candidate[]> {
  const parent = start.slice(0, start.lastIndexOf('/') + 1);
  const base = start.slice(parent.length);
  const directory = resolve(cwd, parent);
  const entries = await readdir(directory, { withFileTypes: true }).catch(() => []);
  const matches = entries.filter(
    ({ name }) => (base === '' ? !name.startsWith('.') : name.startsWith(base)) && !UNSENDABLE.test(name),
  );
  return Promise.all(
    matches.map(async (entry) => {
      const target = entry.isSymbolicLink() ? await stat(join(directory, entry.name)).catch(() => entry) : entry;
      const text = parent + entry.name;
      return target.isDirectory() ? { text: `${text}/`, description: '', unfinished: true } : { text, description: '' };
    }),
  );
}
