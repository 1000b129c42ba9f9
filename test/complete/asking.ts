import { relative } from 'node:path';
import { answerCompletion } from '../../daemon/completion/answer.js';
import { candidateLines } from '../../daemon/completion/client.js';
import { analyze } from '../../src/index.js';

function fieldsFor(top, line, { cwd = '.', ...more }) {
  return new Map(Object.entries({ cwd: `${top}/${cwd}`, PATH: `${top}/bin`, HOME: `${top}/home`, line, ...more }));
}

/** The file that an option after the line is asked of, and its arguments so far. `specs` has the runners' own, by file. */
export async function programBehind(top, line, { specs = {}, word = '-', ...more } = {}) {
  let result = 'nothing';
  await answerCompletion(fieldsFor(top, `${line} ${word}`, more), async (path, _, { args }) => {
    const file = relative(top, path);
    if (!(file in specs)) result = [file, ...args].join(' ');
    return specs[file];
  });
  return result;
}

/** The words that TAB offers, where each program is really read. */
export async function offeredAt(top, line, more = {}) {
  const read = async (path, environment) => (await analyze(path, { man: false, environment })).spec;
  const reply = await answerCompletion(fieldsFor(top, line, more), read);
  return candidateLines(reply)
    .map((each) => each.split('\t')[0])
    .join(' ');
}

export const taking = (...names) =>
  `#!/usr/bin/python3\nimport argparse\np = argparse.ArgumentParser(add_help=False)\n${names
    .map((name) => `p.add_argument("${name}", action="store_true")\n`)
    .join('')}p.parse_args()\n`;
