import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from './sandbox.js';

/** The path of the oldest or the newest nushell that the shim is written for. */
export function nushell(line = 'newest') {
  return execFileSync(join(ROOT, 'tools/with-nushell'), [line, 'sh', '-c', 'command -v nu'], {
    encoding: 'utf8',
  }).trim();
}

/** What a script prints. It runs after the configuration in `env`, or in `config` if that is given. */
export function runNu(program, script, env, config?: string) {
  const start = config ? ['--config', config] : ['--login'];
  return execFileSync(program, [...start, '--commands', script], {
    env,
    cwd: env.HOME,
    encoding: 'utf8',
    stdio: 'pipe',
  });
}
