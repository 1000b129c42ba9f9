import type { GoFunction } from '../function-table.js';
import type { Block, Code } from './code.js';

/** Which way to go at a branch whose outcome is not known. */
export interface Fork {
  isTaken: boolean;
  /** Only this side comes round to the branch again, and it is taken only for the sake of its calls. */
  entersLoop?: boolean;
  /** Set if the other side has calls of its own that lead to a parser: it is followed first, up to any of these. */
  rejoins?: ReadonlySet<Block>;
}

/** Looks ahead on both sides of a branch for the calls that lead to a parser. */
export class Forks {
  private readonly known = new Map<number, Fork | undefined>();

  constructor(
    private readonly code: Code,
    private readonly leads: (callee: GoFunction) => boolean,
  ) {}

  /** Undefined if both sides come to the same calls. `isLikely` says whether the branch is otherwise taken. */
  at(branch: Block, isLikely: boolean, within: GoFunction): Fork | undefined {
    if (!this.known.has(branch.site)) this.known.set(branch.site, this.compare(branch, isLikely, within));
    return this.known.get(branch.site);
  }

  private compare(branch: Block, isLikely: boolean, within: GoFunction): Fork | undefined {
    const likely = this.code.reachable(branch, isLikely, within);
    const unlikely = this.code.reachable(branch, !isLikely, within);
    const [here, there] = [this.callsIn(likely), this.callsIn(unlikely)];
    const onlyHere = [...here].filter((site) => !there.has(site)).length;
    const onlyThere = [...there].filter((site) => !here.has(site)).length;
    if (onlyThere === 0) return onlyHere === 0 ? undefined : { isTaken: isLikely };
    const comesBack = (side: ReadonlySet<Block>): boolean => [...side].some(({ site }) => site === branch.site);
    if (onlyHere === 0) return { isTaken: !isLikely, entersLoop: comesBack(unlikely) && !comesBack(likely) };
    return onlyHere >= onlyThere ? { isTaken: isLikely, rejoins: likely } : { isTaken: !isLikely, rejoins: unlikely };
  }

  private callsIn(blocks: ReadonlySet<Block>): Set<number> {
    return new Set([...blocks].filter(({ callee }) => callee && this.leads(callee)).map(({ site }) => site));
  }
}
