import { FLAG, listOf, TEXT, tableOf } from './shapes.js';

/** Where a tool's plugins live: the `plugins` table of its file. */
export interface PluginRule {
  /** What a plugin's file name starts with, such as `cargo-`. */
  prefix?: string;
  /** The tool looks on the PATH. */
  path?: boolean;
  /** The first is searched first. Each may hold what `expandPath` puts in. */
  directories?: string[];
}

export const PLUGIN_RULE = tableOf<PluginRule>({ prefix: TEXT, path: FLAG, directories: listOf(TEXT) });
