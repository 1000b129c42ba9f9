# shellcheck shell=bash disable=SC2154
# The part of optenum.bash that is loaded at the first TAB. Saved copies of that file call `_optenum_complete`.

_optenum_relay=()
_optenum_prefixes=''
# The timeouts, the prefixes, `_optenum_find_socket`, which sets `directory`, and `_optenum_add_variables`, which adds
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

# REQUEST DEADLINE_MS [wait]. Sets `reply`. Returns 3 if nobody listens.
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
  [[ $timeout == [1-9]* && $timeout != *[!0-9]* ]] || timeout=$_optenum_timeout_ms
  local request="$verb${IFS}deadline=$((timeout * _optenum_deadline_percent / 100))$IFS${*//$IFS/?}"
  _optenum_choose_relay
  _optenum_find_socket
  # A daemon that let us wait once has to answer a brief probe before it is waited for again.
  [[ -z ${_optenum_stalled-} ]] || _optenum_exchange "$verb" $((timeout * _optenum_probe_percent / 100)) || status=1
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

# [FIELD...] Succeeds if the word is dealt with. Sets the caller's `_optenum_kind` to the kind of the reply.
_optenum_complete() {
  local - IFS=$'\x1e' reply heading spacing lead start
  set -f +aeuk
  local -a fields=(shell=bash "line=${COMP_LINE:0:COMP_POINT}" "uncut=$_optenum_uncut" "cwd=$PWD" "type=$COMP_TYPE"
    "columns=$COLUMNS" "wordbreaks=${COMP_WORDBREAKS-=:}" "$@")
  _optenum_kind=unknown
  _optenum_add_variables || return 1
  shopt -q expand_aliases && fields+=("aliases=${!BASH_ALIASES[*]}" "expansions=${BASH_ALIASES[*]}")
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
      # Without noquote, ble.sh would quote the matches a second time.
      compopt +o filenames +o nospace -o noquote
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

# COMMAND. Called once the command's completion is loaded. Some of those for prefixes, such as ionice's, take every
# word for the prefix's own.
_optenum_hook_prefix() {
  [[ $_optenum_prefixes == *" $1 "* ]] || return 0
  local output
  _optenum_capture complete -p -- "$1"
  [[ $output == *' -F '* && $output != *_optenum_after_prefix* ]] || return 0
  local original=${output##* -F }
  original=${original%% *}
  [[ $original != *minimal && $original != *longopt ]] || return 0
  printf -v "_optenum_own_$1" %s "$original"
  eval "${output/ -F $original / -F _optenum_after_prefix }"
}

# For `sudo ionice`, bash-completion would load ionice's completion without passing through our default completer.
_optenum_hook_inner_prefixes() {
  local word
  for word in "${COMP_WORDS[@]:1:COMP_CWORD > 0 ? COMP_CWORD - 1 : 0}"; do
    [[ $_optenum_prefixes != *" $word "* ]] || complete -p -- "$word" &>/dev/null || _optenum_default "$word" || :
  done
}

# COMMAND ARGUMENT... Runs the prefix's own completion, and corrects it if the word belongs to the command behind it.
_optenum_after_prefix() {
  local original=_optenum_own_${1##*/} _optenum_passed_on=no _optenum_kind
  [[ -v $original ]] || return 0
  "${!original}" "$@" || :
  [[ $_optenum_passed_on == yes ]] || _optenum_complete prefixed=1 || :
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
