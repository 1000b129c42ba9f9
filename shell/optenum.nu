# optenum's TAB completion for nushell 0.108 and later. docs/shims.md explains how it works.

# In a module, so that none of these commands shows in the user's shell.
module _optenum {
    const BESIDE_SHIM = path self ..
    const NOBODY_LISTENS = 3
    # The relay's statuses for a daemon that is well: it answered, is still reading, or the user did not wait.
    const NO_FAULT = [0 4 130]

    def root [] { $env._optenum?.root? | default $BESIDE_SHIM }

    def is-program [path: any] { $path != null and ($path | path exists) }

    def find-program [name: string] { which --all $name | where type == external | get 0?.path }

    def node [] {
        let pinned = $env._optenum?.node?
        if (is-program $pinned) { $pinned } else { find-program node | default /bin/false }
    }

    # At each TAB, since an upgrade may remove or add a relay while this shell is open.
    def relay [] {
        let compiled = root | path join dist relay
        if (is-program $compiled) { return [$compiled] }
        # The system's own is no version manager's slow stand-in. -t makes it ignore PERL5OPT.
        match (find-program perl) {
            null => [(node) (root | path join dist daemon completion relay.js)]
            $perl => [(if (is-program /usr/bin/perl) { '/usr/bin/perl' } else { $perl }) -t -C0 (root | path join shell relay.pl)]
        }
    }

    # The timeouts and the variables to send, with the socket's `directory`.
    def rules [] {
        let rules = open --raw (root | path join dist shell shared.nu) | lines | last | from json
        $rules | insert directory (^/bin/sh -c $rules.find_socket | complete).stdout
    }

    # A variable of nushell's may be a list, as PATH is.
    def variable [name: string, separator: string = ':'] {
        try { [($env | get --optional $name)] | flatten | compact | str join $separator } catch { '' }
    }

    def shell-fields [rules: record] {
        $rules.variables | each {|name| $"($name)=(variable $name)" } | append $"cwd=($env.PWD)"
    }

    def exchange [rules: record, request: list<string>, ...arguments: string] {
        if ($request | any {|field| $field =~ '[\x00\x1f]' }) { error make {msg: 'the request cannot be sent'} }
        let relay = relay
        $"($request | str join (char us))\n" | run-external ...$relay $rules.directory ...$arguments | complete
    }

    def run-optenumd [] {
        # Through sh, so that it is no job of this shell's.
        '' | NODE_OPTIONS='' ^/bin/sh -c '"$@" >/dev/null 2>&1 &' sh (node) (root | path join dist daemon optenumd.js) | complete
    }

    # A completer cannot change a variable, so a file says that the daemon failed, and when it was last started.
    def fault-file [] { $nu.cache-dir | path join optenum-fault }

    def restart-daemon [rules: record] {
        let since = try { (date now) - (ls (fault-file)).0.modified | math abs }
        if $since != null and $since < $rules.restart_seconds * 1sec { return }
        try { mkdir $nu.cache-dir; touch (fault-file) }
        run-optenumd
    }

