import { truthOf } from '../../evaluate/operators.js';
import { withRegExp } from '../../evaluate/regex.js';
import type { Run } from '../../evaluate/run.js';
import { Native, Thing, type Value } from '../../evaluate/values.js';
import { isKnownText } from '../../text.js';
import { unlistedOf } from '../runtime/objects.js';
import { isArgument, matchArgument } from './command-line.js';

/** A regular expression. */
export class Pattern extends Thing {
  private lastIndex: Value = 0;

  constructor(
    readonly source: string,
    readonly flags: string,
    private readonly run: Run,
  ) {
    super();
  }

  /** Unknown if the matching takes too long. */
  use(work: (regExp: RegExp) => Value): Value {
    return withRegExp(this.source, this.flags, this.run, work);
  }

  override get(name: string): Value {
    if (name === 'source' || name === 'flags' || name === 'lastIndex') return this[name];
    if (name !== 'test' && name !== 'exec') return undefined;
    return new Native(({ positional: [text] }) => {
      const match = this.exec(text);
      return name === 'exec' ? match : truthOf(match, this.run);
    });
  }

  override set(name: string, value: Value): void {
    if (name === 'lastIndex') this.lastIndex = value;
  }

  private exec(text: Value): Value {
    const { lastIndex } = this;
    if (isArgument(text)) return matchArgument(text, this, this.run);
    if (!isKnownText(text) || typeof lastIndex !== 'number') return undefined;
    return this.use((regExp) => {
      regExp.lastIndex = lastIndex;
      const match = regExp.exec(text);
      this.lastIndex = regExp.lastIndex;
      return fromMatch(match);
    });
  }
}

export function fromMatch(match: RegExpMatchArray | null): Value {
  if (!match) return null;
  const parts = match.map((part) => part ?? null);
  const groups = match.groups && new Map(Object.entries(match.groups).map(([name, part]) => [name, part ?? null]));
  unlistedOf(parts)
    .set('index', match.index)
    .set('groups', groups ?? null);
  return parts;
}
