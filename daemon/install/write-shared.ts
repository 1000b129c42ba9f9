// Run by the build. Writes what the shims share, in each one's language, where they source it at the first TAB.
import { join } from 'node:path';
import { DIALECTS } from '../../src/dialects/dialects.js';
import { SHARED_RULES } from '../../src/dialects/shared-rules.js';
import { writeIfChanged } from '../files.js';
import { PACKAGE_ROOT } from '../installation/places.js';

for (const [shell, { sharedFile }] of Object.entries(DIALECTS)) {
  const text = `# Generated from src/dialects/shared-rules.ts.\n${sharedFile(SHARED_RULES)}`;
  writeIfChanged(join(PACKAGE_ROOT, `dist/shell/shared.${shell}`), text);
}
