#!/bin/sh
# Does what relay.pl does, with socat.
# Usage: sh relay.sh DIRECTORY DEADLINE_MS [wait]
directory=$1 milliseconds=$2 retries=''
nobody_listens=3 socat_failed=1

if [ -n "${3-}" ]; then
  retries=,forever,interval=0.01
  mkdir -m 700 "$directory"
fi
[ -e "$directory" ] || exit $nobody_listens
[ ! -L "$directory" ] && cd "$directory" || exit 1
# shellcheck disable=SC3067 # dash, ash and bash all have -O.
[ -O . ] && [ "$(stat -c %a .)" = 700 ] || exit 1

request=$(cat)
IFS=$(printf '\037')
set -f
# shellcheck disable=SC2086 # The request is split into its fields.
printf '%s\0' $request '' | timeout "${milliseconds}e-3" socat -t 3600 - "UNIX-CONNECT:socket$retries"
status=$?
[ $status != $socat_failed ] || exit $nobody_listens
exit $status
