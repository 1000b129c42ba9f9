/** A copy of a command's options or subcommands, to be changed by name. A file may have thousands of rules. */
export class Entries<Entry> {
  readonly all: Entry[] = [];
  private readonly places = new Map<string, number>();

  constructor(
    entries: readonly Entry[],
    private readonly namesOf: (entry: Entry) => readonly string[],
  ) {
    for (const entry of entries) this.add(entry);
  }

  /** Of two entries with one name, the first keeps it. */
  add(entry: Entry): void {
    for (const name of this.namesOf(entry)) if (!this.places.has(name)) this.places.set(name, this.all.length);
    this.all.push(entry);
  }

  lacking(names: readonly string[]): string[] {
    return names.filter((name) => !this.places.has(name));
  }

  named(names: readonly string[]): Entry[] {
    return this.placesOf(names).map((at) => this.all[at] as Entry);
  }

  change(names: readonly string[], change: (entry: Entry) => Entry): void {
    for (const at of this.placesOf(names)) this.all[at] = change(this.all[at] as Entry);
  }

  private placesOf(names: readonly string[]): number[] {
    return [...new Set(names.flatMap((name) => this.places.get(name) ?? []))];
  }
}
