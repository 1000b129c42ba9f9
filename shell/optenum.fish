# optenum's TAB completion for fish 3.2 and later. docs/shims.md explains how it works.

set -q __optenum_root; or set -g __optenum_root (builtin realpath -- (status dirname)/..)

# Reads the timeouts, the lists of commands, `__optenum_find_socket`, which sets `directory`, and
# `__optenum_add_variables`, which adds to `fields`.
function __optenum_load
    set -q __optenum_timeout_ms; and return
    test -r $__optenum_root/dist/shell/shared.fish; and source $__optenum_root/dist/shell/shared.fish
    set -q __optenum_timeout_ms
end

# At each TAB, since an upgrade may remove or add a relay while this shell is open.
function __optenum_choose_relay
    test -x "$__optenum_node"; or set -g __optenum_node (command -s node; or echo /bin/false)
    if test -x $__optenum_root/dist/relay
        set -g __optenum_relay $__optenum_root/dist/relay
    else if set -l perl (command -s perl)
        # The system's own is no version manager's slow stand-in. -t makes it ignore PERL5OPT.
        test -x /usr/bin/perl; and set perl /usr/bin/perl
        set -g __optenum_relay $perl -t -C0 $__optenum_root/shell/relay.pl
    else
        set -g __optenum_relay $__optenum_node $__optenum_root/dist/daemon/completion/relay.js
    end
end

# RELAY_ARGUMENT... Sends `request`, sets `reply`, and returns the relay's status.
function __optenum_exchange --no-scope-shadowing
    test -x $__optenum_relay[1]; or return 1
    # Without a handler, Ctrl-C would end only the completion, and leave the line.
    function __optenum_at_interrupt --on-signal INT
    end
    set reply (string join -- \x1f $request | $__optenum_relay $directory $argv 2>/dev/null)
    set -l result $status
    functions -e __optenum_at_interrupt
    if test "$reply[1]" = shown
        # fish hides the text after the cursor from a completion, so the sign may have pushed a row of it off the screen.
        set -e reply[1]
        commandline -f repaint
    end
    test $result != 130; or commandline -f cancel-commandline
    return $result
end

function __optenum_start_daemon
    set -l now (command -q date; and command date +%s; or echo 0)
    set -q __optenum_started; and test (math "abs($now - $__optenum_started)") -lt $__optenum_restart_seconds; and return
    set -g __optenum_started $now
    __optenum_run_optenumd
end

function __optenum_run_optenumd
    # Through sh, so that it is no job of this shell's.
    XDG_RUNTIME_DIR="$XDG_RUNTIME_DIR" TMPDIR="$TMPDIR" OPTENUM_PLATFORM="$OPTENUM_PLATFORM" NODE_OPTIONS= \
        /bin/sh -c '"$@" &' sh $__optenum_node $__optenum_root/dist/daemon/optenumd.js </dev/null &>/dev/null
end

