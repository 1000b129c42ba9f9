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

# The rest is read when it is first needed, so that a shell starts sooner.
_optenum_load() {
  # All of them, since this shell may hold the file of an earlier release.
  declare -F _optenum_complete _optenum_hook_prefix _optenum_follow_alias _optenum_add_variables >/dev/null && return
  [[ -r $_optenum_root/shell/tab.bash ]] || return
  local options=$BASHOPTS
  shopt -u expand_aliases
  # shellcheck source=/dev/null
  . "$_optenum_root/shell/tab.bash"
  [[ $options != *expand_aliases* ]] || shopt -s expand_aliases
}

# STATUS LAST. Ends a completion function. bash leaves the last argument of a function's last command in `$_`.
_optenum_leave() {
  return "$1"
}

# ORIGINAL ARGUMENT... Stands before one of bash-completion's catch-all functions.
_optenum_before() {
  local _optenum_kind=unknown
  _optenum_load && _optenum_complete && return 0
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
  "$@" || status=$?
  [[ $status == 124 || -n ${COMPREPLY[*]-} || -v _fzf_orig_completion_${2//[!A-Za-z0-9_]/_} ]] && return "$status"
  ! _optenum_load || _optenum_complete || :
}

# ORIGINAL ARGUMENT... Keeps the whole line while bash-completion takes a command such as sudo off it.
_optenum_keeping_line() {
  local _optenum_uncut=${_optenum_uncut:-${COMP_LINE:0:COMP_POINT}}
  [[ -z ${_optenum_passed_on-} ]] || _optenum_passed_on=yes
  ! _optenum_load || _optenum_hook_inner_prefixes
  "$@"
}

# For commands with no completion of their own. The default completers that were there before us go first. One of them
# may call us in turn, and then gets the one before it.
_optenum_default() {
  local _optenum_last=$_ _optenum_kind _optenum_depth=$((${_optenum_depth:--1} + 1)) status=0
  local previous=${_optenum_previous[_optenum_depth]-}
  [[ -z $previous ]] || "$previous" "$@" || status=$?
  if [[ $status == 124 ]]; then
    ! _optenum_load || _optenum_hook_prefix "${1##*/}" || :
  elif [[ -z ${COMPREPLY[*]-} ]]; then
    status=0
    ! _optenum_load || _optenum_follow_alias "$@" || _optenum_complete || :
  fi
  _optenum_leave "$status" "$_optenum_last"
}

# COMMAND... Sets `output` to what a builtin prints. From bash 5.1 a here-string is a pipe, which saves the fork.
_optenum_capture() {
  if ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 501)) && [[ -e /proc/self/fd ]]; then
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
