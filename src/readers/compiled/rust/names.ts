/** The name with its dashes, in a list that is empty if there is no name. */
export function spelled(dashes: string, name: string | undefined): string[] {
  return name ? [dashes + name] : [];
}
