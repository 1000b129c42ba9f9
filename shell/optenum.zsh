# optenum's TAB completion for zsh. docs/shims.md explains how it works.

# Aliases and some options would change how the functions below are parsed.
'builtin' 'typeset' -ga _optenum_options
_optenum_options=()
[[ ! -o aliases ]] || _optenum_options+=(aliases)
[[ ! -o sh_glob ]] || _optenum_options+=(sh_glob)
[[ ! -o rc_quotes ]] || _optenum_options+=(rc_quotes)
[[ ! -o ignore_braces ]] || _optenum_options+=(ignore_braces)
'builtin' 'unsetopt' aliases sh_glob rc_quotes ignore_braces

typeset -g _optenum_root=${_optenum_root:-${${(%):-%x}:A:h:h}} _optenum_node=${_optenum_node-}
typeset -g _optenum_place= _optenum_typed= _optenum_sees_keys= _optenum_interrupted=
typeset -ga _optenum_previous _optenum_prepared

# The rest is read when it is first needed, so that a shell starts sooner.
_optenum_load() {
  emulate -L zsh -o no_aliases
  # Both, since this shell may hold the file of an earlier release.
  typeset -f _optenum_complete _optenum_read_ahead >/dev/null || source $_optenum_root/shell/tab.zsh 2>/dev/null
}

# For commands with no completion of their own. Another default completer goes first, unless it is zsh's, which lists
# files. It may call us in turn, and then gets the one before it.
_optenum_default() {
  local -i _optenum_depth=$(( ${_optenum_depth:-0} + 1 )) matches=$compstate[nmatches]
  local previous=${_optenum_previous[_optenum_depth]:-_default}
  if [[ $previous == _default ]]; then
    _optenum_load && _optenum_complete || _default "$@"
  else
    eval $previous
    (( compstate[nmatches] > matches )) || { _optenum_load && _optenum_complete }
  fi
  (( compstate[nmatches] > matches ))
}

# STATUS. Runs before a command's own completion, and after whatever else does, which ended with STATUS.
_optenum_first() {
  [[ $_compskip != all && $compstate[context] == command && -z $compstate[vared] ]] && (( CURRENT > 1 )) &&
    _optenum_load && (( $+functions[_optenum_around_own] )) || return $1
  _optenum_around_own
}

# Without compinit, this is the TAB key.
_optenum_bare_tab() {
  _optenum_load && _optenum_bare_complete || zle _optenum_bare_previous
}

# Runs again and again, since compinit may come at any time, and undoes this each time that it does.
_optenum_hook() {
  emulate -L zsh
  if [[ -n ${(t)_comps} ]]; then
    [[ $_comps[-first-] == *_optenum_first* ]] || _comps[-first-]=${_comps[-first-]:-:}$'\n_optenum_first $?'
    [[ $_comps[-default-] == _optenum_default ]] && return
    _optenum_previous=(${_comps[-default-]:-_default} $_optenum_previous)
    _comps[-default-]=_optenum_default
  elif [[ -o zle ]] && ! zle -la _optenum_bare_previous; then
    zle -A expand-or-complete _optenum_bare_previous
    zle -N expand-or-complete _optenum_bare_tab
  fi
}

# After each key. It binds none, and has to be quick. A plugin manager may have run compinit since the prompt.
_optenum_at_key() {
  emulate -L zsh -o no_all_export
  _optenum_sees_keys=1
  if [[ -n $_optenum_interrupted ]]; then
    _optenum_interrupted=
    builtin kill -INT $$
  fi
  # By its type, as ${+_comps} first expands its thousands of values.
  [[ -z ${(t)_comps} || $_comps[-default-] == _optenum_default ]] || _optenum_hook
  [[ $LBUFFER == *' '* && ${LBUFFER% *} != "$_optenum_typed" ]] || return 0
  _optenum_typed=${LBUFFER% *}
  # Not in a long text that was pasted, which takes time to split.
  (( $#LBUFFER < 500 )) && [[ $OPTENUM_READ_AHEAD != 0 && $CONTEXT == (start|cont) ]] && _optenum_load &&
    _optenum_read_ahead $_optenum_typed
  return 0
}

_optenum_watch_keys() {
  if ! zle -la zle-line-pre-redraw; then
    zle -N zle-line-pre-redraw _optenum_at_key
  elif [[ $ZSH_VERSION != 5.[0-8](|[.-]*) && $widgets[zle-line-pre-redraw] != user:_optenum_at_key ]]; then
    # Before 5.9, this way of sharing the hook spoils LASTWIDGET, on which yank-pop depends.
    autoload -Uz add-zle-hook-widget
    add-zle-hook-widget line-pre-redraw _optenum_at_key
  fi
}

_optenum_at_prompt() {
  emulate -L zsh -o no_bg_nice -o no_all_export
  _optenum_hook
  _optenum_typed= _optenum_sees_keys= _optenum_interrupted=
  [[ $_optenum_place != "$PWD $PATH" ]] || return 0
  _optenum_place="$PWD $PATH" _optenum_prepared=()
  [[ $OPTENUM_READ_AHEAD == 0 ]] || ({ _optenum_load && _optenum_enter } &!) </dev/null &>/dev/null
}

# At the first prompt, so that the first TAB does not have to wait for the daemon.
_optenum_start_early() {
  emulate -L zsh -o extended_glob -o no_aliases -o no_bg_nice -o no_all_export
  precmd_functions=(${precmd_functions:#_optenum_start_early})
  # A shell that starts at home has entered no project.
  _optenum_place="$HOME $PATH"
  [[ ! -o zle ]] || _optenum_watch_keys
  source $_optenum_root/dist/shell/shared.zsh && ! _optenum_seems_running || return 0
  ({ _optenum_load && _optenum_start_daemon } &!)
} 2>/dev/null

() {
  emulate -L zsh
  typeset -ga precmd_functions
  precmd_functions=(${precmd_functions:#_optenum_(hook|start_early|at_prompt)} _optenum_start_early _optenum_at_prompt)
  [[ -z ${(t)_comps} ]] || _optenum_hook
}

(( ! ${#_optenum_options[@]} )) || setopt "${_optenum_options[@]}"
'builtin' 'unset' _optenum_options
