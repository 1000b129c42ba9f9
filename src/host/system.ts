export type Platform = 'linux' | 'darwin';

/** What a program is going to run on, in the words of Node's `process`. */
export interface System {
  platform: Platform;
  arch: string;
}

/** Files that only such a system has: its loader, its version, and the prefix that Homebrew takes on it. */
const PLATFORM_MARKS: Readonly<Record<string, Platform>> = {
  '/usr/lib/dyld': 'darwin',
  '/System/Library/CoreServices/SystemVersion.plist': 'darwin',
  '/opt/homebrew': 'darwin',
  '/usr/local/Cellar': 'darwin',
};
const ARCH_MARKS: Readonly<Record<Platform, Readonly<Record<string, string>>>> = {
  darwin: { '/opt/homebrew': 'arm64', '/usr/local/Cellar': 'x64' },
  linux: {
    '/lib64/ld-linux-x86-64.so.2': 'x64',
    '/lib/ld-musl-x86_64.so.1': 'x64',
    '/lib/ld-linux-aarch64.so.1': 'arm64',
    '/lib/ld-musl-aarch64.so.1': 'arm64',
  },
};

const SYSTEM_PATH = ['/usr/local/bin', '/usr/bin', '/bin', '/usr/sbin', '/sbin'];
export const USUAL_PATH: Readonly<Record<Platform, readonly string[]>> = {
  linux: SYSTEM_PATH,
  darwin: ['/opt/homebrew/bin', '/opt/homebrew/sbin', ...SYSTEM_PATH],
};

export const THIS_SYSTEM: System = { platform: process.platform === 'darwin' ? 'darwin' : 'linux', arch: process.arch };

/** The system whose files lie in a directory. One that shows no processor is taken to have this machine's. */
export function systemThatHas(has: (path: string) => boolean): System {
  const marked = <T>(marks: Readonly<Record<string, T>>): T | undefined =>
    Object.entries(marks).find(([path]) => has(path))?.[1];
  const platform = marked(PLATFORM_MARKS) ?? 'linux';
  return { platform, arch: marked(ARCH_MARKS[platform]) ?? THIS_SYSTEM.arch };
}
