import { parseYaml } from '../../host/documents.js';
import type { FileFormat } from '../../host/remembered.js';
import { itemsAt, MIB, textAt } from '../data.js';
import { type Name, named, type Source } from '../search.js';

type List = 'contexts' | 'clusters' | 'users';

/** The file holds keys and tokens, so only the names are kept. */
const KUBECONFIG: FileFormat<Record<List, Name[]>> = {
  maxBytes: 4 * MIB,
  parse(text) {
    const data = parseYaml(text);
    const namesIn = (list: List): Name[] => named(itemsAt(data, list).map((each) => textAt(each, 'name') ?? ''));
    return { contexts: namesIn('contexts'), clusters: namesIn('clusters'), users: namesIn('users') };
  },
};

export function kubeNames(list: List): Source {
  return (search) => {
    const paths = search.givenPaths('kubeconfig')?.slice(-1) ?? search.places(`\${KUBECONFIG:-~/.kube/config}`);
    return paths.flatMap((path) => search.read(path, KUBECONFIG)?.[list] ?? []);
  };
}
