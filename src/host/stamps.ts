import type { BigIntStats } from 'node:fs';

/** The kernel takes file times from a clock that lags by up to one of its own ticks, which are 10 ms at most. */
const CLOCK_LAG_MS = 15;
/** What file systems round times down to: 2 s on FAT, 1 s on HFS+, sshfs and small ext4 inodes, 10 ms on exFAT. */
const TICKS_MS = [2000, 1000, 10];
const UNSETTLED = '~';

/**
 * How long after its ctime a file can change again and keep that ctime. No call tells a file system's tick, but the
 * time itself does: one that counts nanoseconds next to never lands on a whole second.
 */
export function blindSpanMs({ ctimeNs }: BigIntStats): number {
  return CLOCK_LAG_MS + (TICKS_MS.find((tick) => ctimeNs % BigInt(tick * 1e6) === 0n) ?? 0);
}

/** How long until the file gets a stamp that lasts. */
export function msUntilSettled(stats: BigIntStats): number {
  const age = Date.now() - Number(stats.ctimeMs);
  const span = blindSpanMs(stats);
  return Math.abs(age) < span ? span - age : 0;
}

/** Differs whenever the content may differ, even where every mtime is the same. */
export function stampOf(stats: BigIntStats): string {
  const stamp = `${stats.ino}:${stats.mtimeNs}:${stats.size}:${stats.ctimeNs}`;
  return msUntilSettled(stats) > 0 ? neverMatching(stamp) : stamp;
}

export function neverMatching(stamp: string): string {
  return `${stamp}${UNSETTLED}${Math.random()}`;
}

/** Without what `neverMatching` added. */
export function bareStamp(stamp: string): string {
  return stamp.split(UNSETTLED, 1)[0] as string;
}
