/** Words that stand for something the user supplies, even where no capitals, brackets or italics say so. */
const PLACEHOLDER =
  /^(?:(?:in|out|input|output|log|config|src|dest)?[-_]?(?:file|dir|directory|path|folder)(?:[-_]?name)?|(?:user|host|group)?name|user|host|group|[ugp]?id|n|x|num|number|count|size|level|len|length|width|int|integer|str|string|text|val|value|arg|argument|opt|option|flag|pattern|regexp?|expr|expression|cmd|command|prog|program|script|url|uri|addr|address|port|dev|device|type|format|fmt|mode|key|char|list|prefix|suffix|second|sec|signal|source|target|dest|destination|src|package|archive|ext|extension|spec|var|variable|debugopt|facility|thing|lang|language|feature|resource|modifier)s?\d?$/i;

export function isPlaceholder(word: string): boolean {
  return PLACEHOLDER.test(word);
}
