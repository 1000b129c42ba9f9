# optenum's TAB completion for fish 3. docs/shells.md explains how it works.

set -q __optenum_root; or set -g __optenum_root (builtin realpath -- (status dirname)/..)

# Reads the timeouts, the prefixes, `__optenum_find_socket`, which sets `directory`, and `__optenum_add_variables`, which
# adds to `fields`. That waits for the first TAB, so that a shell starts sooner.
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

# Sets `reply` to the lines of the reply. Returns 3 if nobody listens.
function __optenum_exchange --no-scope-shadowing --argument-names text
    test -x $__optenum_relay[1]; or return 1
    set reply (printf '%s\n' $text | $__optenum_relay $directory $argv[2..-1] 2>/dev/null)
end

function __optenum_start_daemon
    set -l now (command -q date; and command date +%s; or echo 0)
    set -q __optenum_started; and test (math "abs($now - $__optenum_started)") -lt $__optenum_restart_seconds; and return
    set -g __optenum_started $now
    # Through sh, so that it is no job of this shell's.
    XDG_RUNTIME_DIR="$XDG_RUNTIME_DIR" TMPDIR="$TMPDIR" NODE_OPTIONS= /bin/sh -c '"$@" &' sh \
        $__optenum_node $__optenum_root/dist/daemon/optenumd.js </dev/null &>/dev/null
end

# FIELD... Sets `reply` to the lines of a whole reply, or fails.
function __optenum_ask --no-scope-shadowing
    __optenum_load; or return 1
    set -l timeout $__optenum_timeout_ms
    string match -qr -- '^[1-9][0-9]*\z' "$OPTENUM_TIMEOUT_MS"; and set timeout $OPTENUM_TIMEOUT_MS
    # Kept with the timeout that it is for, since a substitution would slow each TAB.
    if test "$__optenum_deadline[1]" != $timeout
        set -g __optenum_deadline $timeout (math -s0 "$timeout * $__optenum_deadline_percent / 100")
    end
    set -l fields optenum/1 complete shell=fish deadline=$__optenum_deadline[2] $argv "cwd=$PWD"
    __optenum_add_variables
    string match -q -- '*'\x1f'*' "$fields"; and return 1
    set -l request (string join -- \x1f $fields | string collect)
    set -l directory
    __optenum_find_socket
    __optenum_choose_relay

    # A daemon that let us wait once has to answer a brief probe before it is waited for again.
    if set -q __optenum_stalled
        and not __optenum_exchange optenum/1\x1fcomplete (math -s0 "$timeout * $__optenum_probe_percent / 100")
        __optenum_start_daemon
        return 1
    end
    __optenum_exchange $request $timeout
    set -l failure $status
    if test $failure != 0
        __optenum_start_daemon
        set -g __optenum_stalled
        test $failure = 3; and __optenum_exchange $request $timeout wait; or return 1
    end
    set -e __optenum_stalled
    set -e __optenum_started
    test "$reply[1]/$reply[-1]" = 'optenum/1 ok/.'
end

# Whether fish has a completion that someone wrote for the command. Sets `generated` if it has one from a manual page.
function __optenum_is_handwritten --no-scope-shadowing --argument-names program
    set generated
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

# Succeeds if the word is ours, and leaves the candidates in `__optenum_candidates`.
function __optenum_answers
    __optenum_load; or return 1
    set -l IFS \n
    set -l name (string replace -r -- '.*/' '' (commandline -opc)[1])
    # fish reuses this answer for the command that an alias runs, so it has to be about that command.
    set -l alias
    if functions -q -- $name; and set -l runs (complete -c $name | string replace -rf '^.* --wraps ' '' | string unescape)
        set alias aliases=$name expansions=$runs[1]
        set name (string replace -r -- '^(?:\S*/)?(\S*).*' '$1' $runs[1])
    end
    set -l generated
    set -l prefixed
    if __optenum_is_handwritten "$name"
        # Some completions for prefixes, such as ionice's, take every word for the prefix's own.
        contains -- "$name" $__optenum_prefixes; or return 1
        set prefixed prefixed=1
    end

    set -l reply
    __optenum_ask $alias $prefixed line=(commandline -cp | string collect); or return 1
    set -l heading (string split -- \t $reply[2])
    set -e reply[1 2 -1]
    if set -q prefixed[1]
        __optenum_is_handwritten (string replace -rf -- '^program=' '' $heading[5..-1]) ''; and return 1
    end
    switch $heading[1]
        case option
            # Those from a manual page have no `=`, and would be listed a second time.
            set -q generated[1]; and set reply (string replace -r -- '^(--[^\t]+)=\t' '$1\t' $reply)
        case value command
        case directory
            set reply (__fish_complete_directories (string escape -n -- $heading[4]))
        case user
            set reply (__fish_complete_users)
        case group
            set reply (__fish_complete_groups)
        case host
            set reply (__fish_print_hostnames)
        case pid
            set reply (__fish_complete_pids)
        case signal
            __fish_make_completion_signals
            set reply (string replace -r -- '^(\d+) (.*)' '$2\t$1' $__kill_signals)
        case '*'
            return 1
    end
    # Where nothing starts with the word, as with `~/` or a pattern, fish's own completion of files takes over.
    string match -qr -- '^'(string escape --style=regex -- "$heading[4]") $reply; or return 1
    set -g __optenum_candidates $heading[3]$reply
    return 0
end

if not set -q __optenum_hooked
    set -g __optenum_hooked
    complete -p '*/*' -f -n __optenum_answers -a '$__optenum_candidates'
end
