#!/bin/sh
# Compiles the fastest relay, where there is a compiler. The shims work without it, so this never fails an install.
cd "$(dirname "$0")/.." && mkdir -p dist || exit 0
# Linked statically, it starts in half the time.
for linking in -static -s; do
  "${CC:-cc}" -O2 -s "$linking" -o "dist/relay.$$" shell/relay.c 2>/dev/null && mv -f "dist/relay.$$" dist/relay && break
done
exit 0