# FIELD... Sets `reply` to the lines of a whole reply, or fails.
function __optenum_ask --no-scope-shadowing
    __optenum_load; or return 1
    set -l timeout $__optenum_timeout_ms
    set -l patience $__optenum_patience_ms
    string match -qr -- '^[1-9][0-9]*\z' "$OPTENUM_TIMEOUT_MS"; and set timeout $OPTENUM_TIMEOUT_MS; and set patience
    set -l times $timeout,$patience
    set -q patience[1]; or set times $timeout
    # Kept with the timeout that it is for, since a substitution would slow each TAB.
    if test "$__optenum_deadline[1]" != $timeout
        set -g __optenum_deadline $timeout (math -s0 "$timeout * $__optenum_deadline_percent / 100")
    end
    set -l fields optenum/1 complete shell=fish deadline=$__optenum_deadline[2] patience=$patience $argv \
        "cwd=$PWD" "commands=$OPTENUM_COMMANDS"
    __optenum_add_variables
    string match -q -- '*'\x1f'*' "$fields"; and return 1
    set -l directory
    __optenum_find_socket
    __optenum_choose_relay

    # A daemon that let us wait once has to answer a brief probe before it is waited for again.
    set -l request $fields[1 2]
    if set -q __optenum_stalled; and not __optenum_exchange (math -s0 "$timeout * $__optenum_probe_percent / 100")
        __optenum_start_daemon
        return 1
    end
    set request $fields
    set -l sign
    # Down a row and up again makes room for it.
    status is-interactive; and test -n "$TERM" -a "$TERM" != dumb
    and set sign $__optenum_sign_ms \eD\eM$__optenum_show_sign $__optenum_hide_sign shown
    __optenum_exchange $times once $sign
    set -l failure $status
    contains $failure 0 4 130; or __optenum_start_daemon
    if test $failure = 3
        __optenum_exchange $times wait $sign
        set failure $status
    end
    set -e __optenum_stalled
    contains $failure 0 4 130; or set -g __optenum_stalled
    test $failure = 0; or return 1
    set -e __optenum_started
    test "$reply[1]/$reply[-1]" = 'optenum/1 ok/.'
end

# Whether fish has a completion that someone wrote for the command. Sets `generated` if it has one from a manual page.
function __optenum_is_handwritten --no-scope-shadowing --argument-names program
    set generated
    contains -- $program $__optenum_preferred; and return 1
    for file in $fish_complete_path/$program.fish
        test -f $file; or continue
        string match -q -- '*/generated_completions/*' $file; or return 0
        set generated $file
        break
    end
    # From 4.2, fish's own are inside its binary, and in no directory of that path.
    status list-files completions/$program.fish &>/dev/null; and return 0
    not set -q generated[1]; and complete -c "$program" | string length -q
end

# fish joins all rules for a command, so optenum can only be preferred by erasing the others.
function __optenum_erase_preferred --on-variable OPTENUM_COMMANDS
    set -lx __optenum_busy 1
    set -g __optenum_preferred (string match -ra -- '(?<![^\s+])[^\s+-]\S*' "$OPTENUM_COMMANDS")
    for name in $__optenum_preferred
        # Loaded first, or fish would do that at the next TAB.
        complete --do-complete=(string escape -- $name)' -' &>/dev/null
        complete -c $name -e
    end
end

function __optenum_first_prompt
    # A shell that starts at home has entered no project.
    set -g __optenum_place "$HOME $PATH"
    set -q OPTENUM_COMMANDS; and __optenum_erase_preferred
    # So that the first TAB does not have to wait for it.
    __optenum_load; and not __optenum_seems_running; or return 0
    __optenum_choose_relay
    __optenum_run_optenumd
end

# VERB FIELD... Does not wait: the relay runs behind sh, where it is no job of this shell's.
function __optenum_tell
    set -l fields optenum/1 $argv "cwd=$PWD"
    set -l directory
    __optenum_add_variables
    string match -q -- '*'\x1f'*' "$fields"; and return
    __optenum_find_socket
    __optenum_choose_relay
    string join -- \x1f $fields | /bin/sh -c 'exec 3<&0; "$@" <&3 &' sh \
        $__optenum_relay $directory $__optenum_patience_ms wait &>/dev/null
end

# Has the daemon read the program that the command at the cursor runs. No word is sent that is not a program's name.
function __optenum_read_ahead
    set -l is_behind_prefix
    for word in (commandline -opc) (commandline -ct)
        contains -- $word '' $__optenum_prepared; and return
        if contains -- $word $__optenum_prefixes
            set is_behind_prefix 1
        else if not contains -- $word and or not if while begin; and not string match -q -- '*=*' $word
            builtin -q -- $word; and return
            set -l runs (string replace -r -- '^~/' $HOME/ $word)
            command -q -- $runs; or set runs (complete -c $word 2>/dev/null | string replace -rf "^.* --wraps '?([^ ']+).*" '$1')[1]
            if command -q -- "$runs"
                set -ga __optenum_prepared $word
                string match -q -- '* -'(string replace -r -- '.*/' '' $runs)' *' " $OPTENUM_COMMANDS "
                or __optenum_tell prepare command=$runs
                return
            end
            set -q is_behind_prefix[1]; or return
        end
    end
