# shellcheck shell=bash disable=SC2154
# The part of optenum.bash that is loaded at the first TAB. Saved copies of that file call `_optenum_complete`.

_optenum_relay=()
_optenum_prefixes='' _optenum_runners='' _optenum_plugin_hosts=''
# The timeouts, those lists, `_optenum_find_socket`, which sets `directory`, and `_optenum_add_variables`, which adds
# to `fields`.
# shellcheck source=/dev/null
[[ ! -r $_optenum_root/dist/shell/shared.bash ]] || . "$_optenum_root/dist/shell/shared.bash"

# At each TAB, since an upgrade may remove or add a relay while this shell is open.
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

# REQUEST TIMES [wait]. Sets `reply`. Returns 3 if nobody listens, and 4 if the daemon needs longer than we wait.
_optenum_exchange() {
  reply=$(exec -c "${_optenum_relay[@]}" "$directory" "${@:2}" <<<"$1")
}

_optenum_start_daemon() {
  [[ -z ${_optenum_started-} ]] ||
    ((SECONDS - _optenum_started >= _optenum_restart_seconds || SECONDS < _optenum_started)) || return 0
  _optenum_started=$SECONDS
  (XDG_RUNTIME_DIR=${XDG_RUNTIME_DIR-} TMPDIR=${TMPDIR-} NODE_OPTIONS='' \
    "$_optenum_node" "$_optenum_root/dist/daemon/optenumd.js" </dev/null >/dev/null &)
}

# FIELD... Sets `reply` to a whole reply, or fails.
_optenum_ask() {
  local IFS=$'\x1f' verb=$'optenum/1\x1fcomplete' directory timeout=${OPTENUM_TIMEOUT_MS-} status=0
  local patience=''
  [[ $timeout == [1-9]* && $timeout != *[!0-9]* ]] || timeout=$_optenum_timeout_ms patience=$_optenum_patience_ms
  local request="$verb${IFS}deadline=$((timeout * _optenum_deadline_percent / 100))${IFS}patience=$patience"
  request+=${1+$IFS}${*//$IFS/?}
  _optenum_choose_relay
  _optenum_find_socket
  # A daemon that let us wait once has to answer a brief probe before it is waited for again.
  [[ -z ${_optenum_stalled-} ]] || _optenum_exchange "$verb" $((timeout * _optenum_probe_percent / 100)) || status=1
  ((status)) || _optenum_exchange "$request" "$timeout${patience:+,$patience}" || status=$?
  ((status == 0 || status == 4)) || _optenum_start_daemon
  if ((status == 3)); then
    status=0
    _optenum_exchange "$request" "$timeout${patience:+,$patience}" wait || status=$?
  fi
  ((status == 0 || status == 4)) && _optenum_stalled='' || _optenum_stalled=1
  ((status == 0)) || return 1
  _optenum_started=''
  [[ $reply == $'optenum/1 ok\n'* && ${reply: -2} == $'\n.' ]]
} 2>/dev/null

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
  output=''
  [[ ${line##* } != *[!-]* ]] || _optenum_capture bind -v
  if [[ $output == *'completion-ignore-case on'* ]]; then
    [[ $output == *'completion-map-case on'* ]] && fields+=(match=case-map) || fields+=(match=case)
  fi
  IFS=' '
  fields+=("commands=${OPTENUM_COMMANDS[*]}")
}

# [FIELD...] Succeeds if the word is dealt with. Sets the caller's `_optenum_kind` to the kind of the reply. A caller
# that may come here twice in one TAB declares `_optenum_settled`, so that nothing is waited for twice.
_optenum_complete() {
  local - IFS=$'\x1e' reply heading spacing lead start note
  set -f +aeuk
  local -a fields=(shell=bash "line=${COMP_LINE:0:COMP_POINT}" "uncut=$_optenum_uncut" "cwd=$PWD" "type=$COMP_TYPE"
    "columns=$COLUMNS" "wordbreaks=${COMP_WORDBREAKS-=:}" "$@")
  _optenum_kind=unknown
  [[ -z $_optenum_settled ]] && _optenum_add_variables || return 1
  _optenum_add_definitions
  # From here on nothing counts characters.
  local LC_ALL=C
  [[ ! -v _optenum_settled ]] || _optenum_settled=1
  _optenum_ask "${fields[@]}" || return 1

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

_optenum_is_dashed() {
  local line=${COMP_LINE:0:COMP_POINT}
  [[ ${line##*[[:space:]]} == -* ]]
}

_optenum_fill_in() {
  _optenum_is_dashed && _optenum_complete
}

# FUNCTION COMMAND ARGUMENT... Runs a command's own completion, unless the user prefers optenum for it. Corrects it if
# the word belongs to a program behind the command, and fills in if it has nothing.
_optenum_around_own() {
  local _optenum_name=${2-} _optenum_line=$COMP_LINE _optenum_point=$COMP_POINT _optenum_kind _optenum_status=0
  local _optenum_passed_on='' _optenum_choices
  _optenum_name=${_optenum_name##*/}
  [[ -v _optenum_settled ]] || local _optenum_settled=''
  printf -v _optenum_choices ' %s ' "${OPTENUM_COMMANDS[@]-}"
  [[ $_optenum_choices == *[[:space:]+]"$_optenum_name"[[:space:]]* ]] && _optenum_complete preferred=1 && return 0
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
    [[ $_optenum_plugin_hosts == *" $_optenum_name "* ]] && _optenum_complete plugin=1 && return 0
  fi
  return "$_optenum_status"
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
  if (($2 < COMP_CWORD)) && [[ $_optenum_name == [[:alnum:]]* ]] && ! complete -p -- "$_optenum_name" &>/dev/null; then
    if declare -F _comp_load >/dev/null; then
      _comp_load -D -- "$_optenum_name" || :
    else
      _completion_loader "$_optenum_name" || :
    fi
    _optenum_hook_own
  fi
  "$@" || _optenum_status=$?
  [[ -z ${COMPREPLY[*]-} ]] && COMP_LINE=$_optenum_line COMP_POINT=$_optenum_point _optenum_fill_in && return 0
  return "$_optenum_status"
}

# COMMAND WORD PREVIOUS. Does what `shopt -s progcomp_alias` asks for, which bash does only if there is no default
# completer. Succeeds if the command is an alias for one that has a completion.
_optenum_follow_alias() {
  shopt -q progcomp_alias 2>/dev/null || return
  local name=$1 seen=' ' output='' line=$COMP_LINE
  local -a expansion words=("${COMP_WORDS[@]}")
  while [[ -z $output ]]; do
    [[ -n $name && -n ${BASH_ALIASES[$name]-} && $seen != *" $name "* ]] || return
    seen+="$name "
    IFS=$' \t' read -ra expansion <<<"${BASH_ALIASES[$name]}"
    line=${BASH_ALIASES[$name]}${line#*"$name"} words=("${expansion[@]}" "${words[@]:1}") name=${expansion[0]-}
    _optenum_capture complete -p -- "$name"
    [[ -n $output ]] || _optenum_capture complete -p -- "${name##*/}"
  done
  COMP_POINT=$((COMP_POINT + ${#line} - ${#COMP_LINE})) COMP_CWORD=$((COMP_CWORD + ${#words[@]} - ${#COMP_WORDS[@]}))
  COMP_LINE=$line COMP_WORDS=("${words[@]}")
  # bash prints a completion quoted, to be read again.
  eval "words=(${output#complete})"
  _optenum_run_completion "$name" "${2-}" "${3-}" "${words[@]:0:${#words[@]}-1}"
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
