import { isKnownText } from '../text.js';
import { CHARACTERS_PER_STEP } from './operators.js';
import type { Run } from './run.js';
import type { Value } from './values.js';

/** Unknown for a text that is unknown or broken. */
export function parseJson(text: Value, run: Run): Value {
  if (!isKnownText(text)) return undefined;
  run.spendOnReading(text.length / (CHARACTERS_PER_STEP / 8));
  try {
    return fromJson(JSON.parse(text));
  } catch {
    return undefined;
  }
}

function fromJson(json: unknown): Value {
  if (Array.isArray(json)) return json.map(fromJson);
  if (typeof json !== 'object' || json === null) return json as Value;
  return new Map(Object.entries(json).map(([key, value]) => [key, fromJson(value)]));
}
