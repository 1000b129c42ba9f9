import { Budget } from '../../../gaps/budget.js';
import { decodeText } from '../../../host/decode-text.js';
import type { Image } from '../../../native/image/image.js';
import { continuesHelp, isHelp, isTitle } from './help-strings.js';
import { FILLER, withPlainTemplates } from './rust-templates.js';

/** Help is searched for in this much read-only data, and a text this long can span two chunks of it. */
const MAX_SCANNED_BYTES = 96 * 1024 * 1024;
const OVERLAP = 64 * 1024;
const MAX_HELP_BYTES = 2 * 1024 * 1024;
/** Go and Rust do not end their strings, so a line this long is many strings and no part of a help text. */
const MAX_LINE_LENGTH = 1000;
/** A text with a line this long is taken for such strings, although parts of it may be help. */
const RUN_TOGETHER_LENGTH = 400;
const COMPLAINT = /^\s*-\S+ (?:cannot|can only|must|may only|may not|requires|is not) /;
const MAX_PADDING = 64;
const [BACKSPACE, TAB, NEWLINE, RETURN, ESCAPE, SPACE, BRACKET, DELETE] = [8, 9, 10, 13, 27, 32, 91, 127];

/** The strings of a program that look like help. Each run holds those that lie next to each other. */
export function helpRunsIn(image: Image): string[][] {
  const runs: string[][] = [];
  const scanned = new Budget(MAX_SCANNED_BYTES, { doing: 'the search for its help text', unit: 'bytes' });
  const kept = new Budget(MAX_HELP_BYTES, { doing: 'reading its help text', unit: 'bytes' });
  for (const range of image.readOnlyRanges()) {
    let doneUpTo = range.start;
    for (const { address: start, bytes } of image.memory.chunks(range, OVERLAP)) {
      const data = withPlainTemplates(bytes.toString('latin1'));
      const limit = start + data.length >= range.end ? data.length : data.length - OVERLAP;
      let from = Math.max(0, doneUpTo - start);
      for (const seed of seedsIn(data)) {
        if (seed < from || seed >= limit) continue;
        const { run, end } = runAround(data, seed, from);
        if (run.length > 0) runs.push(run);
        from = end;
        if (run.length > 0 && !kept.spend(end - seed)) return runs;
      }
      doneUpTo = start + from;
      if (!scanned.spend(data.length)) return runs;
    }
  }
  return runs;
}

/** Where a line may start with an option or with "usage". Searching for fixed text is many times faster than a pattern. */
function seedsIn(data: string): number[] {
  const seeds: number[] = [];
  for (let dash = data.indexOf('-'); dash >= 0; dash = data.indexOf('-', dash + 2)) {
    let before = dash - 1;
    while (data.charCodeAt(before) === SPACE || data.charCodeAt(before) === TAB) before--;
    const code = before < 0 ? 0 : data.charCodeAt(before);
    const startsLine = code === 0 || code === NEWLINE || code === BRACKET || (dash - before > 2 && code > DELETE);
    if (startsLine && data.charCodeAt(dash + 1) > SPACE && isText(data.charCodeAt(dash + 2))) seeds.push(dash);
  }
  for (const word of ['sage:', 'USAGE:', '[OPTION', '[option']) {
    for (let at = data.indexOf(word); at >= 0; at = data.indexOf(word, at + word.length)) seeds.push(at);
  }
  return seeds.sort((a, b) => a - b);
}

function runAround(data: string, seed: number, floor: number): { run: string[]; end: number } {
  const start = textEdge(data, seed, floor - 1, -1) + 1;
  let end = Math.max(seed + 1, textEdge(data, seed, data.length, 1));
  const first = stringAt(data, start, end);
  if (!isHelp(first)) return { run: [], end };
  const previousEnd = pastPadding(data, start - 1, -1);
  const previous = stringAt(data, textEdge(data, previousEnd, floor - 1, -1) + 1, previousEnd + 1);
  const run = isTitle(previous) ? [previous, first] : [first];
  for (;;) {
    const nextStart = pastPadding(data, end, 1);
    const nextEnd = textEdge(data, nextStart, data.length, 1);
    const next = stringAt(data, nextStart, nextEnd);
    if (nextStart === end || !(isHelp(next) || continuesHelp(next))) return { run, end };
    run.push(next);
    end = nextEnd;
  }
}

function pastPadding(data: string, from: number, step: 1 | -1): number {
  let at = from;
  while (data.charCodeAt(at) === 0 && Math.abs(at - from) < MAX_PADDING) at += step;
  return at;
}

/** The first place in the direction of `step` that is not part of the text. */
function textEdge(data: string, from: number, bound: number, step: 1 | -1): number {
  let at = from;
  for (let length = 0; (bound - at) * step > 0 && length < MAX_LINE_LENGTH; at += step) {
    const code = data.charCodeAt(at);
    if (!isText(code)) break;
    length = code === NEWLINE ? 0 : length + 1;
  }
  return at;
}

function isText(code: number): boolean {
  return code >= SPACE ? code !== DELETE : (code >= BACKSPACE && code <= NEWLINE) || code === RETURN || code === ESCAPE;
}

function stringAt(data: string, start: number, end: number): string {
  const raw = data.slice(start, Math.max(start, end)).replaceAll(FILLER, '');
  // Whatever lies before a string without a NUL between is not part of it.
  const text = /[\r\x80-\xff]/.test(raw)
    ? decodeText(Buffer.from(raw.replace(/^[\x80-\xff]{1,8}(?= )/, ''), 'latin1'))
    : raw;
  return withoutStrayEntries(text).replace(/(?:[Uu]sage|USAGE):\s(?<=[^\s(].{6}\s)/g, '\n\n$&');
}

/**
 * Where strings run together, one that ends in a newline may be followed by one that is an option, and that by
 * anything. A real entry has company: a title above it, or another entry or an indented line next to it.
 */
function withoutStrayEntries(text: string): string {
  const lines = text.length < RUN_TOGETHER_LENGTH ? [] : text.split('\n');
  if (!lines.some(({ length }) => length >= RUN_TOGETHER_LENGTH)) return text;
  const neighbour = (index: number, step: 1 | -1): string => lines[index + step] || lines[index + 2 * step] || '';
  const hasCompany = (index: number): boolean =>
    neighbour(index, -1).endsWith(':') ||
    [neighbour(index, -1), neighbour(index, 1)].some((other) => /^(?: {2}|\t| ?--?\w[\w-]{0,40}[ ,])/.test(other));
  const isStray = (line: string, index: number): boolean =>
    /^\s*-/.test(line) &&
    (!hasCompany(index) || COMPLAINT.test(line) || (line.startsWith('-') && line.length >= RUN_TOGETHER_LENGTH));
  return lines.filter((line, index) => !isStray(line, index)).join('\n');
}

/** True if the program has this very string as a constant. */
export function hasString(image: Image, text: string): boolean {
  const wanted = Buffer.from(`\0${text}\0`);
  for (const range of image.readOnlyRanges()) {
    for (const { bytes } of image.memory.chunks(range, wanted.length)) if (bytes.includes(wanted)) return true;
  }
  return false;
}
