import type { Environment } from '../src/host/lookups.js';

/** That of the shell which ran this command. Its working directory may have been removed. */
export function shellEnvironment(): Environment {
  try {
    return { cwd: process.cwd(), variables: process.env };
  } catch {
    return { cwd: '/', variables: process.env };
  }
}
