# shellcheck shell=bash disable=SC2154
# The part of optenum.bash that is loaded at the first TAB. Saved copies of that file call `_optenum_complete`.

# shellcheck source=shell/ask.bash
. "$_optenum_root/shell/ask.bash"
# shellcheck source=shell/assignments.bash
. "$_optenum_root/shell/assignments.bash"

# KIND LEAD START. Lists what bash itself knows of a kind of argument.
# shellcheck disable=SC2207 # The caller has set IFS and turned globbing off.
_optenum_complete_kind() {
  # Where nothing of that kind matches, bash goes on to variables, patterns and files.
  compopt -o default -o bashdefault
  # compgen would take `~ro` for the start of a user's name.
  [[ $3 != '~'* || $1 == directory ]] || return 0
  case $1 in
    directory) compopt -o dirnames ;;
    user | group) COMPREPLY=($(compgen -A "$1" -P "$2" -- "$3")) ;;
    host) COMPREPLY=($(compgen -A hostname -P "$2" -- "$3")) ;;
    pid)
      if [[ -n $_optenum_darwin ]]; then
        COMPREPLY=($(IFS=$' \n' && compgen -W "$(/bin/ps -A -o pid=)" -P "$2" -- "$3"))
      else
        COMPREPLY=($(compgen -G "/proc/${3//[!0-9]/x}*" -X '/proc/*[!0-9]*'))
        COMPREPLY=("${COMPREPLY[@]/#\/proc\//"$2"}")
      fi
      ;;
    signal)
      COMPREPLY=($(compgen -A signal -X 'SIGJUNK*' -- "SIG${3#SIG}"))
      [[ $3 == SIG* ]] || COMPREPLY=("${COMPREPLY[@]#SIG}")
      COMPREPLY=("${COMPREPLY[@]/#/"$2"}")
      ;;
  esac
}

