export { isPlaceholder } from '../../spec/placeholders.js';

/** True if a synopsis has an operand that stands for a subcommand. */
export function hasCommandOperand(synopsis: string): boolean {
  return /(?<![\w=-]|-\w+[ =]\W{0,2})(?:sub-?)?(?:command|cmd|action|operation|verb|applet|object)s?\b(?![- ]line)/i.test(
    synopsis,
  );
}
