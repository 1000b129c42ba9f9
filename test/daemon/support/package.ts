import { appendFileSync, cpSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FIXTURES } from '../../support/compile.js';
import { ROOT } from '../../support/daemon.js';
import { scratch } from '../../support/scratch.js';

/** Another install of the built package, which a test may change. Returns its root. */
export function copyPackage(version = undefined) {
  const root = scratch();
  const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  writeFileSync(join(root, 'package.json'), JSON.stringify({ ...manifest, version: version ?? manifest.version }));
  cpSync(join(ROOT, 'dist'), join(root, 'dist'), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'));
  return root;
}

/** An install in which `patch` has changed the functions of `fs`, in each thread, to act as another machine's. */
export function packageWithFs(patch) {
  const root = copyPackage();
  const imports = "import fs from 'node:fs'; import { syncBuiltinESMExports } from 'node:module';";
  writeFileSync(join(root, 'patch.js'), `${imports} ${patch}; syncBuiltinESMExports();`);
  for (const entry of ['service/run.js', 'workers/worker.js']) {
    appendFileSync(join(root, 'dist/daemon', entry), "import '../../../patch.js';");
  }
  return root;
}

/** An install whose analyzer misbehaves on certain names, as we know of no file that makes the real one do so. */
export function faultyPackage() {
  const root = copyPackage();
  renameSync(join(root, 'dist/src/analyze.js'), join(root, 'dist/src/real-analyze.js'));
  cpSync(join(FIXTURES, 'daemon/faulty-analyze.js'), join(root, 'dist/src/analyze.js'));
  return root;
}
