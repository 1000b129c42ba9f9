import { type Block, ITALIC, OutlineBuilder, SECTION, SUBSECTION } from './outline.js';

/** From a command paragraph to `=cut`, or to the end of the file. */
export const POD = /^=(?!cut)[a-z].*?(?:^=cut\b|(?!.))/gms;

const FORMATTING = /([A-Z])(?:<{2,}\s+(.{0,400}?)\s+>{2,}|<((?:[^<>A-Z]|[A-Z](?!<)|(?<![A-Z])<){0,400})>)/gs;
const ENTITIES = new Map(Object.entries({ lt: '\x03', gt: '\x04', verbar: '|', sol: '/', quot: '"', amp: '&' }));
const MAX_FORMATTING_DEPTH = 4;

/** The outline of the Plain Old Documentation in a script. */
export function parsePod(script: string): Block[] {
  const outline = new OutlineBuilder();
  let depth = 0;
  let isForOtherFormat = false;
  let pendingTag = false;
  for (const paragraph of (script.match(POD) ?? []).flatMap((pod) =>
    pod.split(/\n(?:[ \t]*\n)+|\n(?==(?:item|cut)\b)/),
  )) {
    const [, command, content = paragraph] = /^=(\w+)\s*(.*)/s.exec(paragraph) ?? [];
    const text = (): string => formatted(content.replace(/\s+/g, ' ').trim());
    if (command === 'begin' || command === 'end') isForOtherFormat = command === 'begin';
    else if (isForOtherFormat) continue;
    else if (command?.startsWith('head')) {
      depth = 0;
      outline.add('section', text(), command === 'head1' ? SECTION : SUBSECTION);
    } else if (command === 'over') depth++;
    else if (command === 'back') depth = Math.max(0, depth - 1);
    else if (command === 'item') {
      const tag = text().replace(/^(?:\*|\d+\.)(?: |$)/, '');
      pendingTag = tag === '';
      if (!pendingTag) outline.add('entry', tag, Math.max(0, depth - 1));
    } else if (!command && /^[ \t]/.test(paragraph)) outline.add('verbatim', paragraph, depth);
    else if (!command) {
      outline.add('text', text(), pendingTag ? Math.max(0, depth - 1) : depth);
      pendingTag = false;
    }
  }
  return outline.blocks;
}

/** Resolves codes such as `B<bold>` from the inside out. Literal angle brackets wait as control characters. */
function formatted(pod: string): string {
  let text = pod;
  for (let depth = 0; depth < MAX_FORMATTING_DEPTH && /[A-Z]</.test(text); depth++) {
    text = text.replace(FORMATTING, (_, code: string, doubled?: string, single?: string) => {
      const content = doubled?.replace(/(?<![A-Z])<([^<>]*)>/g, '\x03$1\x04') ?? single ?? '';
      if (code === 'E') return ENTITIES.get(content) ?? '';
      if (code === 'X' || code === 'Z') return '';
      if (code === 'L') return content.replace(/\|.*|^\/|"/gs, '');
      return code === 'I' || code === 'F' ? ITALIC + content : content;
    });
  }
  return text.replaceAll('\x03', '<').replaceAll('\x04', '>');
}
