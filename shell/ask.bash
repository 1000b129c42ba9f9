# shellcheck shell=bash disable=SC2154
# How bash reaches the daemon. tab.bash loads it.

_optenum_relay=()
_optenum_prefixes='' _optenum_runners='' _optenum_plugin_hosts=''
# The timeouts, those lists, `_optenum_find_socket`, which sets `directory`, `_optenum_choose_sign`, and
# `_optenum_add_variables`, which adds to `fields`.
# shellcheck source=/dev/null
[[ ! -r $_optenum_root/dist/shell/shared.bash ]] || . "$_optenum_root/dist/shell/shared.bash"

# Each time, since an upgrade may remove or add a relay while this shell is open.
_optenum_choose_relay() {
  [[ -x ${_optenum_node-} ]] || _optenum_node=$(type -P node)
  if [[ -x $_optenum_root/dist/relay ]]; then
    _optenum_relay=("$_optenum_root/dist/relay")
  elif [[ -x /usr/bin/perl ]] && type -P perl >/dev/null; then
    # The system's own is no version manager's slow stand-in.
    _optenum_relay=(/usr/bin/perl "$_optenum_root/shell/relay.pl")
  elif type -P perl >/dev/null; then
    _optenum_relay=("$(type -P perl)" "$_optenum_root/shell/relay.pl")
  else
    _optenum_relay=("$_optenum_node" "$_optenum_root/dist/daemon/completion/relay.js")
  fi
}

# REQUEST RELAY_ARGUMENT... Sets `reply`, and returns the relay's status. If a child dies of Ctrl-C, bash
# goes to a new row but keeps the line, and Enter then runs it. So the child exits instead, with 130.
_optenum_exchange() {
  if [[ ${_optenum_relay[0]} == "$_optenum_node" ]]; then
    # While Node starts, it does not ignore what it is told to.
    reply=$(trap : INT QUIT && (exec -c "${_optenum_relay[@]}" "$directory" "${@:2}" <<<"$1") || exit)
  else
    reply=$(trap '' INT QUIT && exec -c "${_optenum_relay[@]}" "$directory" "${@:2}" <<<"$1")
  fi
}

# REQUEST. The same without a fork, for a reply that is ready, through the relay that stays with this shell. Its FIFOs
# are open only in here, at first both ways, so that opening them never waits.
_optenum_exchange_quickly() {
  local name=$_optenum_lasting IFS=' ' status length
  # Until all is read, so that a late reply is never taken for the next one.
  _optenum_lasting=''
  [[ $name == "$directory"/* && -O $directory && ! -L $directory && -p $name.in && -p $name.out ]] || return 3
  builtin printf '%s\0' "$1" 1<>"$name.in" || return 3
  # shellcheck disable=SC2094
  # With no writer of our own left, a relay that dies ends the input. A timeout costs a system call for each byte.
  {
    read -r -t 0.3 status length || return 1
    # To bash 4.4, a length of 0 is no limit.
    reply=''
    ((length == 0)) || read -r -N "$length" reply || return 1
  } 3<>"$name.out" <"$name.out" 3>&-
  _optenum_lasting=$name reply=${reply%$'\n'}
  return "$status"
}

# Only the compiled relay can stay.
_optenum_keep_relay() {
  [[ -z ${_optenum_lasting-} && ${#_optenum_relay[@]} == 1 && $BASHPID == "$$" ]] || return 0
  local reply
  ! _optenum_exchange '' "$_optenum_quick_ms" stay $$ || _optenum_lasting=$reply
}

_optenum_start_daemon() {
  [[ -z ${_optenum_started-} ]] ||
    ((SECONDS - _optenum_started >= _optenum_restart_seconds || SECONDS < _optenum_started)) || return 0
  _optenum_started=$SECONDS
  [[ -x ${_optenum_node-} ]] || _optenum_node=$(type -P node)
  (XDG_RUNTIME_DIR=${XDG_RUNTIME_DIR-} TMPDIR=${TMPDIR-} OPTENUM_PLATFORM=${OPTENUM_PLATFORM-} NODE_OPTIONS='' \
    "$_optenum_node" "$_optenum_root/dist/daemon/optenumd.js" </dev/null >/dev/null &)
}

# Sends the caller's `request` through a relay of its own, which waits as long as it should. Starts the daemon if need be.
_optenum_ask_patiently() {
  local status=0 times=$timeout${patience:+,$patience}
  local -a sign
  _optenum_choose_relay
  _optenum_choose_sign "${_optenum_after_cursor:-0}"
  # A daemon that let us wait once has to answer a brief probe before it is waited for again.
  [[ -z ${_optenum_stalled-} ]] || _optenum_exchange "$verb" $((timeout * _optenum_probe_percent / 100)) ||
    status=$(($? == 130 ? 130 : 1))
  ((status)) || _optenum_exchange "$request" "$times" once "${sign[@]}" || status=$?
  ((status == 0 || status == 4 || status == 130)) || _optenum_start_daemon
  if ((status == 3)); then
    status=0
    _optenum_exchange "$request" "$times" wait "${sign[@]}" || status=$?
  fi
  case $status in
    0 | 4) _optenum_stalled='' ;;
    130) ;;
    *) _optenum_stalled=1 ;;
  esac
  return "$status"
}

# FIELD... Sets `reply` to a whole reply, or fails: with 130 after Ctrl-C.
_optenum_ask() {
  local IFS=$'\x1f' verb=$'optenum/1\x1fcomplete' directory timeout=${OPTENUM_TIMEOUT_MS-} patience='' status=3
  [[ $timeout == [1-9]* && $timeout != *[!0-9]* ]] || timeout=$_optenum_timeout_ms patience=$_optenum_patience_ms
  local request="$verb${IFS}deadline=$((timeout * _optenum_deadline_percent / 100))${IFS}patience=$patience"
  request+=${1+$IFS}${*//$IFS/?}
  _optenum_find_socket
  if [[ -n ${_optenum_lasting-} && -z ${_optenum_stalled-} ]] &&
    ((BASHPID == $$ && ${#request} <= _optenum_longest_quick_request && timeout > 2 * _optenum_quick_ms)); then
    _optenum_exchange_quickly "$request" && status=0 || status=$?
    ((status != 1)) || timeout=$((timeout - _optenum_quick_ms))
    # That relay gets no Ctrl-C. If readline has noted one, it drops the line when it is asked for a match.
    ((status == 0)) || compgen -f /dev/null >/dev/null
  fi
  if ((status)); then
    _optenum_ask_patiently || return
    ((!$#)) || _optenum_keep_relay
  fi
  _optenum_started=''
  [[ $reply == $'optenum/1 ok\n'* && ${reply: -2} == $'\n.' ]]
} 2>/dev/null

# For the background. Tells the daemon of the working directory, also one that is just starting.
_optenum_enter() {
  local IFS=$'\x1f' directory reply
  local -a fields=(optenum/1 enter "cwd=$PWD")
  set +eu
  _optenum_add_variables
  _optenum_find_socket
  _optenum_choose_relay
  exec -c "${_optenum_relay[@]}" "$directory" "$_optenum_patience_ms" wait <<<"${fields[*]//$IFS/?}"
}
