import { sourceTest } from './prism.js';

/** Source text that uses a parser library, or declares an option or command with one. */
export const DECLARES =
  /ARGV|\$\*|\b(?:OptionParser|OptParse|GetoptLong|Thor|Slop|Optimist|Trollop|Mercenary|Commander|Clamp|GLI|Cri)\b|\b(?:(?:method_|class_|add_)?option|(?:sub|add_)?command|register|desc)[ (]+[:'"]/;

/** Code that does so, or that names an option. */
export const isAboutArguments = sourceTest(new RegExp(`${DECLARES.source}|\\bCLI\\b|["']--[a-z[]`));

/** The name of a method that may lead to the parser. */
export const PROMISING_NAME = /pars|arg|opt|cli|main|command|cmd|run|start|exec|invoke|dispatch|app|boot|launch/i;

/** Code that calls such a method. */
export const callsPromising = sourceTest(/\b(?:parse|main|run|start|execute|invoke|dispatch)|\bargv\b/);
