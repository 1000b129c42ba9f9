import { sourceTest } from './prism.js';

/** Source text that handles the command line, or declares what is on it. */
export const ABOUT_ARGUMENTS =
  /ARGV|\$\*|\b(?:OptionParser|OptParse|GetoptLong|Thor|Slop|Optimist|Trollop|Mercenary|Commander|Clamp|GLI|Cri|CLI)\b|["']--[a-z[]|\b(?:(?:method_|class_)?option|(?:sub|add_)?command|desc)[ (]+[:'"]/;

export const isAboutArguments = sourceTest(ABOUT_ARGUMENTS);

/** The name of a method that may lead to the parser. */
export const PROMISING_NAME = /pars|arg|opt|cli|main|command|cmd|run|start|exec|invoke|dispatch|app|boot|launch/i;

/** Code that calls such a method. */
export const callsPromising = sourceTest(/\b(?:parse|main|run|start|execute|invoke|dispatch)|\bargv\b/);
