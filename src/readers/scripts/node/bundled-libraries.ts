/** A library's class or function, as it is known after a bundler has copied it into a program and renamed it. */
export interface BundledLibrary {
  /** The methods of the class, or texts in the function, that together only it has and that minifying leaves. */
  marks: string[];
  module: string;
  member?: string;
}

/** The first mark of each is searched for in every function, so it should be the rarest. */
export const BUNDLED: BundledLibrary[] = [
  { marks: ['_findOption', 'parseOptions', 'addCommand'], module: 'commander', member: 'Command' },
  { marks: ['makeOptionMandatory', 'hideHelp', 'choices'], module: 'commander', member: 'Option' },
  { marks: ['runMatchedCommand', 'unsetMatchedCommand', 'outputVersion'], module: 'cac' },
];
