/** A command, and its subcommands at every depth. */
export function withDescendants<Command extends { subcommands: readonly Command[] }>(command: Command): Command[] {
  return [command, ...command.subcommands.flatMap(withDescendants)];
}
