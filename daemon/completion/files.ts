import { readdir, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Candidate, Completion } from '../../src/complete/completion.js';
import { type Matching, matches } from '../../src/complete/matching.js';

/** A control character cannot be sent, and U+FFFD stands for bytes that are no UTF-8. The shell still finds these. */
const UNSENDABLE = /[\p{Cc}\ufffd]/u;

export interface FileSearch {
  word: string;
  /** Where a quote opens that the word does not close. */
  openQuoteAt?: number;
  cwd: string;
  matching: Matching;
  /** The client adds its own files to candidates, where they start a word or follow `=`. */
  clientAdds: boolean;
  /** The client lists no files after `=`, and never directories alone. */
  onlyWholeWords?: boolean;
}

/** Makes candidates of the files that belong beside others, or that start within a word, as in `-ofile`. */
export async function addFiles(completion: Completion, search: FileSearch): Promise<Completion> {
  const { kind, stem, candidates, withFiles } = completion;
  const isQuoted = !search.clientAdds && (search.openQuoteAt ?? stem.length) < stem.length;
  const isWithinWord = stem !== '' && (isQuoted || search.onlyWholeWords || !stem.endsWith('='));
  const isNeeded = withFiles
    ? isWithinWord || !search.clientAdds
    : (isWithinWord && kind === 'file') || (kind === 'directory' && (isWithinWord || search.onlyWholeWords));
  if (!isNeeded) return completion;
  const files = await filesMatching(search.word.slice(stem.length), search);
  if (withFiles) {
    const taken = new Set(candidates.map(({ text }) => text));
    return { kind, stem, candidates: [...candidates, ...files.filter(({ text }) => !taken.has(text))] };
  }
  if (files.length === 0) return completion;
  const directories = kind === 'directory' ? files.filter(({ unfinished }) => unfinished) : [];
  return { kind: 'value', stem, candidates: directories.length > 0 ? directories : files };
}

/** Makes candidates of the files with a wanted extension, and the directories. Undefined if there are none. */
export async function narrowFiles(completion: Completion, search: FileSearch): Promise<Completion | undefined> {
  const { stem, candidates, extensions, label } = completion;
  if (!extensions) return undefined;
  const endings = extensions.map((each) => `.${each.toLowerCase()}`);
  const files = (await filesMatching(search.word.slice(stem.length), search)).filter(
    ({ text, unfinished }) => unfinished || endings.some((ending) => text.toLowerCase().endsWith(ending)),
  );
  return files.length > 0 ? { kind: 'value', stem, candidates: [...candidates, ...files], label } : undefined;
}

async function filesMatching(start: string, { cwd, matching }: FileSearch): Promise<Candidate[]> {
  const parent = start.slice(0, start.lastIndexOf('/') + 1);
  const base = start.slice(parent.length);
  const directory = resolve(cwd, parent);
  const entries = await readdir(directory, { withFileTypes: true }).catch(() => []);
  const listed = entries.filter(
    ({ name }) => (base.startsWith('.') || !name.startsWith('.')) && !UNSENDABLE.test(name),
  );
  return Promise.all(
    matches(listed, ({ name }) => name, base, matching).map(async (entry) => {
      const target = entry.isSymbolicLink() ? await stat(join(directory, entry.name)).catch(() => entry) : entry;
      const text = parent + entry.name;
      return target.isDirectory() ? { text: `${text}/`, description: '', unfinished: true } : { text, description: '' };
    }),
  );
}
