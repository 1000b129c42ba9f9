/** `address` takes an address without going there or accessing it. */
export const USES = ['call', 'jump', 'address', 'read', 'write'] as const;
export type Use = (typeof USES)[number];

export interface Reference {
  /** Within the instruction that makes the reference. */
  site: number;
  target: number;
  use: Use;
}

/**
 * What a scan finds, in parallel arrays. A huge program has millions of references, so a scan may fill these in by
 * itself after `makeRoom`. A scan does not decode, so it also adds chance matches.
 */
export class ReferenceList {
  /** Both count from `base`. */
  sites: Uint32Array;
  targets: Uint32Array;
  /** Places in `USES`. */
  uses: Uint8Array;
  count = 0;

  constructor(
    readonly base: number,
    room: number,
  ) {
    this.sites = new Uint32Array(room);
    this.targets = new Uint32Array(room);
    this.uses = new Uint8Array(room);
  }

  at(index: number): Reference {
    const { sites, targets, uses, base } = this;
    const use = USES[uses[index] as number] as Use;
    return { site: base + (sites[index] as number), target: base + (targets[index] as number), use };
  }

  add(site: number, target: number, use: Use): void {
    this.makeRoom(1);
    const at = this.count++;
    this.sites[at] = site - this.base;
    this.targets[at] = target - this.base;
    this.uses[at] = USES.indexOf(use);
  }

  makeRoom(more: number): void {
    if (this.count + more <= this.sites.length) return;
    const larger = new ReferenceList(this.base, 2 * (this.count + more));
    for (const column of ['sites', 'targets', 'uses'] as const) larger[column].set(this[column]);
    Object.assign(this, larger, { count: this.count });
  }
}
