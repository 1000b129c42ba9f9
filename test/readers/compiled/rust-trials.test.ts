import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { thoroughly } from '../../../src/gaps/effort.js';
import { gapsIn } from '../../../src/spec/warning.js';
import { newerRust } from '../../support/newer-rust.js';
import { optionNamed, specOf, spellings } from '../../support/options.js';
import { refusedBy } from './refusals.js';

const BUILD_MS = 600_000;
const MACHINES = ['x86_64', 'aarch64'] as const;
const thoroughSpecOf = (program) => thoroughly(() => specOf(program));

describe.each(['lexopt', 'pico_args'])('%s', (crate) => {
  const silent = {};
  let tally = '';
  beforeAll(() => {
    for (const machine of MACHINES) {
      const rust = newerRust(machine);
      rust.library(crate, { edition: '2018' });
      const flags = [crate, 'no_help', 'demands'].flatMap((name) => ['--cfg', name]);
      silent[machine] = rust.program('tally.rs', 'silent', [crate], flags);
      if (machine === 'x86_64') tally = rust.program('tally.rs', 'tally', [crate], ['--cfg', crate]);
    }
  }, BUILD_MS);

  test.each(MACHINES)('without a help text, gives the words that are compared, on %s', async (machine) => {
    const spec = await thoroughSpecOf(silent[machine]);
    const required = crate === 'lexopt' ? '' : ' --from=';
    expect(spellings(spec).join(' ')).toBe(`--base=${required} --help --number= --shout -h -n=`);
    expect(optionNamed(spec, '--base').values).toEqual(['binary', 'hex']);
    expect(optionNamed(spec, '--number').values).toBeUndefined();
    expect(gapsIn(spec)).toEqual([]);
  });

  test('with one, adds the values that it leaves out', async () => {
    const spec = await thoroughSpecOf(tally);
    expect(spellings(spec).join(' ')).toBe('--base= --help --number= --shout -h -n=');
    expect(optionNamed(spec, '--base')).toMatchObject({ description: 'how to write them', values: ['binary', 'hex'] });
    expect(await thoroughly(() => refusedBy(tally))).toEqual([]);
  });

  test('a quick reading has the help text, and tells that there is more', async () => {
    const spec = await specOf(tally);
    expect(optionNamed(spec, '--base')).toMatchObject({ argument: 'required', source: 'help' });
    expect(spec.gaps.map(({ cause }) => cause).sort()).toEqual(['cut-short', 'parser-not-followed']);
  });
});

describe('argh', () => {
  const kennels = {};
  beforeAll(() => {
    const [host, other] = MACHINES.map((machine) => newerRust(machine));
    const edition = '2018';
    // Nothing here needs serde.
    const edits = { 'src/lib.rs': (source) => source.replaceAll(', serde::Serialize', '') };
    for (const rust of [host, other]) rust.library('argh_shared', { edition, edits });
    const features = ['proc-macro', 'derive', 'parsing', 'printing', 'clone-impls'];
    const crates = ['proc_macro'];
    for (const name of ['unicode_ident', 'proc_macro2', 'quote', 'syn']) {
      host.library(name, { crates, features, flags: ['--cfg', 'wrap_proc_macro'] });
      crates.push(name);
    }
    host.library('argh_derive', { crates: [...crates, 'argh_shared'], edition, isMacro: true });
    copyFileSync(join(host.directory, 'libargh_derive.so'), join(other.directory, 'libargh_derive.so'));
    for (const [index, rust] of [host, other].entries()) {
      rust.library('argh', { crates: ['argh_derive', 'argh_shared'], edition });
      kennels[MACHINES[index]] = rust.program('kennel.rs', 'kennel', ['argh']);
    }
  }, BUILD_MS);

  test.each(MACHINES)('gives each command its own options, on %s', async (machine) => {
    const spec = await specOf(kennels[machine]);
    expect([spec, ...spec.subcommands].map((command) => spellings(command).join(' '))).toEqual([
      '--help --records-directory= --verbose -v',
      '--food= --help -f=',
      '--free --help --miles=',
    ]);
    expect(spec.subcommands).toMatchObject([
      { name: 'feed', description: expect.stringContaining('Fill the bowls') },
      { name: 'walk' },
    ]);
    expect(optionNamed(spec, '-v').description).toBe('say more');
    const [feed] = (await thoroughSpecOf(kennels[machine])).subcommands;
    expect(optionNamed(feed, '--food').values).toEqual(['dry', 'tinned']);
  });

  test('takes what TAB inserts', async () => {
    expect(await thoroughly(() => refusedBy(kennels.x86_64))).toEqual([]);
  });
});

test.each([
  ['x86_64', 'execs'],
  ['aarch64', 'execs'],
  ['x86_64', 'waits'],
] as const)('a program that starts its sibling is a wrapper: %s, %s', { timeout: BUILD_MS }, async (machine, how) => {
  const rust = newerRust(machine);
  const inner = '#!/bin/sh\ncase $1 in\nload) shift; getopts ab: option ;;\nscrap) shift; getopts c option ;;\nesac\n';
  writeFileSync(join(rust.directory, 'inner'), inner, { mode: 0o755 });
  expect(spellings(await specOf(rust.program('relay.rs', 'relay', [], ['--cfg', how])))).toEqual(['-a', '-b=']);
});
