# shellcheck shell=bash
# optenum's TAB completion for bash 4.4 and later. docs/shims.md explains how it works.
# Apple's bash 3.2 has to be able to parse this file.

# An alias would be expanded into the functions below.
shopt -q expand_aliases && _optenum_options=expand_aliases || _optenum_options=''
shopt -u expand_aliases

if [[ -z ${_optenum_root-} ]]; then
  _optenum_root=${BASH_SOURCE[0]%"${BASH_SOURCE[0]##*/}"}..
  [[ $_optenum_root == /* ]] || _optenum_root=$PWD/$_optenum_root
fi

# The rest is read when it is first needed, so that a shell starts sooner. So are the copies of wrapped functions.
_optenum_load() {
  local options=$BASHOPTS
  # All of them, since this shell may hold the file of an earlier release.
  [[ -z ${_optenum_copies-} ]] && declare -F _optenum_{complete,enter,add_variables} >/dev/null && return
  shopt -u expand_aliases
  shopt -s extglob
  eval "${_optenum_copies-}"
  _optenum_copies=''
  [[ $options == *extglob* ]] || shopt -u extglob
  # shellcheck source=/dev/null
  [[ ! -r $_optenum_root/shell/tab.bash ]] || . "$_optenum_root/shell/tab.bash"
  [[ $options != *expand_aliases* ]] || shopt -s expand_aliases
  declare -F _optenum_complete >/dev/null
}

# STATUS LAST. Ends a completion function. bash leaves the last argument of a function's last command in `$_`.
_optenum_leave() {
  return "$1"
}

# ORIGINAL ARGUMENT... Stands before one of bash-completion's catch-all functions.
_optenum_before() {
  local _optenum_kind=unknown
  if _optenum_load; then
    [[ $1 == *minimal ]] && _optenum_follow_alias "${@:2}" && return 0
    _optenum_complete && return 0
  fi
  # One of them runs the command with --help, which is not needed for a program that has been read. It would have
  # learnt there whether files follow `--name=`.
  if [[ $_optenum_kind != unknown && $1 == *longopt ]]; then
    [[ ${4-} != = && ${COMP_WORDS[COMP_CWORD]-} != = ]] || compopt -o default
    set -- "$1" "/dev/null/${2-}" "${@:3}"
  fi
  "$@"
}

# ORIGINAL COMMAND ARGUMENT... Stands behind fzf, where that has no other completion to turn to.
_optenum_behind_fzf() {
  local _optenum_kind status=0
  _optenum_load || :
  "$@" || status=$?
  [[ $status == 124 || -n ${COMPREPLY[*]-} ]] && return "$status"
  _optenum_load || return 0
  test -v "_fzf_orig_completion_${2//[!A-Za-z0-9_]/_}" && ! _optenum_is_dashed && return "$status"
  _optenum_complete || :
}

# ORIGINAL OFFSET. Stands before the function with which bash-completion takes a command such as sudo off the line.
_optenum_passing_on() {
  if _optenum_load; then _optenum_around_offset "$@"; else "$@"; fi
}

# FUNCTION ARGUMENT... LAST. Stands before a command's own completion. LAST is there to become `$_` again.
_optenum_own() {
  if _optenum_load; then _optenum_around_own "${@:1:$#-1}"; else "${@:1:$#-1}"; fi
}

# NUMBER ARGUMENT... Does what a saved `complete -W` or `complete -C` asks for.
_optenum_run_saved() {
  local -a _optenum_spec
  # bash prints a completion quoted, to be read again.
  eval "_optenum_spec=(${_optenum_specs[$1]})"
  if _optenum_load; then
    _optenum_run_completion "${2-}" "${3-}" "${4-}" "${_optenum_spec[@]:0:${#_optenum_spec[@]}-1}"
  else
    complete "${_optenum_spec[@]}"
    return 124
  fi
}

_optenum_has_proc() {
  [[ ${OPTENUM_PLATFORM-} != darwin && -e /proc/self/fd ]]
}

# Sets `output` to what `complete -p` prints. A fork would double our share of a shell's start, but a pipe may hold as
# little as 8 KiB. The kernel's count of the bytes that this shell has written tells first whether there is room.
_optenum_list_completions() {
  local IFS=$' \n' before after rest room=7000
  if _optenum_has_proc; then
    read -r -d '' rest rest rest before rest </proc/self/io
    complete -p >/dev/null
    read -r -d '' rest rest rest after rest </proc/self/io
  fi
  if ((after > before && after - before < room)); then _optenum_capture complete -p; else output=$(complete -p); fi
} 2>/dev/null

# [FUNCTION...] bash has no hook after a command's own completion, so each is registered anew, behind a function of
# ours. Those that call one of the FUNCTIONs are passed over.
_optenum_hook_own() {
  local - LC_ALL=C IFS=$'\x1f' output spec name options=$BASHOPTS
  set -f +eu
  shopt -u nocasematch
  _optenum_list_completions
  output=$'\n'${output%$'\n'}
  # Each round of a loop is slow, so the many lines to pass over become tails of others.
  for name in _longopt _command "$@"; do output=${output//$'\ncomplete -F '$name' '/$'\x1e'}; done
  # Not by lines, since a list of words may have several.
  for spec in ${output//$'\ncomplete '/$IFS}; do
    [[ $spec == -[oFWC]* ]] || continue
    spec=${spec%%$'\x1e'*}
    case $spec in
      # Ours, those that are wrapped already, and those that are for no command.
      *'-F _optenum_'* | *'minimal '* | *'longopt '* | *'xspec '* | *'-F _fzf_'* | *' -'[DEI] | *' _cd '*) continue ;;
      *-[WC]" '"*)
        [[ ${spec%%\'*} != *-[!oWC]' '* && $spec != *"' -"[PSX]" '"* && ${spec##* } != *\'* ]] || continue
        name=_optenum_saved_${#_optenum_specs[@]}
        eval "$name() { _optenum_run_saved ${#_optenum_specs[@]} \"\$@\"; }"
        _optenum_specs+=("$spec")
        spec="-F _optenum_own_$name ${spec##* }"
        ;;
      *[!-A-Za-z0-9_.:+/\ ]*) continue ;;
      *'-F '*) name=${spec##*-F } && name=${name%% *} spec=${spec/-F /-F _optenum_own_} ;;
      *) continue ;;
    esac
    declare -F "_optenum_own_$name" >/dev/null || eval "_optenum_own_$name() { _optenum_own $name \"\$@\" \"\$_\"; }"
    # shellcheck disable=SC2086 # Split into words, with globbing off.
    complete ${spec// /$IFS}
  done
  [[ $options != *nocasematch* ]] || shopt -s nocasematch
}

# For commands with no completion of their own. The default completers that were there before us go first. One of them
# may call us in turn, and then gets the one before it.
_optenum_default() {
  local _optenum_last=$_ _optenum_kind _optenum_depth=$((${_optenum_depth:--1} + 1)) status=0
  local previous=${_optenum_previous[_optenum_depth]-}
  [[ -z $previous ]] || "$previous" "$@" || status=$?
  if [[ $status == 124 ]]; then
    _optenum_hook_own
  elif [[ -z ${COMPREPLY[*]-} ]]; then
    status=0
    ! _optenum_load || _optenum_follow_alias "$@" || _optenum_complete || :
  fi
  _optenum_leave "$status" "$_optenum_last"
}

# COMMAND... Sets `output` to what a builtin prints. From bash 5.1 a here-string is a pipe, which saves the fork.
_optenum_capture() {
  if ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 501)) && _optenum_has_proc; then
    {
      read -r output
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
    [[ $output != *_optenum_original* ]] || continue
    _optenum_copies+=_optenum_original$output$'\n'
    eval "$name() { $1 _optenum_original$name \"\$@\"; }"
  done
}

_optenum_hook() {
  local LC_ALL=C output previous options=$BASHOPTS
  shopt -u expand_aliases
  _optenum_wrap _optenum_behind_fzf _fzf_handle_dynamic_completion
  _optenum_capture complete -p -D
  output=${output%$'\n'}
  # bash-completion takes the default completer whenever it is loaded.
  if [[ $output != *' -F _optenum_default '* ]]; then
    _optenum_wrap _optenum_before _minimal _longopt _filedir_xspec \
      _comp_complete_minimal _comp_complete_longopt _comp_complete_filedir_xspec
    _optenum_wrap _optenum_passing_on _command_offset _comp_command_offset
    previous=${output##* -F }
    [[ $previous == "$output" ]] || _optenum_previous=("${previous%% *}" "${_optenum_previous[@]}")
    output=${output:-complete -o bashdefault -o default}
    eval "${output% -D} -F _optenum_default -D"
  fi
  [[ $options != *expand_aliases* ]] || shopt -s expand_aliases
}

# So that the first TAB does not have to wait for it.
_optenum_start_early() {
  local options=$BASHOPTS
  shopt -u expand_aliases
  # shellcheck source=/dev/null
  if . "$_optenum_root/dist/shell/shared.bash" && ! _optenum_seems_running; then
    (_optenum_load && _optenum_start_daemon &)
  fi
  [[ $options != *expand_aliases* ]] || shopt -s expand_aliases
} 2>/dev/null

# LAST. See assignments.bash.
_optenum_at_equals() {
  ! _optenum_load || _optenum_watch_assignment
}

# Unless the user has bound that key. Before bash 5, a bound function would print a prompt of several rows again.
_optenum_watch_equals() {
  local output
  ((BASH_VERSINFO[0] >= 5)) && [[ -z ${BLE_VERSION-} && (-o emacs || -o vi) ]] || return 0
  [[ -o vi ]] && _optenum_keymap=vi-insert || _optenum_keymap=emacs
  _optenum_capture bind -m "$_optenum_keymap" -sX
  [[ $'\n'$output != *$'\n"="'* ]] || return 0
  # shellcheck disable=SC2016
  bind -m "$_optenum_keymap" -x '"\e[7771~": _optenum_at_equals "$_"'
  bind -m "$_optenum_keymap" '"\e[7770=": self-insert' '"=": "\e[7770=\e[7771~"'
}

# What the startup files load after this one is hooked at the first prompt.
_optenum_prompt() {
  local status=$?
  if [[ -z $_optenum_hooked ]]; then
    # A shell that starts at home has entered no project.
    _optenum_hooked=1 _optenum_place="${HOME-} ${PATH-}"
    _optenum_hook
    # bash-completion's own can wait until it first loads a file.
    _optenum_hook_own _root_command
    [[ ! -r $_optenum_root/dist/shell/shared.bash ]] || _optenum_start_early
    _optenum_watch_equals
  fi
  [[ -z ${_optenum_detour-} ]] || _optenum_end_detour
  if [[ $_optenum_place != "${PWD-} ${PATH-}" ]]; then
    _optenum_place="${PWD-} ${PATH-}"
    [[ ${OPTENUM_READ_AHEAD-} == 0 ]] || (_optenum_load && _optenum_enter &) </dev/null &>/dev/null
  fi
  return "$status"
}

_optenum_set_up() {
  test -v _optenum_specs || _optenum_specs=()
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
}

# Once for this user, and not in each new shell.
_optenum_ask_for_newer_bash() {
  local told=${XDG_STATE_HOME:-${HOME-}/.local/state}/optenum/bash-is-too-old
  [[ $- == *i* && ! -e $told ]] || return 0
  echo "optenum: TAB completion needs bash 4.4 or later, and this is $BASH_VERSION. Use zsh, or a newer bash." >&2
  { command mkdir -p "${told%/*}" && echo "$BASH_VERSION" >"$told"; } 2>/dev/null || :
}

if ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 404)); then _optenum_set_up; else _optenum_ask_for_newer_bash; fi

[[ $_optenum_options != *expand_aliases* ]] || shopt -s expand_aliases
unset _optenum_options
