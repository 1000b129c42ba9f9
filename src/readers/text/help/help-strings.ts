/** Tells the string constants that make up a help text from a program's other strings. */

const USAGE = /(?:^|\n)[ \t]*(?:%s: )?(?:usage|synopsis)(?: is)?(?:[ \t]*:|\n| +(?:%s|\S+ +[[<]))/i;
/** Indented, or with a gap or a second spelling after the name. "-x needs a file" is a message, not an entry. */
const ENTRY = /(?:^|\n)(?:[ \t]+--?[\w?#@[][^\n]|--?[\w?#@][^\n]{0,40}?(?:\t| {2}| -{1,2} | = |, -)[^\n])/;
const BARE_FORM = /^ {0,7}(%s|%1\$s|[\w.-]+)(?: [a-z][a-z-]*){0,2} \[(?:-|<?options?\b)/i;
const TITLE = /^\s*[A-Za-z][^:\n%]{1,78}:\s*$/;
const INDENTED = /^\n*(?: {2}|\t)\s*\S/;

export function hasUsageLine(text: string): boolean {
  return USAGE.test(text);
}

/** The command of a synopsis that is stored without the word "usage": `tool [-v] FILE`. */
export function bareFormCommand(text: string): string | undefined {
  return BARE_FORM.exec(text)?.[1];
}

export function isHelp(text: string): boolean {
  return ENTRY.test(text) || USAGE.test(text) || BARE_FORM.test(text);
}

export function isTitle(text: string): boolean {
  return TITLE.test(text);
}

/** True for what is help only if it comes right after help: a title, more of a description, a list of commands. */
export function continuesHelp(text: string): boolean {
  return INDENTED.test(text) || TITLE.test(text) || /^\n[A-Z][^\n]*\n/.test(text) || /:\n[ \t]+\S/.test(text);
}
