/** Collects keys, and hands each on once it has not been added for a while. Holds no timer while empty. */
export class QuietSet {
  /** When each key was last added. */
  private readonly added = new Map<string, number>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly quietMs: number,
    private readonly onQuiet: (keys: string[]) => void,
  ) {}

  get size(): number {
    return this.added.size;
  }

  add(key: string): void {
    this.added.set(key, performance.now());
    this.timer ??= setTimeout(() => this.release(), this.quietMs);
  }

  private release(): void {
    const quietBefore = performance.now() - this.quietMs;
    const keys = [...this.added].filter(([, time]) => time <= quietBefore).map(([key]) => key);
    for (const key of keys) this.added.delete(key);
    this.timer = this.added.size > 0 ? setTimeout(() => this.release(), this.quietMs) : undefined;
    if (keys.length > 0) this.onQuiet(keys);
  }
}
