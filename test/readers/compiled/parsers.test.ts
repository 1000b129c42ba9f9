import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { optionNamed, specOf, spellings } from '../../support/options.js';
import { scratch } from '../../support/scratch.js';
import { BUILDS, build, offered } from './builds.js';
import { refusedBy } from './refusals.js';

const NATIVE = Object.entries(BUILDS).filter(([name]) => !name.startsWith('AArch64'));
const GCC = BUILDS['gcc -O2'];

/** One build of each fixture is also run, with all that TAB inserts. */
async function acceptedSpecOf(how, program) {
  if (how === GCC) expect(await refusedBy(program)).toEqual([]);
  return specOf(program);
}

function flagsOf(...packages) {
  return execFileSync('pkg-config', ['--cflags', '--libs', ...packages], { encoding: 'utf8' })
    .trim()
    .split(/\s+/);
}

function hiddenIn({ options }) {
  return options.flatMap(({ hidden, names }) => (hidden ? names : []));
}

describe('argp', () => {
  const OWN = '--depth[=] --out= --output= -o= -x';
  const ALL = '--depth[=] --help --out= --output= --usage --version -? -V -o= -x';

  test.each(Object.entries(BUILDS))('built with %s', async (_, how) => {
    const spec = await acceptedSpecOf(how, build('argp', how, ['-DFLAGS=0']));
    expect(spellings(spec).join(' ')).toBe(ALL);
    expect(hiddenIn(spec)).toEqual(['--outfile', '--secret', '--program-name', '--HANG']);
    expect(optionNamed(spec, '--out')).toMatchObject({ argumentName: 'FILE', description: 'where to write' });
  });

  test('without the built-in options', async () => {
    expect(await offered(build('argp', GCC, ['-DFLAGS=ARGP_NO_HELP']))).toBe(OWN);
  });

  test('compiled in, with no symbol', async () => {
    expect(await offered(build('argp', GCC, ['-DFLAGS=0', '-static']))).toBe(ALL);
  });

  test('compiled in, has --version only if one is set', async () => {
    const withVersion = (how) => build('argp', GCC, ['-DFLAGS=0', '-static', how]);
    const spec = await acceptedSpecOf(GCC, withVersion('-DWITHOUT_VERSION'));
    expect(spellings(spec).join(' ')).toBe('--depth[=] --help --out= --output= --usage -? -o= -x');
    expect(await offered(withVersion('-DLATE_VERSION'))).toBe(ALL);
  });
});

describe('popt', () => {
  const ALL = '--cache --file= --help --inner --jobs[=] --nocache --usage -? -f= -geometry= -i';

  test.each(NATIVE)('built with %s', async (_, how) => {
    const spec = await specOf(build('popt', how, ['-DCYCLE', '-lpopt']));
    expect(spellings(spec).join(' ')).toBe(ALL);
    expect(hiddenIn(spec)).toEqual(['--secret']);
    expect(optionNamed(spec, '-f')).toMatchObject({ argumentName: 'PATH', description: 'the file to read' });
  });

  test('compiled in, with no symbol', async () => {
    const spec = await acceptedSpecOf(GCC, build('popt', GCC, ['-l:libpopt.a']));
    expect(spellings(spec).join(' ')).toBe(ALL);
    expect(optionNamed(spec, '--jobs').traits.optionalFromNextWord).toBe(true);
  });

  test('aliases count only for a program that reads the configuration', async () => {
    const HOME = scratch({
      '.popt':
        '# a comment\nfixture alias --fast --jobs=8 \\\n --POPTdesc=$"use many jobs"\nother alias --no -x\nfixture alias --from --file !#:+\n',
    });
    const environment = { cwd: '/', variables: { HOME } };
    const spec = await specOf(build('popt', GCC, ['-DREADS_CONFIGURATION', '-lpopt']), { environment });
    expect(spellings(spec).filter((name) => !ALL.split(' ').includes(name))).toEqual(['--fast', '--from=']);
    expect(optionNamed(spec, '--fast').description).toBe('use many jobs');
    expect(await offered(build('popt', GCC, ['-lpopt']), { environment })).toBe(ALL);
  });
});

describe('GLib', () => {
  const withGlib = (how, ...flags) => build('glib', how, [...flags, ...flagsOf('gio-2.0')]);

  test.each(NATIVE)('built with %s', async (_, how) => {
    const spec = await acceptedSpecOf(how, withGlib(how));
    expect(spellings(spec).join(' ')).toBe(
      '--help --help-all --help-net --input= --level[=] --now --port= --verbose -h -i= -v',
    );
    expect(hiddenIn(spec)).toEqual(['--secret']);
    expect(optionNamed(spec, '--input')).toMatchObject({ argumentName: 'FILE', description: 'what to read' });
  });

  test('with help turned off', async () => {
    expect(await offered(withGlib(GCC, '-DWITHOUT_HELP'))).toBe('--input= --level[=] --now --verbose -i= -v');
  });

  test.each(NATIVE)('an application, built with %s', async (_, how) => {
    const spec = await specOf(withGlib(how, '-DAPPLICATION'));
    expect(optionNamed(spec, '-h')).toMatchObject({
      names: ['-h', '--host'],
      argument: 'required',
      argumentName: 'NAME',
    });
    expect(optionNamed(spec, '--help').names).toEqual(['-?', '--help']);
    expect(spellings(spec)).toContain('--verbose');
  });

  test.each([
    ['gtk_get_option_group', 'libgtk-3.so.0', ['--gtk-module=', '--display=', '--help-gtk']],
    ['gst_init_get_option_group', 'libgstreamer-1.0.so.0', ['--gst-debug=', '--gst-version', '--help-gst']],
  ])('the group from %s', async (group, library, expected) => {
    const spec = await specOf(withGlib(GCC, `-DLIBRARY_GROUP=${group}`, `-l:${library}`));
    expect(spellings(spec)).toEqual(expect.arrayContaining(['--verbose', ...expected]));
  });
});

describe.each(NATIVE)('built with %s', (_, how) => {
  test('getarg', async () => {
    const directory = execFileSync('gcc', ['-print-multiarch'], { encoding: 'utf8' }).trim();
    const spec = await acceptedSpecOf(
      how,
      build('getarg', how, ['-I/usr/include/heimdal', `-L/usr/lib/${directory}/heimdal`, '-lroken']),
    );
    expect(spellings(spec).join(' ')).toBe('--no-forward --realm= --verbose -q -r= -v');
    expect(optionNamed(spec, '-r').description).toBe('the realm to use');
  });

  test('gpgrt', async () => {
    const spec = await acceptedSpecOf(how, build('gpgrt', how, ['-lgpg-error']));
    expect(spellings(spec).join(' ')).toBe('--help --level[=] --output= --sign --version -o= -s');
    expect(hiddenIn(spec)).toEqual(['--secret']);
    expect(optionNamed(spec, '-o')).toMatchObject({ argumentName: 'FILE', description: 'write to FILE' });
  });

  test('APR', async () => {
    expect(spellings(await acceptedSpecOf(how, build('apr', how, flagsOf('apr-1')))).join(' ')).toBe(
      '--once --root= -r=',
    );
  });

  test('X Toolkit', async () => {
    expect(await offered(build('xt', how, ['-lXt']))).toBe('-digital -update=');
  });
});

test('the X resource manager takes what TAB inserts', async () => {
  expect(await refusedBy(build('xt', GCC, ['-DWITHOUT_DISPLAY', '-lX11']))).toEqual([]);
});
