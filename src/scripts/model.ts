import type { Finding } from '../spec/model.js';

export type Language = 'sh' | 'python' | 'perl' | 'node' | 'other';

export interface ScriptSource {
  path: string;
  language: Language;
  text: string;
}

export interface ScriptReading {
  findings: Finding[];
  /** The script and those of its own modules that may hold its usage text. None for a launcher. */
  sources: ScriptSource[];
}