end

# fish has no event for a key, and a script that is bound to the space cannot insert it as fish does, as into the
# pager's search field. So fish's own binding stays what it is, and passes through a mode of ours, which is an event.
# A user's binding outranks it.
function __optenum_watch_spaces
    for mode in default insert
        bind --preset -M $mode ' ' 2>/dev/null | string match -qr -- '^bind --preset (-M \w+ )?(\' \'|space) self-insert expand-abbr$'
        or continue
        bind --preset -M $mode -m optenum_$mode ' ' self-insert expand-abbr
        # The way back, should the function below ever not run.
        bind --preset -M optenum_$mode -m $mode '' self-insert
    end
end

function __optenum_at_space --on-variable fish_bind_mode
    switch "$fish_bind_mode"
        case optenum_default
            set fish_bind_mode default
        case optenum_insert
            set fish_bind_mode insert
        case '*'
            return
    end
    test "$OPTENUM_READ_AHEAD" = 0; or __optenum_read_ahead
end

function __optenum_at_prompt --on-event fish_prompt
    set -q __optenum_place; or __optenum_first_prompt
    test "$OPTENUM_READ_AHEAD" != 0; and __optenum_load; or return 0
    # Each time, since a change of the key bindings undoes it.
    __optenum_watch_spaces
    test "$__optenum_place" != "$PWD $PATH"; or return 0
    set -g __optenum_place "$PWD $PATH"
    set -g __optenum_prepared
    __optenum_tell enter
end

# FIELD... Asks about `line`, and sets `heading` and the candidates in `reply`. Fails if the program is unknown.
function __optenum_ask_about --no-scope-shadowing
    # For `sudo tool`, fish completes the line and then the end of it. One wait is enough.
    if set -q __optenum_gave_up
        set -l lines $__optenum_gave_up $line
        set -e __optenum_gave_up
        string match -qr -- '.'(string escape --style=regex -- $lines[1])'\z' $lines[2]; and return 1
        string match -qr -- '.'(string escape --style=regex -- $lines[2])'\z' $lines[1]; and return 1
    end
    # The name of an option is never that of a variable.
    set -l names
    string match -qr -- ' -[^ =]*\z' $line; or set names (set -nx)
    set -l whole (commandline -c)
    if not __optenum_ask $definition $argv match=substring files=1 line=$line "names=$names" whole=$whole[-1]
        set -g __optenum_gave_up $line
        set heading failed
        return 1
    end
    set heading (string split -- \t $reply[2])
    set -e reply[1 2 -1]
    test $heading[1] != unknown
end

function __optenum_own_is_empty --argument-names line
    set -lx __optenum_busy 1
    not complete --do-complete=$line 2>/dev/null | string length -q
end

# fish picks a completion by the command's name alone, so `./service` gets that of the system's `service`.
function __optenum_is_other_program --argument-names name
    set -l typed (commandline -opc)[1]
    string match -q -- '*/*' "$typed"; or return 1
    set -l files (builtin realpath -- (string replace -r -- '^~/' $HOME/ $typed) 2>/dev/null)
    for installed in (command -a -- $name)
        contains -- (builtin realpath -- $installed) $files; and return 1
    end
    return 0
end

