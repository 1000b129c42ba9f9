import { FLAG, listOf, TEXT, tableOf } from './shapes.js';

/** Where a tool's plugins live: the `plugins` table of its file. */
export interface PluginRule {
  /** What a plugin's file name starts with, such as `cargo-`. */
  prefix?: string;
  /** The tool looks on the PATH. */
  path?: boolean;
  /** The first is searched first. Each may hold what `expandPath` puts in. */
  directories?: string[];
  /** A JSON file, and its key for a list of directories that are searched before all others. */
  listedIn?: { file?: string; key?: string };
  /** A `-` in the file's name parts two words of the line, and `_` stands for `-`. */
  nested?: boolean;
  /** Each plugin lies in a folder of its own name. */
  folders?: boolean;
  /** Each plugin is a folder with this YAML file, which has its name and command. */
  manifest?: string;
}

export const PLUGIN_RULE = tableOf<PluginRule>({
  prefix: TEXT,
  path: FLAG,
  directories: listOf(TEXT),
  listedIn: tableOf({ file: TEXT, key: TEXT }),
  nested: FLAG,
  folders: FLAG,
  manifest: TEXT,
});
