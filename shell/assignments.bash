# shellcheck shell=bash disable=SC2016,SC2154
# bash hides `PATH=new` in `PATH=new tool` from a completion function, and shows the whole line only to a function that
# is bound to a key. So on a line that sets a variable which optenum consults, TAB goes by way of such a key. No terminal
# sends the sequences that are bound here.

_optenum_whole=''

# After each `=` that is typed.
_optenum_watch_assignment() {
  local name=${READLINE_LINE:0:READLINE_POINT} IFS=$'\n' output
  local -a fields=()
  name=${name##*[[:space:];&|(]}
  _optenum_add_variables
  [[ -z ${_optenum_detour-} && $IFS${fields[*]} == *"$IFS$name"* && $name == *= ]] || return 0
  _optenum_capture bind -m "$_optenum_keymap" -q complete
  [[ $output == *'"\C-i"'* ]] || return 0
  bind -m "$_optenum_keymap" -x '"\e[7772~": _optenum_note_line "$_"'
  bind -m "$_optenum_keymap" '"\C-i": "\e[7772~\e[7773~"'
  _optenum_detour=1
}

_optenum_note_line() {
  local line=${READLINE_LINE:0:READLINE_POINT} action=complete
  # Readline lists at a second TAB only if no other key came between.
  [[ $line != "$_optenum_whole" ]] || action=possible-completions
  bind -m "$_optenum_keymap" "\"\\e[7773~\": $action"
  _optenum_whole=$line
}

# At the next prompt.
_optenum_end_detour() {
  bind -m "$_optenum_keymap" '"\C-i": complete'
  _optenum_detour='' _optenum_whole=''
}
