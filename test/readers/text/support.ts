import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parseHelpText } from '../../../src/readers/text/help-text.js';
import { parseRoff } from '../../../src/readers/text/manual/roff/parse-roff.js';
import { readOutline } from '../../../src/readers/text/read-outline.js';
import { reconcile } from '../../../src/reconcile/reconcile.js';
import { fromText } from '../../../src/spec/evidence.js';
import { specOf } from '../../support/options.js';
import { scratch } from '../../support/scratch.js';

/** A program that says nothing about its options. */
export const SILENT = '#!/bin/sh\nexit 0\n';

function merged(blocks, format) {
  return reconcile([{ ...fromText(format, 'test'), ...readOutline(blocks, { names: ['tool', '%s'], format }) }]);
}

export const fromHelp = (text) => merged(parseHelpText(text), 'help');
export const fromRoff = (source) => merged(parseRoff(source), 'man');

export function page(name, body, synopsis = `.B ${name}\n[options]`) {
  return `.TH ${name} 1\n.SH NAME\n${name} \\- do ${name} things\n.SH SYNOPSIS\n${synopsis}\n.SH OPTIONS\n${body}\n`;
}

export function item(tag, text = 'Does something.') {
  return `.TP\n.B ${tag}\n${text}\n`;
}

/** Lays out the files, compressing those named `.gz`. */
export function install(files) {
  const contents = Object.entries(files).map(([name, text]) => [name, name.endsWith('.gz') ? gzipSync(text) : text]);
  return scratch(Object.fromEntries(contents));
}

/** The spec of a program under `prefix`, with manual pages, for a shell with these variables. */
export function specIn(prefix, program, variables = {}) {
  return specOf(join(prefix, program), { man: true, environment: { cwd: prefix, variables } });
}

export function descriptions({ options }) {
  return Object.fromEntries(options.map(({ names, description }) => [names.join(' '), description]));
}

/** Each subcommand's name with the names of its options. */
export function commandOptions({ subcommands }) {
  return Object.fromEntries(subcommands.map(({ name, options }) => [name, options.flatMap(({ names }) => names)]));
}