# Adds to `fields` what the shell has defined that bears on the line.
_optenum_add_definitions() {
  local output command=${COMP_WORDS[0]-} line=${COMP_LINE:0:COMP_POINT}
  # Reading and matching bytes is several times as fast.
  local LC_ALL=C
  shopt -q expand_aliases && fields+=("aliases=${!BASH_ALIASES[*]}" "expansions=${BASH_ALIASES[*]}")
  if [[ -n $command ]] && declare -F -- "$command" >/dev/null; then
    output=$(declare -f -- "$command")
    ((${#output} > _optenum_longest_function)) || fields+=("function=$command" "body=$output")
  fi
  # The name of an option is never that of a variable.
  if [[ ${line##* } != -* || ${line##* } == *=* ]]; then
    _optenum_capture compgen -e
    fields+=("names=$output")
  fi
  output=''
  [[ ${line##* } != *[!-]* ]] || _optenum_capture bind -v
  if [[ $output == *'completion-ignore-case on'* ]]; then
    [[ $output == *'completion-map-case on'* ]] && fields+=(match=case-map) || fields+=(match=case)
  fi
  IFS=' '
  fields+=("commands=${OPTENUM_COMMANDS[*]}")
}

# Does what Ctrl-C does at the prompt, and returns only if the user ignores it. Readline has merely noted the signal, and
# would go on with the line. A nested readline acts on it, and resets the terminal and the signal handlers as it ends.
_optenum_cancel_line() {
  local output never_set
  _optenum_capture trap -p INT
  [[ $output != "trap -- '' "* && $- == *i* ]] || return 0
  if ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 502)); then
    read -e -r -t 0.001 output 2>/dev/tty
  else
    # Here a timeout would kill the shell. Any signal ends the wait as well, and this one is harmless.
    (for pause in 0.01 0.05 0.2; do command sleep "$pause" && builtin kill -WINCH $$; done &)
    read -e -r output 2>/dev/tty
  fi
  # A trap has run, if we are still here. This error leads back to a new prompt.
  : "${never_set?}"
}

# [FIELD...] Succeeds if the word is dealt with. Sets the caller's `_optenum_kind` to the kind of the reply. A caller
# that may come here twice in one TAB declares `_optenum_settled`, so that nothing is waited for twice.
_optenum_complete() {
  local - IFS=$'\x1e' reply heading spacing lead start note
  local _optenum_after_cursor=$((${#COMP_LINE} - ${COMP_POINT:-0}))
  set -f +aeuk
  local -a fields=(shell=bash "line=${COMP_LINE:0:COMP_POINT}" "uncut=$_optenum_uncut" "cwd=$PWD" "type=$COMP_TYPE"
    "columns=$COLUMNS" "whole=$_optenum_whole" "wordbreaks=${COMP_WORDBREAKS-=:}" "$@")
  _optenum_kind=unknown
  [[ -z $_optenum_settled ]] && _optenum_add_variables || return 1
  _optenum_add_definitions
  # From here on nothing counts characters.
  local LC_ALL=C
  [[ ! -v _optenum_settled ]] || _optenum_settled=1
  _optenum_ask "${fields[@]}" || {
    (($? != 130)) || _optenum_cancel_line
    return 1
  }

  IFS=$'\n'
  # shellcheck disable=SC2206 # Split into lines, with globbing off.
  local -a lines=($reply)
  heading=${lines[1]//$'\t'/$'\x1f'}
  IFS=$'\x1f' read -r _optenum_kind spacing lead start note _ <<<"$heading"
  case $_optenum_kind in
    option | value | command)
      COMPREPLY=()
      [[ $note != also=* ]] || _optenum_complete_kind "${note#*=}" "$lead" "$start"
      IFS=$'\t'
      # shellcheck disable=SC2206 # Drops the tab that ends each line.
      COMPREPLY+=(${lines[@]:2:${#lines[@]}-3})
      # Without noquote, ble.sh would quote the matches a second time.
      compopt +o filenames +o nospace -o noquote
      [[ $spacing == space ]] || compopt -o nospace
      ;;
    file | directory | user | group | host | pid | signal)
      COMPREPLY=()
      _optenum_complete_kind "$_optenum_kind" "$lead" "$start"
      ;;
    none)
      COMPREPLY=()
      compopt +o default +o bashdefault +o dirnames +o plusdirs
      ;;
    *)
      [[ $_optenum_kind != unknown || ! -v _optenum_settled ]] || _optenum_settled=''
      return 1
      ;;
  esac
  return 0
} 2>/dev/null

# Whether the word under the cursor starts with a dash, whatever quotes it has.
_optenum_is_dashed() {
  local line=${COMP_LINE:0:COMP_POINT} word
  local part='\\.|"(\\.|[^"\\])*("|$)|'"'[^']*('|$)|[^[:space:]\"'\\]"
  word=${line##*[[:space:]]}
  # In a subshell, since a match would change BASH_REMATCH.
  [[ $line != *[\"\'\\]* ]] ||
    word=$([[ $line =~ ^(($part)*[[:space:]])* ]] && builtin printf %s "${line:${#BASH_REMATCH}}")
  [[ ${word#[\"\']} == -* ]]
}

_optenum_fill_in() {
  _optenum_is_dashed && _optenum_complete
}

# FUNCTION COMMAND. A completion goes by the command's name alone. Sets `_optenum_fit` to how well it suits a path:
# `unsure` if no program of that name is installed, `version` if one is and this is another in a bin directory, and
# `namesake` if this is another elsewhere, as `./service` is.
_optenum_weigh_path() {
  local - IFS=: path=${2/#\~\//$HOME/} name=${2##*/} directory output fit=unsure
  set -f +u
  [[ $path == */* && -f $path ]] || return 0
  for directory in $PATH /usr/sbin /sbin; do
    [[ $directory == /* && -f $directory/$name ]] || continue
    [[ ! $directory/$name -ef $path ]] || return 0
    [[ $path == *bin/"$name" ]] && fit=version || fit=namesake
  done
  # Else it was registered for this very path.
  _optenum_capture complete -p -- "$name"
  [[ $output != *"$1 "* ]] || _optenum_fit=$fit
}

# FUNCTION COMMAND ARGUMENT... Runs a command's own completion, unless the user prefers optenum for it. Corrects it if
# the word belongs to a program behind the command, and fills in if it has nothing.
_optenum_around_own() {
  local _optenum_name=${2-} _optenum_line=$COMP_LINE _optenum_point=$COMP_POINT _optenum_kind _optenum_status=0
  local _optenum_passed_on='' _optenum_choices _optenum_fit=''
  _optenum_name=${_optenum_name##*/}
  [[ -v _optenum_settled ]] || local _optenum_settled=''
  printf -v _optenum_choices ' %s ' "${OPTENUM_COMMANDS[@]-}"
  [[ $_optenum_choices == *[[:space:]+]"$_optenum_name"[[:space:]]* ]] && _optenum_complete preferred=1 && return 0
  [[ ${2-} != */* ]] || _optenum_weigh_path "$1" "$2"
  [[ $_optenum_fit == version ]] && _optenum_complete && return 0
  if [[ $_optenum_fit == namesake ]]; then
    _optenum_complete || compopt -o default -o bashdefault +o nospace +o dirnames 2>/dev/null
    return 0
  fi
  "$@" || _optenum_status=$?
  if ((_optenum_status == 124)); then
    _optenum_hook_own
    return 124
  fi
  COMP_LINE=$_optenum_line COMP_POINT=$_optenum_point
  # Some of those for prefixes, such as ionice's, take every word for the prefix's own.
  [[ -z $_optenum_passed_on && ${_optenum_prefixes% }$_optenum_runners == *" ${_optenum_name%%[0-9]*} "* ]] &&
    _optenum_complete prefixed=1 && return 0
  if [[ -z ${COMPREPLY[*]-} ]]; then
    _optenum_fill_in && return 0
    [[ $_optenum_fit == unsure ]] && _optenum_complete && return 0
    [[ $_optenum_plugin_hosts == *" $_optenum_name "* ]] && _optenum_complete plugin=1 && return 0
  fi
  return "$_optenum_status"
}

# NAME. Has bash-completion load the command's completion, if there is none yet.
_optenum_load_own() {
  [[ $1 == [[:alnum:]]* ]] && ! complete -p -- "$1" &>/dev/null || return 0
  if declare -F _comp_load >/dev/null; then
    _comp_load -D -- "$1" || :
  elif declare -F _completion_loader >/dev/null; then
    _completion_loader "$1" || :
  else
    return 0
  fi
  _optenum_hook_own
}

# ORIGINAL OFFSET. Keeps the whole line while bash-completion takes a command such as sudo off it. For some, such as
# xargs, that is all that it does, so their own options are filled in here.
_optenum_around_offset() {
  local _optenum_uncut=${_optenum_uncut:-${COMP_LINE:0:COMP_POINT}} _optenum_name=${COMP_WORDS[$2]-}
  local _optenum_line=$COMP_LINE _optenum_point=$COMP_POINT _optenum_kind _optenum_status=0
  _optenum_name=${_optenum_name##*/}
  [[ -v _optenum_settled ]] || local _optenum_settled=''
  [[ ! -v _optenum_passed_on ]] || _optenum_passed_on=yes
  # It would load that command's completion without passing through our default completer.
  (($2 >= COMP_CWORD)) || _optenum_load_own "$_optenum_name"
  "$@" || _optenum_status=$?
  [[ -z ${COMPREPLY[*]-} ]] && COMP_LINE=$_optenum_line COMP_POINT=$_optenum_point _optenum_fill_in && return 0
  return "$_optenum_status"
}

# COMMAND WORD PREVIOUS. Succeeds if the command is an alias for one that has a completion, and runs that. bash does so
# only with `shopt -s progcomp_alias`, and only if there is no default completer.
_optenum_follow_alias() {
  [[ -n ${1-} && -n ${BASH_ALIASES[$1]-} && -z ${_optenum_uncut-} ]] || return
  local name=$1 seen=' ' output='' line=$COMP_LINE
  local -a expansion words=("${COMP_WORDS[@]}")
  while [[ -z $output ]]; do
    [[ -n $name && -n ${BASH_ALIASES[$name]-} && $seen != *" $name "* ]] || return
    # The arguments of `a | b` are not a's.
    [[ ${BASH_ALIASES[$name]} != *[\;\|\&$'\n']* ]] || return
    seen+="$name "
    IFS=$' \t' read -ra expansion <<<"${BASH_ALIASES[$name]}"
    line=${BASH_ALIASES[$name]}${line#*"$name"} words=("${expansion[@]}" "${words[@]:1}") name=${expansion[0]-}
    _optenum_load_own "${name##*/}"
    _optenum_capture complete -p -- "$name"
    [[ -n $output ]] || _optenum_capture complete -p -- "${name##*/}"
    # bash-completion's catch-all functions know less than optenum.
    [[ $output != *'minimal '* && $output != *'longopt '* ]] || output=''
  done
  COMP_POINT=$((COMP_POINT + ${#line} - ${#COMP_LINE})) COMP_CWORD=$((COMP_CWORD + ${#words[@]} - ${#COMP_WORDS[@]}))
  COMP_LINE=$line COMP_WORDS=("${words[@]}")
  # bash prints a completion quoted, to be read again.
  eval "words=(${output#complete})"
  _optenum_run_completion "$name" "${2-}" "${3-}" "${words[@]:0:${#words[@]}-1}"
  # Without that option, the shell alone would have offered files.
  shopt -q progcomp_alias 2>/dev/null || compopt -o default -o bashdefault
  return 0
}

# COMMAND WORD PREVIOUS OPTION... Completes as `complete OPTION... COMMAND` would have bash do.
_optenum_run_completion() {
  local -a _optenum_call=("${@:1:3}") _optenum_actions=() _optenum_found=()
  shift 3
  compopt +o default +o bashdefault
  while (($#)); do
    case $1 in
      -o) compopt -o "$2" ;;
      -F) "$2" "${_optenum_call[@]}" || : ;;
      -C)
        mapfile -t -O "${#_optenum_found[@]}" _optenum_found <<<"$(
          export COMP_LINE COMP_POINT COMP_KEY COMP_TYPE
          eval "$2"' "${_optenum_call[@]}"'
        )"
        ;;
      -[AGWXPS]) _optenum_actions+=("$1" "$2") ;;
      *)
        [[ $1 != -[df] ]] || compopt -o filenames
        _optenum_actions+=("$1")
        shift
        continue
        ;;
    esac
    shift 2
  done
  ((${#_optenum_actions[@]} == 0)) || mapfile -t -O "${#_optenum_found[@]}" _optenum_found \
    <<<"$(compgen "${_optenum_actions[@]}" -- "${_optenum_call[1]}")"
  local match
  for match in "${_optenum_found[@]}"; do
    [[ -z $match ]] || COMPREPLY+=("$match")
  done
}
