import { join } from 'node:path';
import { expect, test } from 'vitest';
import { optionNamed, specOf, spellings } from '../../support/options.js';
import { scratch } from '../../support/scratch.js';
import { descriptions } from './support.js';

const read = (script) => specOf(join(scratch({ tool: script }), 'tool'));
const ENTRIES = '  -a, --all   show all\n  -o FILE     write to FILE\n';
const EXPECTED = { '-a --all': 'show all', '-o': 'write to FILE' };
const each = (wrap) => ENTRIES.trimEnd().split('\n').map(wrap).join('\n');

test.each([
  ['sh', 'a here-document', `# don't\ncat <<EOF\nUsage: \${0##*/} [options]\n${ENTRIES}EOF`],
  ['sh', 'an indented here-document', `cat <<-'END'\n\tUsage: tool [options]\n${each((line) => `\t${line}`)}\n\tEND`],
  ['sh', 'a variable', `usage="Usage: $(basename "$0") [options]\n${ENTRIES}"`],
  ['sh', 'echo', `echo "Usage: $0 [options]"\necho\necho "Options:"\n${each((line) => `echo '${line}' >&2`)}`],
  [
    'sh',
    'columns',
    `echo "Usage: $0"\nprintf '  %-12s%s\\n' "-a, --all" "show all"\nprintf '  %-12s%s\\n' "-o FILE" "write to FILE"`,
  ],
  ['sh', 'the first comment', `# Usage: tool [options]\n${each((line) => `#${line}`)}\nexit`],
  ['perl', 'a here-document', `$x =~ s/'//;\nprint <<"END";\nUsage: $0 [options]\n${ENTRIES}END`],
  ['perl', 'joined strings', `printf g_('Usage: %s [options]') . "\\n\\n" . g_(\n'Options:\n${ENTRIES}');`],
  ['perl', 'a quoting operator', `%t = (usage => qq(Usage: $main::NAME [option(s)]\n${ENTRIES}));`],
  [
    'perl',
    'a list in POD',
    '\n=head1 OPTIONS\n\n=over\n\n=item B<-a>, B<--all>\n\nshow L<all|perl>.\n\n=item B<-o> I<FILE>\n\nwrite to C<< FILE >>\n\n=back\n\n=cut',
  ],
  ['perl', 'a synopsis in POD', `__END__\n\n=head1 SYNOPSIS\n\ntool [options]\n\n Options:\n${ENTRIES}`],
  ['python3', 'a docstring', `"""Usage: {prog} [options]\n\nOptions:\n${ENTRIES}"""`],
  ['python3', 'print', `print("usage: %s [options]" % name)\n${each((line) => `print('${line}')`)}`],
  ['node', 'a template', `// don't\nconsole.log(\`Usage: \${name} [options]\n${ENTRIES}\`);`],
  ['ruby', 'a here-document', `puts <<~TEXT\n  Usage: #{$0} [options]\n${each((line) => `  ${line}`)}\nTEXT`],
])('%s: help in %s', async (interpreter, _, code) => {
  const spec = await read(`#!/usr/bin/env ${interpreter}\n${code}\n`);
  expect(descriptions(spec)).toEqual(EXPECTED);
  expect(optionNamed(spec, '-o')).toMatchObject({ argument: 'required', argumentName: 'FILE' });
});

test("the options that a script passes to other commands, and a helper's usage, are not its own", async () => {
  const spec = await read(`#!/bin/sh
echo "usage: $0 [-n]"
flags="  --quiet --fast"
helper() { echo "usage: helper [-z] [--zap]"; }
curl \\
  --silent  \\
  --fail  url
`);
  expect(spellings(spec)).toEqual(['-n']);
});
