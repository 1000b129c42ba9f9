import { expect, test } from 'vitest';
import { valuesEnumerated } from '../../src/spec/enumerations.js';

test.each([
  ['Output format. One of: json|yaml', 'json yaml'],
  ['Prints in this format. Allowed values: table, json (default table)', 'table json'],
  ['The kind of patch; one of [json merge strategic]', 'json merge strategic'],
  ['Valid states: enabled, disabled, masked', 'enabled disabled masked'],
  ['How to scale [possible values: smooth, crisp-edges, pixelated]', 'smooth crisp-edges pixelated'],
  ['Valid sort fields: name, Name, size, created, modified, and none.', 'name Name size created modified none'],
  ['Sets the style: [interleaved|group|prefixed].', 'interleaved group prefixed'],
  ['What to keep first|newest|largest', 'first newest largest'],
  ['Draw a border [rounded|sharp| top|none] (default: rounded)', 'rounded sharp top none'],
  ['Bundle format, "cjs", "iife", "esm"', 'cjs iife esm'],
  ['Only files younger than this, in s or suffix ms|s|m|h', undefined],
  ['A pattern, e.g. one|two|three', undefined],
  ['The list can be sorted, filtered or grouped', undefined],
  ["How to load externals ('system' and 'jsonp' depend on the target)", undefined],
])('%s', (text, values) => expect(valuesEnumerated(text, 'string')?.join(' ')).toBe(values));
