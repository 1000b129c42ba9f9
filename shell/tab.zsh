# The part of optenum.zsh that is loaded at the first TAB. Saved copies of that file call `_optenum_complete` and
# `_optenum_bare_complete`, which succeed if the word is dealt with.

typeset -g _optenum_stalled= _optenum_started= _optenum_reply= _optenum_missed= _optenum_gave_up=
# This TAB's replies, by request: zsh calls us again for each matcher that it tries.
typeset -gA _optenum_replies

# The timeouts, the lists of commands, `_optenum_find_socket`, which sets `directory`, and `_optenum_add_variables`,
# which adds to `fields`.
source $_optenum_root/dist/shell/shared.zsh || return

# REQUEST DEADLINE_MS[,PATIENCE_MS]. Sets `_optenum_reply`, and returns what a relay would.
_optenum_exchange() {
  zmodload zsh/net/socket zsh/zselect && zmodload -F zsh/system b:sysread b:syswrite || { _optenum_relay "$@"; return }
  [[ -e $directory ]] || return 3
  local -a private=($directory(N/Uf:go-rwx:))
  local REPLY chunk terminal deadline=${2%,*} late=1
  local -a ready
  local -F SECONDS=0
  local -i hundredths
  (( $#private )) || return 1
  zsocket $directory/socket || return 3
  local daemon=$REPLY
  trap '' PIPE
  {
    syswrite -o $daemon -- ${1//$'\x1f'/$'\0'}$'\0\0'
    while (( (hundredths = deadline / 10. - SECONDS * 100 + 1) > 0 )); do
      zselect -a ready -t $hundredths -r $daemon $terminal || break
      (( $ready[(Ie)$daemon] )) || break
      sysread -i $daemon -s 65536 chunk || return 0
      _optenum_reply+=$chunk
      [[ $2 == *,* && $_optenum_reply == $'optenum/1 reading\n'* ]] || continue
      _optenum_reply=${_optenum_reply#*$'\n'} deadline=${2#*,} late=4
      # A key makes it readable, and is left there for the shell.
      [[ -n $terminal || ! -r $TTY ]] || exec {terminal}<$TTY
    done
    return late
  } always {
    exec {daemon}>&-
    [[ -z $terminal ]] || exec {terminal}<&-
  }
}

# REQUEST TIMES [wait]. The same through a process, since zsocket can wait forever on a daemon that is stuck.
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

# FIELD... Sets `_optenum_reply`.
_optenum_ask() {
  emulate -L zsh -o extended_glob -o no_bg_nice -o no_all_export
  local verb=$'optenum/1\x1fcomplete' directory failure=0 timeout=${(M)OPTENUM_TIMEOUT_MS:#<1->} patience
  [[ -n $timeout ]] || timeout=$_optenum_timeout_ms patience=$_optenum_patience_ms
  local -a fields=(shell=zsh deadline=$(( timeout * _optenum_deadline_percent / 100 )) patience=$patience cwd=$PWD
    "commands=${(j: :)OPTENUM_COMMANDS}" "$@")
  _optenum_add_variables
  local request=$verb$'\x1f'${(pj:\x1f:)${fields[@]//$'\x1f'/?}}
  _optenum_reply=${_optenum_replies[$request]}
  # More than the socket holds would wait for the daemon to read it.
  [[ -z $_optenum_reply$_optenum_gave_up ]] && (( $#request < 32768 )) || return 0

  [[ -x $_optenum_node ]] || _optenum_node=node
  _optenum_find_socket
  # A daemon that let us wait once has to answer a brief probe before it is waited for again.
  [[ -z $_optenum_stalled ]] || _optenum_relay $verb $(( timeout * _optenum_probe_percent / 100 )) || failure=1
  _optenum_reply=
  (( failure )) || _optenum_exchange $request $timeout${patience:+,$patience} || failure=$?
  (( failure == 0 || failure == 4 )) || _optenum_start_daemon
  if (( failure == 3 )); then
    _optenum_relay $request $timeout${patience:+,$patience} wait
    failure=$?
  fi
  _optenum_stalled=${failure:#[04]} _optenum_replies[$request]=$_optenum_reply
  [[ $_optenum_reply == *$'\n.\n' ]] || _optenum_gave_up=1
  (( failure )) || _optenum_started=
} 2>/dev/null

_optenum_forget() {
  _optenum_replies=() _optenum_gave_up=
}

# COMMAND FIELD... Sets `heading`, `kind` and `stem`, and the candidates: in `joined` those that an `=` follows, in
# `open` the options that end in another such mark, and in `plain` the others. Fails if the word is not ours.
_optenum_read_reply() {
  local body=${functions[$1]-}
  (( $#body <= _optenum_longest_function )) || body=
  _optenum_ask "function=$1" "body=$body" "${@:2}"
  [[ $_optenum_reply == $'optenum/1 ok\n'* && ${_optenum_reply[-3,-1]} == $'\n.\n' ]] || return 1
  local -a lines=(${(f)_optenum_reply})
  heading=("${(@ps:\t:)lines[2]}")
  kind=$heading[1] stem=$heading[3] plain=("${(@)lines[3,-2]}")
  joined=(${${(M)plain:#?*=$'\t'*}/=$'\t'/$'\t'}) plain=(${plain:#?*=$'\t'*})
  [[ $kind != option ]] || open=(${(M)plain:#--*:$'\t'*}) plain=(${plain:#--*:$'\t'*})
  [[ $kind == (option|value|command|file|directory|user|group|host|pid|signal|none) ]]
}

# COMPADD_OPTION... Adds the candidates, with their descriptions unless `separator` is empty.
_optenum_add() {
  local -a all=($joined $open $plain) names descriptions shown listing suffix
  local width=${#${(O@)${all[@]%%$'\t'*}//?/x}[1]} group
  local -i matches=$compstate[nmatches]
  [[ -z $separator || $all != *$'\t'[^\ ]* ]] || listing=(-l -d shown)
  # `--n-b` for `--night-bus`, as in zsh's own completions.
  [[ $kind != option ]] || listing+=(-M 'r:|[_-]=* r:|=*')
  for group in joined open plain; do
    (( ${(P)#group} )) || continue
    names=("${(@)${(@P)group}%%$'\t'*}") descriptions=("${(@)${(@P)group}#*$'\t'}")
    builtin printf -v shown "%-$(( width < 32 ? width : 32 ))s ${${separator//\\/\\\\}//\%/%%} %s" \
      "${(@)names:^descriptions}"
    shown=("${(@mr:COLUMNS-1:)${(@)shown% $separator }}")
    case $group/$heading[2] in
      (joined/*) suffix=(-qS=) ;;
      (plain/space) suffix=() ;;
      (*) suffix=(-S '') ;;
    esac
    compadd "$@" $listing "${suffix[@]}" -a names
  done
  (( compstate[nmatches] > matches ))
}

# Lets -a and --all share a line, but takes three times as long.
_optenum_describe() {
  local group
  for group in joined open plain; do
    set -A $group "${(@)${(@)${(@)${(@)${(@P)group}//\\/\\\\}//:/\\:}%$'\t'}/$'\t'/:}"
  done
  _describe -t options option plain -- joined -qS= -- open -S ''
}

# [FIELD...]
_optenum_complete() {
  local kind stem separator label wanted=loose
  local -a heading joined open plain expl
  local -i matches=$compstate[nmatches]
  comppostfuncs+=(_optenum_forget)
  # Corrections, patterns, and a first matcher that looks inside words can reach any candidate.
  [[ -z $_comp_correct && $_completer != match && $_matchers[1] != (|* )[lbeLBE]:* ]] || wanted=any
  _optenum_read_reply "$words[1]" "line=${(j: :)words[1,CURRENT-1]} $QIPREFIX$IPREFIX$PREFIX" match=$wanted "$@" ||
    return 1
  # Behind a runner, the program may have a completion of its own.
  [[ -z ${_comps[${${(M)heading[5,-1]:#program=*}#*=}]} ]] || return 1
  label=${${${(M)heading[5,-1]:#label=*}#*=}//[^[:alnum:]_ |-]}
  compset -P "${(b)stem}"
  case $kind in
    (option|value|command)
      if [[ $kind == option && $PREFIX == - ]]; then
        _optenum_describe
      else
        zstyle -s ":completion:${curcontext}:${kind}s" list-separator separator || separator=--
        zstyle -T ":completion:${curcontext}:${kind}s" verbose || separator=
        _wanted ${kind}s expl "${(L)label:-$kind}" _optenum_add
      fi
      [[ $heading[5] != files=1 ]] || kind=file
      [[ $heading[5] != also=* ]] || kind=${heading[5]#*=}
      ;;
    (none) _message -e values "${(L)label:-value}"; return 0 ;;
  esac
  case $kind in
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

# LIST. Whether a word before the cursor names one of these commands, perhaps with a version.
_optenum_line_names() {
  local -a listed=(${=1}) names=(${words[1,CURRENT-1]:t})
  names+=(${names%%[0-9]*})
  names=(${names:*listed})
  (( $#names ))
}

# Answers before a command's own completion if the user prefers optenum for it, or if the word belongs to a program
# behind a runner. Else runs that completion, and fills in if it has nothing. Sets `_compskip` if zsh is to do no more.
_optenum_around_own() {
  local _optenum_field _optenum_insert=$compstate[insert] _optenum_list=$compstate[list]
  local -i _optenum_matches=$compstate[nmatches] _optenum_status=0
  if { _optenum_line_names " ${(j: :)${(@)${=OPTENUM_COMMANDS}#+}}" && _optenum_complete preferred=1 } ||
    { _optenum_line_names $_optenum_runners && _optenum_complete prefixed=1 }; then
    _compskip=all
    return 0
  fi
  if [[ $IPREFIX$PREFIX != -* ]]; then
    _optenum_line_names $_optenum_plugin_hosts || return 1
    _optenum_field=plugin=1
  fi
  _normal -s || _optenum_status=$?
  if (( compstate[nmatches] == _optenum_matches )); then
    local _optenum_own_insert=$compstate[insert] _optenum_own_list=$compstate[list]
    # A function that only shows a message turns insertion off.
    compstate[insert]=$_optenum_insert compstate[list]=$_optenum_list
    _optenum_complete $_optenum_field && _optenum_status=0 ||
      compstate[insert]=$_optenum_own_insert compstate[list]=$_optenum_own_list
  fi
  _compskip=all
  return _optenum_status
}

# Without compinit: asks before any completion starts, so that zsh's own is left as it is.
_optenum_bare_complete() {
  emulate -L zsh
  local kind stem separator=--
  local -a heading joined open plain typed=(${(z)LBUFFER})
  # A further TAB may be a step through the menu of zsh's own completion.
  [[ -z $_optenum_missed || $LASTWIDGET != $WIDGET ]] || return
  _optenum_missed=
  _optenum_forget
  _optenum_read_reply "$typed[1]" "line=$PREBUFFER$LBUFFER" match=loose "aliases=${(pkj:\x1e:)aliases}" \
    "expansions=${(pvj:\x1e:)aliases}" || return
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
  [[ $kind != (option|value|command) ]] || _optenum_add
  [[ $heading[5] != also=* ]] || kind=${heading[5]#*=}
  case $kind in
    (none) return ;;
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
