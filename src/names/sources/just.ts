import { dirname, resolve } from 'node:path';
import type { FileFormat } from '../../host/remembered.js';
import { MIB } from '../data.js';
import type { Name, Search } from '../search.js';

interface Justfile {
  recipes: Name[];
  imports: string[];
  modules: { name: string; path: string | undefined }[];
}

const JUSTFILES = ['justfile', 'Justfile', 'JUSTFILE', '.justfile', '.Justfile'];
const STRING =
  /'''[\s\S]*?(?:'''|$)|"""[\s\S]*?(?:"""|$)|```[\s\S]*?(?:```|$)|'[^']*'?|"(?:\\[\s\S]|[^"\\])*"?|`[^`]*`?/;
/** From the start of a line to its end, which a string or a backslash can put off. */
const PIECE = new RegExp(`${STRING.source}|#.*|\\\\\\n|[^'"\`#\\\\\\n]+|\\\\`, 'y');
const SYSTEMS = /\b(?:linux|unix|macos|windows|openbsd|freebsd|netbsd|dragonfly)\b/g;
const THIS_SYSTEM = ['unix', process.platform === 'darwin' ? 'macos' : process.platform];

interface Item {
  /** With each string replaced by `""`, and no comment. */
  code: string;
  strings: string[];
  comment: string;
}

/** The lines at the left margin. One that is indented belongs to a recipe, and counts as empty. */
function* itemsOf(text: string): Generator<Item> {
  for (let at = 0; at < text.length; ) {
    const item: Item = { code: '', strings: [], comment: '' };
    const isIndented = /\s/.test(text[at] as string);
    while (!isIndented && at < text.length && text[at] !== '\n') {
      PIECE.lastIndex = at;
      const piece = PIECE.exec(text)?.[0] ?? (text[at] as string);
      at += piece.length;
      if (piece.startsWith('#')) item.comment = piece.startsWith('#!') ? '' : piece.slice(1).trim();
      else if (/^['"`]/.test(piece)) {
        item.strings.push(piece.slice(1, -1));
        item.code += '""';
      } else item.code += piece === '\\\n' ? ' ' : piece;
    }
    at = text.indexOf('\n', at) + 1 || text.length;
    yield item;
  }
}

function parse(text: string): Justfile {
  const file: Justfile = { recipes: [], imports: [], modules: [] };
  let [description, isPrivate, systems] = ['', false, [] as string[]];
  for (const { code, strings, comment } of itemsOf(text)) {
    if (code.startsWith('[')) {
      const doc = /\bdoc\b/.exec(code);
      if (doc) description = strings[code.slice(0, doc.index).split('""').length - 1] ?? '';
      isPrivate ||= /\bprivate\b/.test(code);
      systems.push(...new Set(code.match(SYSTEMS)));
      continue;
    }
    const isOffered = !isPrivate && (systems.length === 0 || systems.some((each) => THIS_SYSTEM.includes(each)));
    const [, alias, target] = /^alias\s+([a-z][\w-]*)\s*:=\s*(\S+)/i.exec(code) ?? [];
    const module = /^mod\??\s+([a-z][\w-]*)(?:\s+x?"")?$/i.exec(code.trim())?.[1];
    const recipe = /^@?([a-z][\w-]*)(?:\s[^:]*)?:(?!=)/i.exec(code)?.[1];
    if (/^import\??\s*x?""$/.test(code.trim())) file.imports.push(strings[0] as string);
    else if (isOffered && alias) file.recipes.push({ text: alias, description: `alias for ${target}` });
    else if (isOffered && module) file.modules.push({ name: module, path: strings[0] });
    else if (isOffered && recipe) file.recipes.push({ text: recipe, description });
    [description, isPrivate, systems] = [code === '' ? comment : '', false, []];
  }
  return file;
}

const JUSTFILE: FileFormat<Justfile> = { maxBytes: MIB, parse };

export function justRecipes(search: Search): Name[] {
  const seen = new Set<string>();
  const read = (path: string | undefined, prefix: string): Name[] => {
    if (path === undefined || seen.has(path)) return [];
    seen.add(path);
    const { recipes = [], imports = [], modules = [] } = search.read(path, JUSTFILE) ?? {};
    const beside = (other: string): string =>
      other.startsWith('~/') ? (search.places(other)[0] ?? other) : resolve(dirname(path), other);
    const inModule = ({ name, path: given }: Justfile['modules'][number]): Name[] => {
      const place = beside(given ?? name);
      const file = given ? place : search.firstIn(dirname(path), [`${name}.just`]);
      const inside = search.isDirectory(place) ? search.firstIn(place, ['mod.just', ...JUSTFILES]) : undefined;
      return read(given ? (inside ?? file) : (file ?? inside), `${prefix}${name}::`);
    };
    return [
      ...(prefix ? recipes.map((each) => ({ ...each, text: prefix + each.text })) : recipes),
      ...imports.flatMap((each) => read(beside(each), prefix)),
      ...modules.flatMap(inModule),
    ];
  };
  return read(search.givenPaths('justfile')?.at(-1) ?? search.nearest(JUSTFILES), '');
}
