# How zsh reaches the daemon. tab.zsh loads it.

typeset -g _optenum_stalled= _optenum_started= _optenum_reply= _optenum_missed= _optenum_gave_up= _optenum_interrupted=
typeset -gi _optenum_unanswered=0
# This TAB's replies, by request: zsh calls us again for each matcher that it tries.
typeset -gA _optenum_replies

# The timeouts, the lists of commands, `_optenum_find_socket`, which sets `directory`, `_optenum_choose_sign`, and
# `_optenum_add_variables`, which adds to `fields`.
source $_optenum_root/dist/shell/shared.zsh || return

_optenum_has_sockets() {
  zmodload zsh/net/socket zsh/zselect && zmodload -F zsh/system b:sysread b:syswrite
}

# REQUEST. Sets `daemon` to a descriptor, which the caller has to close. Fails as a relay would.
_optenum_send() {
  setopt local_options local_traps
  [[ -e $directory ]] || return 3
  local -a private=($directory(N/Uf:go-rwx:))
  local REPLY
  (( $#private )) || return 1
  zsocket $directory/socket || return 3
  daemon=$REPLY
  trap '' PIPE
  syswrite -o $daemon -- ${1//$'\x1f'/$'\0'}$'\0\0' || :
}

# REQUEST DEADLINE_MS[,PATIENCE_MS]. Sets `_optenum_reply`, and returns what a relay would.
_optenum_exchange() {
  _optenum_has_sockets || { _optenum_relay "$@" once $sign; return }
  local daemon chunk terminal deadline=${2%,*} late=1 due=$sign[1] is_shown
  local -a ready
  local -F SECONDS=0
  {
    _optenum_send $1 || return
    while (( SECONDS * 1000 < deadline )) && [[ -z $_optenum_interrupted ]]; do
      if [[ -n $due ]] && (( SECONDS * 1000 >= due )); then
        due= is_shown=1
        print -rn -- $sign[2] >|$TTY
      fi
      # Briefly, since a trap does not end it.
      zselect -a ready -t 2 -r $daemon $terminal || continue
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
    [[ -z $is_shown ]] || print -rn -- $sign[3] >|$TTY
    [[ -z $daemon ]] || exec {daemon}>&-
    [[ -z $terminal ]] || exec {terminal}<&-
  }
}

# REQUEST RELAY_ARGUMENT... The same through a process, since zsocket can wait forever on a daemon that is stuck.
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
  [[ -x $_optenum_node ]] || _optenum_node=node
  (XDG_RUNTIME_DIR=$XDG_RUNTIME_DIR TMPDIR=$TMPDIR OPTENUM_PLATFORM=$OPTENUM_PLATFORM NODE_OPTIONS= \
    "$_optenum_node" $_optenum_root/dist/daemon/optenumd.js </dev/null >/dev/null &!)
}

# FIELD... Sets `_optenum_reply`.
_optenum_ask() {
  emulate -L zsh -o extended_glob -o no_bg_nice -o no_all_export
  local verb=$'optenum/1\x1fcomplete' directory failure=0 timeout=${(M)OPTENUM_TIMEOUT_MS:#<1->} patience
  [[ -n $timeout ]] || timeout=$_optenum_timeout_ms patience=$_optenum_patience_ms
  local request
  local -a sign
  _optenum_compose complete shell=zsh deadline=$(( timeout * _optenum_deadline_percent / 100 )) patience=$patience \
    "commands=${(j: :)OPTENUM_COMMANDS}" "$@"
  _optenum_reply=${_optenum_replies[$request]}
  # More than the socket holds would wait for the daemon to read it.
  [[ -z $_optenum_reply$_optenum_gave_up ]] && (( $#request < 32768 )) || return 0

  # Ctrl-C would end only the completion. `_optenum_at_key`, where it runs, passes it on to cancel the line.
  [[ -z $_optenum_sees_keys ]] || trap _optenum_interrupted=1 INT
  trap '' QUIT
  _optenum_choose_sign $(( $#RBUFFER + $#POSTDISPLAY ))
  # A daemon that let us wait once has to answer a brief probe before it is waited for again.
  [[ -z $_optenum_stalled ]] || _optenum_relay $verb $(( timeout * _optenum_probe_percent / 100 )) || failure=1
  _optenum_reply=
  (( failure )) || _optenum_exchange $request $timeout${patience:+,$patience} || failure=$?
  (( failure == 0 || failure == 4 )) || [[ -n $_optenum_interrupted ]] || _optenum_start_daemon
  if (( failure == 3 )); then
    _optenum_relay $request $timeout${patience:+,$patience} wait $sign
    failure=$?
  fi
  if [[ -n $_optenum_interrupted ]]; then
    _optenum_reply=$'optenum/1 ok\nnone\n.\n' _optenum_gave_up=1
    return
  fi
  _optenum_stalled=${failure:#[04]} _optenum_replies[$request]=$_optenum_reply
  [[ $_optenum_reply == *$'\n.\n' ]] || _optenum_gave_up=1
  (( failure )) || _optenum_started= _optenum_unanswered=0
} 2>/dev/null

_optenum_forget() {
  _optenum_replies=() _optenum_gave_up=
}

# VERB FIELD... Sets `request` and `directory`.
_optenum_compose() {
  local -a fields=(optenum/1 "$@" cwd=$PWD)
  _optenum_add_variables
  request=${(pj:\x1f:)${fields[@]//$'\x1f'/?}}
  [[ -x $_optenum_node ]] || _optenum_node=node
  _optenum_find_socket
}

# For the background. Tells the daemon of the working directory, also one that is just starting.
_optenum_enter() {
  emulate -L zsh -o extended_glob -o no_all_export
  local request directory
  _optenum_compose enter
  _optenum_relay $request $_optenum_patience_ms wait
}

# NAME. Has the daemon read the program, and does not wait for its reply. Connections that a stuck daemon leaves in its
# queue would at last make zsocket wait, though. So after many in a row, one has to be answered, or a TAB has to be.
_optenum_prepare() {
  local request directory daemon
  local -i many=16 answer_hundredths=5
  local -a ready
  (( _optenum_unanswered <= many )) && [[ -z $_optenum_stalled ]] && _optenum_has_sockets || return
  _optenum_compose prepare command=$1
  {
    (( $#request <= _optenum_longest_quick_request )) && _optenum_send $request || return
    (( ++_optenum_unanswered <= many )) || ! zselect -a ready -t $answer_hundredths -r $daemon || _optenum_unanswered=0
  } always {
    [[ -z $daemon ]] || exec {daemon}>&-
  }
}

# TEXT. Prepares the program that the last command in the text runs. No word is sent that is not a program's name.
_optenum_read_ahead() {
  emulate -L zsh -o extended_glob -o no_all_export -o no_hash_cmds
  local -a typed=(${(z)1}) expanded
  local word is_behind_prefix
  typed=(${typed[typed[(I)(\;|\||\|\&|\|\||\&\&|\&|\(|\{)]+1,-1]})
  while (( $#typed )); do
    word=$typed[1]
    shift typed
    if [[ -n $aliases[$word] ]] && (( ! $expanded[(Ie)$word] )); then
      expanded+=($word)
      typed=(${(z)aliases[$word]} $typed)
    elif [[ $word == [[:IDENT:]]##=* ]] || (( $reswords[(Ie)$word] )); then
      continue
    elif [[ "$_optenum_prefixes noglob " == *" $word "* ]]; then
      is_behind_prefix=1
    else
      word=${${(Q)word}/#\~\//$HOME/}
      (( ! $_optenum_prepared[(Ie)$word] && ! $+builtins[$word] )) || return 0
      if whence -p -- $word >/dev/null; then
        [[ " ${(j: :)OPTENUM_COMMANDS} " != *" -${word:t} "* ]] && _optenum_prepare $word && _optenum_prepared+=($word)
        return 0
      fi
      [[ -n $is_behind_prefix ]] || return 0
    fi
  done
} 2>/dev/null
