import { join } from 'node:path';
import { namesFrom } from '../../src/names/registry.js';
import { Search } from '../../src/names/search.js';
import { scratch } from '../support/scratch.js';

/** A directory with these files, which is also HOME. */
export function project(files = {}) {
  const top = scratch(files);
  const look = (source, { at = '', variables = {}, ...located } = {}) => {
    const environment = { cwd: join(top, at), variables: { HOME: top, ...variables } };
    const search = new Search(
      { environment },
      new Map(Object.entries(located).map(([key, value]) => [key, [value].flat()])),
    );
    return { found: namesFrom(source, search), problems: search.problems };
  };
  return {
    top,
    look,
    names: (...given) => [...new Set(look(...given).found.map(({ text }) => text))].sort().join(' '),
    descriptions: (...given) =>
      Object.fromEntries(
        look(...given).found.flatMap(({ text, description }) => (description ? [[text, description]] : [])),
      ),
  };
}
