/** What a constant and the file that is named after it have in common: `HTMLProofer`, `html-proofer`, `html_proofer`. */
export function keyOf(name: string): string {
  return name.replace(/[-_]/g, '').toLowerCase();
}

export function snakeCase(name: string): string {
  return name.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, '_').toLowerCase();
}

/** The first word of a feature's name, which the files of one project share: `rspec` for `rspec/core/runner`. */
export function familyOf(feature: string): string {
  const name = feature.startsWith('/') ? (/\/lib\/(?!.*\/lib\/)(.*)/.exec(feature)?.[1] ?? '') : feature;
  return /^[a-z\d]*/i.exec(name)?.[0] ?? '';
}
