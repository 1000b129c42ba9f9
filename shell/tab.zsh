# The part of optenum.zsh that is loaded at the first TAB. Saved copies of that file call `_optenum_complete` and
# `_optenum_bare_complete`, which succeed if the word is dealt with.

source $_optenum_root/shell/ask.zsh || return

# COMMAND FIELD... Sets `heading`, `kind` and `stem`, and the candidates: in `joined` those that an `=` follows, in
# `open` the options that end in another such mark and the directories, and in `plain` the others. Fails if the word is not ours.
_optenum_read_reply() {
  local body=${functions[$1]-} names
  (( $#body <= _optenum_longest_function )) || body=
  # The name of an option is never that of a variable.
  [[ ${LBUFFER##* } == -[^=]# ]] || names=${(kj: :)parameters[(R)*-export*]}
  _optenum_ask "function=$1" "body=$body" "names=$names" "${@:2}"
  [[ $_optenum_reply == $'optenum/1 ok\n'* && ${_optenum_reply[-3,-1]} == $'\n.\n' ]] || return 1
  local -a lines=(${(f)_optenum_reply})
  heading=("${(@ps:\t:)lines[2]}")
  kind=$heading[1] stem=$heading[3] plain=("${(@)lines[3,-2]}")
  joined=(${${(M)plain:#?*=$'\t'*}/=$'\t'/$'\t'}) plain=(${plain:#?*=$'\t'*})
  [[ $kind != option ]] || open=(${(M)plain:#--*:$'\t'*}) plain=(${plain:#--*:$'\t'*})
  [[ $kind != value ]] || { open=(${(M)plain:#[^$'\t']#/$'\t'*}); plain=(${plain:|open}) }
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
  _optenum_read_reply "$words[1]" "line=${(j: :)words[1,CURRENT-1]} $QIPREFIX$IPREFIX$PREFIX" match=$wanted \
    "whole=$PREBUFFER$LBUFFER" "$@" || return 1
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

# A completion goes by the command's name alone. If that is a path, sets `_optenum_name`, and `_optenum_fit` to how well
# it suits: `unsure` if no program of that name is installed, `version` if one is and this is another in a bin directory,
# and `namesake` if this is another elsewhere, as `./service` is.
_optenum_weigh_path() {
  local -a candidates=($words[1])
  local file installed fit=unsure
  [[ $_optenum_prefixes != *" $words[1] "* ]] || candidates=($words[2,CURRENT-1])
  for file in ${${(Q)${(M)candidates:#*/*}}/#\~\//$HOME/} ''; do
    [[ ! -f $file || ! -x $file ]] || break
  done
  [[ -n $file && -n $_comps[${file:t}] && -z $_comps[$file]$_comps[$PWD/$file] ]] || return 0
  for installed in ${(M)^path:#/*}/${file:t} {/usr,}/sbin/${file:t}; do
    [[ -f $installed ]] || continue
    [[ ! $installed -ef $file ]] || return 0
    [[ $file:h == *bin ]] && fit=version || fit=namesake
  done
  _optenum_name=${file:t} _optenum_fit=$fit
}

# Answers before a command's own completion if the user prefers optenum for it, or if the word belongs to a program
# behind a runner. Else runs that completion, and fills in if it has nothing. Sets `_compskip` if zsh is to do no more.
_optenum_around_own() {
  local _optenum_field _optenum_insert=$compstate[insert] _optenum_list=$compstate[list]
  local _optenum_name _optenum_fit
  local -i _optenum_matches=$compstate[nmatches] _optenum_status=0
  _optenum_weigh_path
  if { _optenum_line_names " ${(j: :)${(@)${=OPTENUM_COMMANDS}#+}}" && _optenum_complete preferred=1 } ||
    { _optenum_line_names $_optenum_runners && _optenum_complete prefixed=1 } ||
    { [[ $_optenum_fit == version ]] && _optenum_complete }; then
    _compskip=all
    return 0
  fi
  if [[ $_optenum_fit == namesake ]]; then
    local _optenum_own=$_comps[$_optenum_name]
    {
      _comps[$_optenum_name]=
      _normal -s
      return
    } always {
      _comps[$_optenum_name]=$_optenum_own _compskip=all
    }
  fi
  if [[ $IPREFIX$PREFIX != -* && $_optenum_fit != unsure ]]; then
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
  emulate -L zsh -o extended_glob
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

# DATABASE. macOS has no getent.
_optenum_entries() {
  [[ -z $_optenum_darwin ]] && command getent $1 || print -rl -- ${${(f)"$(</etc/$1)"}%%\#*}
} 2>/dev/null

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
    (user) compadd -k userdirs ;;
    (group) compadd -- ${${(f)"$(_optenum_entries group)"}%%:*} ;;
    (host) compadd -- ${=${(f)"$(_optenum_entries hosts)"}#*[[:space:]]} ;;
    (pid) if [[ -n $_optenum_darwin ]]; then compadd -- $(/bin/ps -A -o pid=); else compadd -- /proc/<->(N:t); fi ;;
    (signal) compadd -- ${signals[2,-3]} ;;
  esac
  [[ $kind != file && $heading[5] != files=1 ]] || _optenum_bare_files ''
  (( compstate[nmatches] )) || _optenum_missed=1
}
