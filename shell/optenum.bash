# shellcheck shell=bash
# optenum's TAB completion for bash 4.4 and later. docs/shells.md explains how it works.

((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 404)) || return 0

# An alias would be expanded into the functions below.
_optenum_options=$BASHOPTS
shopt -u expand_aliases

if [[ -z ${_optenum_root-} ]]; then
  _optenum_root=${BASH_SOURCE[0]%"${BASH_SOURCE[0]##*/}"}..
  [[ $_optenum_root == /* ]] || _optenum_root=$PWD/$_optenum_root
fi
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

# ORIGINAL ARGUMENT... Stands before one of bash-completion's catch-all functions.
_optenum_before() {
  local _optenum_kind
  _optenum_complete && return 0
  # One of them runs the command with --help, which is not needed for a program that has been read.
  [[ $_optenum_kind == unknown || $1 != *longopt ]] || set -- "$1" "/dev/null/${2-}" "${@:3}"
  "$@"
}

# ORIGINAL COMMAND ARGUMENT... Stands behind fzf, where that has no other completion to turn to.
_optenum_behind_fzf() {
  local _optenum_kind status=0
  "$@" || status=$?
  [[ $status == 124 || -n ${COMPREPLY[*]-} || -v _fzf_orig_completion_${2//[!A-Za-z0-9_]/_} ]] && return "$status"
  _optenum_complete || return 0
}

# ORIGINAL ARGUMENT... Keeps the whole line while bash-completion takes a command such as sudo off it.
_optenum_keeping_line() {
  local _optenum_uncut=${_optenum_uncut:-${COMP_LINE:0:COMP_POINT}}
  "$@"
}

# For commands with no completion of their own. The default completers that were there before us go first. One of them
# may call us in turn, and then gets the one before it.
_optenum_default() {
  local _optenum_kind _optenum_depth=$((${_optenum_depth:--1} + 1)) status=0
  local previous=${_optenum_previous[_optenum_depth]-}
  [[ -z $previous ]] || "$previous" "$@" || status=$?
  [[ $status == 124 || -n ${COMPREPLY[*]-} ]] && return "$status"
  _optenum_complete || return 0
}

# COMMAND... Sets `output` to what a builtin prints. From bash 5.1 a here-string is a pipe, which saves the fork.
_optenum_capture() {
  if ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 501)) && [[ -e /proc/self/fd ]]; then
    {
      read -r
      "$@" >|/proc/self/fd/0 || :
      read -r -N 65536 output || :
    } <<<''
  else
    output=$("$@" || :)
  fi
} 2>/dev/null

# WRAPPER FUNCTION... Makes each function that exists call the wrapper, with a copy of itself as the first argument.
_optenum_wrap() {
  local name output
  for name in "${@:2}"; do
    declare -F "$name" >/dev/null || continue
    _optenum_capture declare -f "$name"
    [[ $output == *_optenum_original* ]] ||
      eval "_optenum_original$output"$'\n'"$name() { $1 _optenum_original$name \"\$@\"; }"
  done
}

_optenum_hook() {
  local output previous options=$BASHOPTS
  # The copies are parsed anew, as their originals were.
  shopt -s extglob
  shopt -u expand_aliases
  _optenum_wrap _optenum_behind_fzf _fzf_handle_dynamic_completion
  _optenum_capture complete -p -D
  output=${output%$'\n'}
  # bash-completion takes the default completer whenever it is loaded.
  if [[ $output != *' -F _optenum_default '* ]]; then
    _optenum_wrap _optenum_before _minimal _longopt _filedir_xspec \
      _comp_complete_minimal _comp_complete_longopt _comp_complete_filedir_xspec
    _optenum_wrap _optenum_keeping_line _command_offset _comp_command_offset
    previous=${output##* -F }
    [[ $previous == "$output" ]] || _optenum_previous=("${previous%% *}" "${_optenum_previous[@]}")
    output=${output:-complete -o bashdefault -o default}
    eval "${output% -D} -F _optenum_default -D"
  fi
  [[ $options == *extglob* ]] || shopt -u extglob
  [[ $options != *expand_aliases* ]] || shopt -s expand_aliases
}

# What the startup files load after this one is hooked at the first prompt.
_optenum_prompt() {
  local status=$?
  [[ -n $_optenum_hooked ]] || _optenum_hook
  _optenum_hooked=1
  return "$status"
}

_optenum_hooked=''
_optenum_hook
# Named through a variable, so that a shell that inherits PROMPT_COMMAND without this file has nothing to run.
_optenum_at_prompt=_optenum_prompt
# shellcheck disable=SC2016,SC2128,SC2178
if [[ ${PROMPT_COMMAND[*]-} == *_optenum_at_prompt* ]]; then
  :
elif ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 501)); then
  # Not the first element, which a later plain assignment replaces.
  PROMPT_COMMAND[0]=${PROMPT_COMMAND-}
  PROMPT_COMMAND+=('"${_optenum_at_prompt-:}"')
else
  PROMPT_COMMAND=${PROMPT_COMMAND:+$PROMPT_COMMAND$'\n'}'"${_optenum_at_prompt-:}"'
fi

[[ $_optenum_options != *expand_aliases* ]] || shopt -s expand_aliases
unset _optenum_options
