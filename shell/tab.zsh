# The part of optenum.zsh that is loaded at the first TAB. Saved copies of that file call `_optenum_complete` and
# `_optenum_bare_complete`, which succeed if the word is dealt with.

typeset -g _optenum_stalled= _optenum_started= _optenum_request= _optenum_reply= _optenum_missed=

# The timeouts, `_optenum_find_socket`, which sets `directory`, and `_optenum_add_variables`, which adds to `fields`.
source $_optenum_root/dist/shell/shared.zsh || return

# REQUEST DEADLINE_MS. Sets `_optenum_reply`. Returns 3 if nobody listens.
_optenum_exchange() {
  zmodload zsh/net/socket && zmodload -F zsh/system b:sysread b:syswrite || { _optenum_relay "$@"; return }
  [[ -e $directory ]] || return 3
  local -a private=($directory(N/Uf:go-rwx:))
  local REPLY chunk
  local -F SECONDS=0 left
  (( $#private )) || return 1
  zsocket $directory/socket || return 3
  local daemon=$REPLY
  trap '' PIPE
  {
    syswrite -o $daemon -- ${1//$'\x1f'/$'\0'}$'\0\0'
    while (( (left = $2 / 1000. - SECONDS) > 0 )); do
      sysread -i $daemon -s 65536 -t $left chunk || return $(( $? == 4 ))
      _optenum_reply+=$chunk
    done
    return 1
  } always {
    exec {daemon}>&-
  }
}

# REQUEST DEADLINE_MS [wait]. The same through a process, since zsocket can wait forever on a daemon that is stuck.
_optenum_relay() {
  local -a relay=("$_optenum_node" $_optenum_root/dist/daemon/completion/relay.js)
  whence -p perl >/dev/null && relay=(perl $_optenum_root/shell/relay.pl)
  [[ -x $_optenum_root/dist/relay ]] && relay=($_optenum_root/dist/relay)
  _optenum_reply=$(print -r -- $1 | PERL5OPT= PERL_UNICODE=0 NODE_OPTIONS= command $relay $directory "${@:2}")$'\n'
}

_optenum_start_daemon() {
  [[ -z $_optenum_started ]] ||
    (( SECONDS - _optenum_started >= _optenum_restart_seconds || SECONDS < _optenum_started )) || return 0
  _optenum_started=$SECONDS
  (XDG_RUNTIME_DIR=$XDG_RUNTIME_DIR TMPDIR=$TMPDIR NODE_OPTIONS= \
    "$_optenum_node" $_optenum_root/dist/daemon/optenumd.js </dev/null >/dev/null &!)
}

# FIELD... Sets `_optenum_reply`, unless this TAB has asked already.
_optenum_ask() {
  emulate -L zsh -o extended_glob -o no_bg_nice -o no_all_export
  local verb=$'optenum/1\x1fcomplete' directory failure=0
  local timeout=${${(M)OPTENUM_TIMEOUT_MS:#<1->}:-$_optenum_timeout_ms}
  local -a fields=(shell=zsh deadline=$(( timeout * _optenum_deadline_percent / 100 )) cwd=$PWD "$@")
  _optenum_add_variables
  local request=$verb$'\x1f'${(pj:\x1f:)${fields[@]//$'\x1f'/?}}
  [[ $request != $_optenum_request ]] || return 0
  _optenum_request= _optenum_reply=
  # More than the socket holds would wait for the daemon to read it.
  (( $#request < 32768 )) || return 0

  [[ -x $_optenum_node ]] || _optenum_node=node
  _optenum_find_socket
  # A daemon that let us wait once has to answer a brief probe before it is waited for again.
  [[ -z $_optenum_stalled ]] || _optenum_relay $verb $(( timeout * _optenum_probe_percent / 100 )) || failure=1
  _optenum_reply=
  (( failure )) || _optenum_exchange $request $timeout || failure=$?
  (( failure )) && _optenum_start_daemon
  (( failure == 3 )) && _optenum_relay $request $timeout wait && failure=0
  _optenum_request=$request _optenum_stalled=${failure:#0}
  (( failure )) || _optenum_started=
} 2>/dev/null

_optenum_forget() {
  _optenum_request=
}

# FIELD... Sets `heading`, `kind` and `stem`, and the candidates: in `joined` the options that an `=` follows, and in
# `plain` the others. Fails if the word is not ours.
_optenum_read_reply() {
  _optenum_ask "$@"
  [[ $_optenum_reply == $'optenum/1 ok\n'* && ${_optenum_reply[-3,-1]} == $'\n.\n' ]] || return 1
  local -a lines=(${(f)_optenum_reply})
  heading=("${(@ps:\t:)lines[2]}")
  kind=$heading[1] stem=$heading[3] plain=("${(@)lines[3,-2]}")
  if [[ $kind == option ]]; then
    joined=(${${(M)plain:#--*=$'\t'*}/=$'\t'/$'\t'}) plain=(${plain:#--*=$'\t'*})
  fi
  [[ $kind == (option|value|command|file|directory|user|group|host|pid|signal) ]]
}

# SEPARATOR COMPADD_OPTION... Adds `joined` and `plain`, with their descriptions unless the separator is empty.
_optenum_add() {
  local -a all=($joined $plain) names descriptions shown listing suffix=(-qS=)
  local width=${#${(O@)${all[@]%%$'\t'*}//?/x}[1]} group
  [[ -z $1 || $all != *$'\t'[^\ ]* ]] || listing=(-l -d shown)
  for group in joined plain; do
    names=("${(@)${(@P)group}%%$'\t'*}") descriptions=("${(@)${(@P)group}#*$'\t'}")
    builtin printf -v shown "%-$(( width < 32 ? width : 32 ))s ${${1//\\/\\\\}//\%/%%} %s" "${(@)names:^descriptions}"
    shown=("${(@mr:COLUMNS-1:)${(@)shown% $1 }}")
    compadd "${@:2}" $listing $suffix -a names
    suffix=()
    [[ $heading[2] == space ]] || suffix=(-S '')
  done
}

# Lets -a and --all share a line, but takes three times as long.
_optenum_describe() {
  joined=("${(@)${(@)${(@)${(@)joined//\\/\\\\}//:/\\:}%$'\t'}/$'\t'/:}")
  plain=("${(@)${(@)${(@)${(@)plain//\\/\\\\}//:/\\:}%$'\t'}/$'\t'/:}")
  _describe -t options option plain -- joined -qS=
}

_optenum_complete() {
  local kind stem separator
  local -a heading joined plain expl
  local -i matches=$compstate[nmatches]
  comppostfuncs+=(_optenum_forget)
  _optenum_read_reply "line=${(j: :)words[1,CURRENT-1]} $QIPREFIX$IPREFIX$PREFIX" || return 1
  compset -P "${(b)stem}"
  case $kind in
    (option|value|command)
      if [[ $kind == option && $PREFIX == - ]]; then
        _optenum_describe
      else
        zstyle -s ":completion:$curcontext:${kind}s" list-separator separator || separator=--
        zstyle -T ":completion:$curcontext:${kind}s" verbose || separator=
        _description ${kind}s expl $kind
        _optenum_add "$separator" "$expl[@]"
      fi
      [[ $heading[5] != files=1 ]] || _files
      ;;
    (file) _files ;;
    (directory) _files -/ ;;
    (user) _users ;;
    (group) _groups ;;
    (host) _hosts ;;
    (pid) _pids ;;
    (signal) _signals ;;
  esac
  (( compstate[nmatches] > matches ))
}

# Without compinit: asks before any completion starts, so that zsh's own is left as it is.
_optenum_bare_complete() {
  emulate -L zsh
  local kind stem
  local -a heading joined plain
  # A further TAB may be a step through the menu of zsh's own completion.
  [[ -z $_optenum_missed || $LASTWIDGET != $WIDGET ]] || return
  _optenum_missed=
  _optenum_forget
  _optenum_read_reply "line=$PREBUFFER$LBUFFER" "aliases=${(pkj:\x1e:)aliases}" "expansions=${(pvj:\x1e:)aliases}" ||
    return
  [[ $kind != file || -n $stem ]] || return
  zle -C _optenum_bare_matches .complete-word _optenum_bare_matches
  zle _optenum_bare_matches
  [[ -z $_optenum_missed ]]
}

# QUALIFIER. Adds the files that have this glob qualifier.
_optenum_bare_files() {
  local parent=${${(Q)${(M)PREFIX##*/}}/#\~\//$HOME/}
  compset -P '*/'
  local dot=${(M)PREFIX#.}
  local -a names=($parent$dot*(N${~1}:t))
  compadd -f -W ${parent:-./} -a names
}

# None of the functions that _optenum_complete uses exist here. Sets `_optenum_missed` if nothing matches.
_optenum_bare_matches() {
  emulate -L zsh -o extended_glob
  # A compctl for this command wins.
  zmodload zsh/compctl && compcall || return
  compset -P "${(b)stem}"
  case $kind in
    (option|value|command) _optenum_add -- ;;
    (directory) _optenum_bare_files -/ ;;
    (user) compadd -- ${${(f)"$(command getent passwd 2>/dev/null)"}%%:*} ;;
    (group) compadd -- ${${(f)"$(command getent group 2>/dev/null)"}%%:*} ;;
    (host) compadd -- ${=${(f)"$(command getent hosts 2>/dev/null)"}#* } ;;
    (pid) compadd -- /proc/<->(N:t) ;;
    (signal) compadd -- ${signals[2,-3]} ;;
  esac
  [[ $kind != file && $heading[5] != files=1 ]] || _optenum_bare_files ''
  (( compstate[nmatches] )) || _optenum_missed=1
}
