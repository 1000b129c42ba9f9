import { namesFrom } from '../names/registry.js';
import { type Asker, Search } from '../names/search.js';
import type { Position } from './position.js';
import type { Choices } from './values.js';

/** Adds the names that the live sources of a place hold now. */
export type AddNames = (choices: Choices) => Choices;

/** Whom the names are for, and where to leave each search, which tells what was read and what was wrong with it. */
export interface NameRequest extends Asker {
  searches?: Search[];
}

/** Without a request, no file is read. */
export function namesAt({ located }: Position, request: NameRequest | undefined): AddNames {
  return (choices) => {
    if (!request || choices.live.length === 0) return choices;
    const search = new Search(request, located);
    request.searches?.push(search);
    // The program would take a name with a dash for an option.
    const lists = choices.live.map((source) => namesFrom(source, search).filter(({ text }) => text[0] !== '-'));
    return { ...choices, names: choices.names.concat(...lists) };
  };
}