# Asks about a command that has a completion of its own, if the word is one that it does not serve.
function __optenum_ask_beside_own --no-scope-shadowing
    set -l word (commandline -ct)
    # Some completions for prefixes and runners, such as ionice's, take every word for their own.
    if contains -- (string replace -r -- '\d[\d.]*[td]?$' '' "$name") $__optenum_prefixes $__optenum_runners
        __optenum_ask_about prefixed=1
        and not __optenum_is_handwritten (string replace -rf -- '^program=' '' $heading[5..-1]) ''
        and return 0
        test "$heading" != failed; or return 1
    end
    if string match -q -- '-*' "$word"
        __optenum_own_is_empty $line; and __optenum_ask_about
    else
        contains -- "$name" $__optenum_plugin_hosts
        and __optenum_ask_about plugin=1
        and __optenum_own_is_empty $line
    end
end

# Succeeds if the word is ours, and leaves the candidates in `__optenum_candidates`. With `function` as its argument,
# it is for the commands that are neither an alias nor named like a program.
function __optenum_answers --argument-names only
    not set -q __optenum_busy; and __optenum_load; or return 1
    set -l IFS \n
    set -l name (string replace -r -- '.*/' '' (commandline -opc)[1])
    set -l definition
    if functions -q -- $name
        # fish reuses this answer for the command that an alias runs, so it has to be about that command.
        if set -l runs (complete -c $name | string replace -rf '^.* --wraps ' '' | string unescape)
            test -z "$only"; or return 1
            set definition aliases=$name expansions=$runs[1]
            set name (string replace -r -- '^(?:\S*/)?(\S*).*' '$1' $runs[1])
        else
            set -l body (functions -- $name | string collect)
            test (string length -- $body) -le $__optenum_longest_function; and set definition function=$name body=$body
        end
    end
    set -l line (commandline -cp | string collect)
    set -l generated
    set -l heading
    set -l reply
    if __optenum_is_handwritten "$name"; and not __optenum_is_other_program "$name"
        __optenum_ask_beside_own; or return 1
    else
        __optenum_ask_about; or return 1
    end
    set -l kind $heading[1]
    string match -q -- 'also=*' "$heading[5]"; and set kind (string sub -s 6 -- $heading[5])
    switch $kind
        case option
            # Those from a manual page have no `=`, and would be listed a second time.
            set -q generated[1]; and set reply (string replace -r -- '^(--[^\t]+)=\t' '$1\t' $reply)
        case value command none
        case directory
            set -a reply (__fish_complete_directories (string escape -n -- $heading[4]))
        case user
            set -a reply (__fish_complete_users)
        case group
            set -a reply (__fish_complete_groups)
        case host
            set -a reply (__fish_print_hostnames)
        case pid
            set -a reply (__fish_complete_pids)
        case signal
            __fish_make_completion_signals
            set -a reply (string replace -r -- '^(\d+) (.*)' '$2\t$1' $__kill_signals)
        case '*'
            return 1
    end
    # Where nothing starts with the word, as with `~/` or a pattern, fish ranks its own files among the candidates.
    set -e __optenum_without_files
    if contains $heading[1] option none
        or string match -qr -- '^'(string escape --style=regex -- "$heading[4]") $reply
        contains -- files=1 $heading[5]; or set -g __optenum_without_files
    end
    set -g __optenum_candidates $heading[3]$reply
    return 0
end

# A function, or a prefix or runner that is not installed.
function __optenum_is_no_program
    set -l name (commandline -opc)[1]
    command -q -- "$name"; and return 1
    functions -q -- "$name"; or contains -- "$name" $__optenum_prefixes $__optenum_runners
end

if not set -q __optenum_hooked
    set -g __optenum_hooked
    # fish tries the newest rule first, so each that bars files comes after the one that asks. It runs a condition once
    # for each text, hence their two wordings.
    complete -p '*/*' -f -n 'set -e __optenum_without_files'
    complete -p '*/*' -n __optenum_answers -a '$__optenum_candidates'
    complete -p '*' -f -n 'set --erase __optenum_without_files'
    complete -p '*' -n '__optenum_is_no_program; and __optenum_answers function' -a '$__optenum_candidates'
end
