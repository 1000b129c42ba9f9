# shellcheck shell=bash disable=SC2154
# The part of optenum.bash that is loaded at the first TAB. Saved copies of that file call `_optenum_complete`.

_optenum_relay=()

_optenum_is_usable() {
  [[ $1 == /* && ${#1} -le 80 && $1 != *[![:ascii:]]* && $1 != *[[:cntrl:]]* && -d $1 && -w $1 ]]
}

# Sets `directory`, by the same rule as the daemon.
_optenum_find_socket() {
  if _optenum_is_usable "${XDG_RUNTIME_DIR-}" && [[ -O $XDG_RUNTIME_DIR ]]; then
    directory=$XDG_RUNTIME_DIR/optenum
  elif _optenum_is_usable "${TMPDIR-}"; then
    directory=$TMPDIR/optenum-$EUID
  else
    directory=/tmp/optenum-$EUID
  fi
}

_optenum_choose_relay() {
  [[ -x ${_optenum_node-} ]] || _optenum_node=$(type -P node)
  if [[ -x $_optenum_root/dist/relay ]]; then
    _optenum_relay=("$_optenum_root/dist/relay")
  elif type -P perl >/dev/null; then
    # The system's own is no version manager's slow stand-in.
    _optenum_relay=("$(PATH=/usr/bin:$PATH type -P perl)" "$_optenum_root/shell/relay.pl")
  else
    _optenum_relay=("$_optenum_node" "$_optenum_root/dist/daemon/completion/relay.js")
  fi
}

# REQUEST DEADLINE_MS [wait]. Sets `reply`. Returns 3 if nobody listens.
_optenum_exchange() {
  reply=$(exec -c "${_optenum_relay[@]}" "$directory" "${@:2}" <<<"$1")
}

_optenum_start_daemon() {
  [[ -z ${_optenum_started-} ]] || ((SECONDS - _optenum_started >= 5 || SECONDS < _optenum_started)) || return 0
  _optenum_started=$SECONDS
  (XDG_RUNTIME_DIR=${XDG_RUNTIME_DIR-} TMPDIR=${TMPDIR-} NODE_OPTIONS='' \
    "$_optenum_node" "$_optenum_root/dist/daemon/optenumd.js" </dev/null >/dev/null &)
}

# FIELD... Sets `reply` to a whole reply, or fails.
_optenum_ask() {
  local IFS=$'\x1f' verb=$'optenum/1\x1fcomplete' directory timeout=${OPTENUM_TIMEOUT_MS-} status=0
  [[ $timeout == [1-9]* && $timeout != *[!0-9]* ]] || timeout=500
  local request="$verb${IFS}deadline=$((timeout * 4 / 5))$IFS${*//$IFS/?}"
  ((${#_optenum_relay[@]})) || _optenum_choose_relay
  _optenum_find_socket
  # A daemon that let us wait once has to answer a brief probe before it is waited for again.
  [[ -z ${_optenum_stalled-} ]] || _optenum_exchange "$verb" $((timeout / 10)) || status=1
  ((status)) || _optenum_exchange "$request" "$timeout" || status=$?
  ((status == 0)) || _optenum_start_daemon
  ((status == 3)) && _optenum_exchange "$request" "$timeout" wait && status=0
  if ((status)); then
    _optenum_stalled=1
    return 1
  fi
  _optenum_stalled='' _optenum_started=''
  [[ $reply == $'optenum/1 ok\n'* && ${reply: -2} == $'\n.' ]]
} 2>/dev/null

# KIND LEAD START. Lists what bash itself knows of a kind of argument.
# shellcheck disable=SC2207 # The caller has set IFS and turned globbing off.
_optenum_complete_kind() {
  compopt +o default +o bashdefault
  case $1 in
    file) compopt -o default ;;
    directory) compopt -o dirnames ;;
    user | group) COMPREPLY=($(compgen -A "$1" -P "$2" -- "$3")) ;;
    host) COMPREPLY=($(compgen -A hostname -P "$2" -- "$3")) ;;
    pid)
      COMPREPLY=($(compgen -G "/proc/${3//[!0-9]/x}*" -X '/proc/*[!0-9]*'))
      COMPREPLY=("${COMPREPLY[@]/#\/proc\//"$2"}")
      ;;
    signal)
      COMPREPLY=($(compgen -A signal -X 'SIGJUNK*' -- "SIG${3#SIG}"))
      [[ $3 == SIG* ]] || COMPREPLY=("${COMPREPLY[@]#SIG}")
      COMPREPLY=("${COMPREPLY[@]/#/"$2"}")
      ;;
  esac
}

# Succeeds if the word is dealt with. Sets the caller's `_optenum_kind` to the kind of the reply.
_optenum_complete() {
  local - IFS=$'\x1e' reply heading spacing lead start
  set -f +aeuk
  local -a fields=(shell=bash "line=${COMP_LINE:0:COMP_POINT}" "uncut=$_optenum_uncut" "cwd=$PWD" "type=$COMP_TYPE"
    "columns=$COLUMNS" "wordbreaks=${COMP_WORDBREAKS-=:}" "PATH=$PATH" "HOME=$HOME" "MANPATH=$MANPATH"
    "LD_LIBRARY_PATH=$LD_LIBRARY_PATH" "PYTHONPATH=$PYTHONPATH" "PERL5LIB=$PERL5LIB" "PYENV_ROOT=$PYENV_ROOT"
    "PYENV_VERSION=$PYENV_VERSION" "RBENV_ROOT=$RBENV_ROOT" "RBENV_VERSION=$RBENV_VERSION"
    "NODENV_VERSION=$NODENV_VERSION" "PLENV_VERSION=$PLENV_VERSION" "GOENV_VERSION=$GOENV_VERSION"
    "ASDF_DATA_DIR=$ASDF_DATA_DIR")
  shopt -q expand_aliases && fields+=("aliases=${!BASH_ALIASES[*]}" "expansions=${BASH_ALIASES[*]}")
  _optenum_kind=unknown
  _optenum_ask "${fields[@]}" || return 1

  IFS=$'\n'
  # shellcheck disable=SC2206 # Split into lines, with globbing off.
  local -a lines=($reply)
  heading=${lines[1]//$'\t'/$'\x1f'}
  IFS=$'\x1f' read -r _optenum_kind spacing lead start _ <<<"$heading"
  case $_optenum_kind in
    option | value | command)
      IFS=$'\t'
      # shellcheck disable=SC2206 # Drops the tab that ends each line.
      COMPREPLY=(${lines[@]:2:${#lines[@]}-3})
      compopt +o filenames +o nospace
      [[ $spacing == space ]] || compopt -o nospace
      ;;
    file | directory | user | group | host | pid | signal)
      COMPREPLY=()
      _optenum_complete_kind "$_optenum_kind" "$lead" "$start"
      ;;
    *) return 1 ;;
  esac
  return 0
} 2>/dev/null