    def percent [milliseconds: int, share: int] { $milliseconds * $share // 100 | into string }

    def sign [rules: record] {
        if not $nu.is-interactive or (variable TERM) in ['' dumb] { return [] }
        # Down and up again, which makes room below a prompt on the last row.
        [($rules.sign_ms | into string) $"\eD\eM($rules.show_sign)" $rules.hide_sign]
    }

    # The lines of a whole reply, from its heading on, or null.
    def ask [...fields: string] {
        let rules = rules
        let chosen = variable OPTENUM_TIMEOUT_MS
        let is_chosen = $chosen =~ '^[1-9][0-9]{0,8}$'
        let timeout = if $is_chosen { $chosen | into int } else { $rules.timeout_ms }
        let patience = if $is_chosen { '' } else { $rules.patience_ms | into string }
        let times = if $is_chosen { $chosen } else { $"($timeout),($patience)" }
        let probe = [optenum/1 complete]
        let request = [
            ...$probe shell=nu $"deadline=(percent $timeout $rules.deadline_percent)" $"patience=($patience)"
            $"commands=(variable OPTENUM_COMMANDS ' ')" ...$fields ...(shell-fields $rules)
        ]

        # A daemon that let us wait once has to answer a brief probe before it is waited for again.
        let has_failed = fault-file | path exists
        if $has_failed and (exchange $rules $probe (percent $timeout $rules.probe_percent)).exit_code != 0 {
            restart-daemon $rules
            return null
        }
        mut result = exchange $rules $request $times once ...(sign $rules)
        if $result.exit_code not-in $NO_FAULT { restart-daemon $rules }
        if $result.exit_code == $NOBODY_LISTENS { $result = exchange $rules $request $times wait ...(sign $rules) }
        if $result.exit_code in $NO_FAULT and (fault-file | path exists) { try { rm --permanent (fault-file) } }
        let reply = $result.stdout | lines
        if $result.exit_code == 0 and $reply.0? == 'optenum/1 ok' and ($reply | last) == '.' { $reply | skip | drop }
    }

    def first-fields [file: string] { open --raw $file | lines | split column ':' value | select value }

    # nushell has no completion of its own for these kinds.
    def names-of [kind: string] {
        match $kind {
            user => (first-fields /etc/passwd)
            group => (first-fields /etc/group)
            host => (open --raw /etc/hosts | lines | each {|row| $row | str replace -r '#.*' '' | split row -r '\s+' | skip } | flatten | wrap value)
            pid => (ps | each {|process| {value: ($process.pid | into string), description: ($process.name | str replace -ar '\p{C}' '')} })
            signal => ((^/bin/sh -c 'kill -l' | complete).stdout | parse -r '\b(?:SIG)?(?<value>[A-Z][A-Z0-9]+)\s' | select value)
            _ => []
        }
    }

    # The daemon has not quoted these, so only plain words are offered.
    def candidates-of [kind: string, stem: string, rest: string] {
        try { names-of $kind } catch { [] }
        | where {|name| ($name.value | str starts-with $rest) and $"($stem)($name.value)" =~ '^[\w@%+=:,/-][\w@%+=:,./-]*$' and $name.value != '' }
        | uniq-by value
        | update value {|name| $"($stem)($name.value) " }
    }

    def matching [] {
        let settings = $env.config.completions
        match $settings.algorithm {
            fuzzy => 'loose'
            substring => 'substring'
            _ => (if $settings.case_sensitive { 'prefix' } else { 'case' })
        }
    }

    # Null leaves the word to nushell's files.
    def offer [spans: list<string>, ...fields: string] {
        let names = $env | columns | where {|name| $name !~ '^(_optenum|config)$' } | str join ' '
        let reply = ask $"line=($spans | str join ' ')" $"match=(matching)" $"names=($names)" ...$fields
        if $reply == null { return null }
        let heading = $reply.0 | split row "\t"
        let also = $heading | skip 4 | parse 'also={kind}' | get 0?.kind
        let candidates = $reply | skip | split column "\t" value description
            | update description {|row| if $row.description != '' { $row.description } }
            | append (candidates-of ($also | default $heading.0) $heading.2 $heading.3)
        if $heading.0 == none or ($candidates | is-not-empty) { $candidates }
    }

    def complete-after [earlier: any, spans: list<string>] {
        if (variable OPTENUM_COMMANDS ' ') != '' and $earlier != null {
            let preferred = try { offer $spans preferred=1 }
            if ($preferred | is-not-empty) { return $preferred }
        }
        let theirs = if $earlier != null { try { do $earlier $spans } }
        if ($theirs | is-not-empty) { return $theirs }
        match (try { offer $spans }) {
            null => $theirs
            $ours => $ours
        }
    }

    # Becomes the external completer, behind the one that is there.
    def --env hook [] {
        let earlier = $env.config.completions?.external?.completer?
        if $earlier != null and $earlier == $env._optenum?.completer? { return }
        $env._optenum.completer = {|spans| complete-after $earlier $spans }
        $env.config.completions.external.completer = $env._optenum.completer
    }

    # Starts the daemon, so that the first TAB does not have to wait for it, and has it read ahead for a new directory.
    def greet [has_moved: bool] {
        let rules = rules
        let reads_ahead = $has_moved and (variable OPTENUM_READ_AHEAD) != '0'
        let request = if $reads_ahead { [optenum/1 enter ...(shell-fields $rules)] } else { [optenum/1 ping] }
        let status = (exchange $rules $request (percent $rules.timeout_ms $rules.probe_percent)).exit_code
        if $status == $NOBODY_LISTENS and not $has_moved { run-optenumd }
    }

    def --env at-prompt [] {
        hook
        let before = $env._optenum.directory?
        $env._optenum.directory = $env.PWD
        if $before != $env.PWD { try { greet ($before != null) | ignore } }
    }

    export-env {
        if $env._optenum?.ask? == null {
            $env.config.hooks.pre_prompt = $env.config.hooks?.pre_prompt? | append {|| at-prompt }
        }
        # For `optenumctl doctor`.
        $env._optenum.ask = {|| try { ask } }
        hook
    }
}
use _optenum
