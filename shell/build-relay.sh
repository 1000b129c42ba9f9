#!/bin/sh
# Compiles the fastest relay, where there is a compiler. The shims work without it, so this never fails an install.
cd "$(dirname "$0")/.." && mkdir -p dist || exit 0
# On a Mac without Apple's tools, cc only opens a window that offers to install them.
[ -n "${CC-}" ] || [ ! -x /usr/bin/xcode-select ] || /usr/bin/xcode-select -p >/dev/null 2>&1 || exit 0
# Linked statically, it starts in half the time. macOS does not allow that.
for linking in '-static -s' ''; do
  # shellcheck disable=SC2086 # Split into options.
  "${CC:-cc}" -O2 $linking -o "dist/relay.$$" shell/relay.c 2>/dev/null && mv -f "dist/relay.$$" dist/relay && break
done
exit 0
