# Does what relay.c does, where that could not be compiled. It cannot stay.
# Usage: perl relay.pl DIRECTORY DEADLINE_MS[,PATIENCE_MS] [wait|once [SIGN_MS SHOW HIDE [NOTE]]]
# It loads no module, since that would take longer than all the rest; hence the numbers for the system's constants.
my ($directory, $times, $mode, $sign_ms, $show, $hide, $note) = @ARGV;
my ($AF_UNIX, $SOCK_STREAM, $F_SETFL, $ENOENT) = (1, 1, 4, 2);
my ($O_NONBLOCK, $EAGAIN, $ECONNREFUSED) = $^O eq 'darwin' ? (4, 35, 61) : (2048, 11, 111);
my $path = "$directory/socket";
# On macOS, an address starts with its length.
my $address = $^O eq 'darwin' ? pack('C C Z104', 106, $AF_UNIX, $path) : pack('S Z108', $AF_UNIX, $path);
my ($FAILED, $NOBODY_LISTENS, $NOT_YET, $INTERRUPTED, $TICK_MS) = (1, 3, 4, 130, 10);
my ($silence, $patience) = split /,/, $times;
my ($end, $is_starting) = ($patience || $silence, $mode eq 'wait');
my ($now, $keys, $terminal, $sign) = (0, '');

END { syswrite $sign, $hide if $sign }
$SIG{INT} = sub { exit $INTERRUPTED };
$SIG{$_} = 'IGNORE' for qw(QUIT TSTP PIPE);

sub watch_terminal { vec($keys, fileno $terminal, 1) = 1 if !$terminal && open $terminal, '<', '/dev/tty' }

# HANDLE, TO_WRITE. Waits one tick at most, and tells whether the handle is ready. Time is counted in ticks, since perl
# has no fine clock built in, and only Linux says how long a select has taken.
sub is_ready {
  my ($handle, $to_write) = @_;
  if ($show && !$sign && $now >= $sign_ms && open $sign, '+<', '/dev/tty') {
    syswrite $sign, $show;
    print "$note\n" if $note;
  }
  my @sets = ($keys, '');
  vec($sets[$to_write], fileno $handle, 1) = 1 if $handle;
  my $count = select $sets[0], $sets[1], undef, $TICK_MS / 1000;
  # A little even so, or a reply that never ends would never be given up.
  $now += $count ? $TICK_MS / 100 : $TICK_MS;
  return 0 if $count < 1;
  exit $NOT_YET unless $handle && vec $sets[$to_write], fileno $handle, 1;
  return 1;
}

my $request = '';
1 while sysread STDIN, $request, 65536, length $request;
chop $request;
$request =~ tr/\x1f/\0/;
$request .= "\0\0";

watch_terminal if $patience && $is_starting;
my $daemon;
while (1) {
  if (my (undef, undef, $permissions, undef, $owner) = lstat $directory) {
    exit $FAILED unless -d _ && $owner == $> && !($permissions & 077);
    socket $daemon, $AF_UNIX, $SOCK_STREAM, 0 and fcntl $daemon, $F_SETFL, $O_NONBLOCK or exit $FAILED;
    last if connect $daemon, $address;
    exit $FAILED if $! != $ENOENT && $! != $ECONNREFUSED;
  }
  exit $NOBODY_LISTENS unless $is_starting && $now + $TICK_MS < $end;
  is_ready undef, 0;
}

# The time beyond $silence is only for a daemon that says that it is reading.
my ($deadline, $at_deadline, $reply) = ($now + $silence < $end ? $now + $silence : $end, $FAILED, '');
while (1) {
  substr $request, 0, syswrite($daemon, $request) // ($! == $EAGAIN ? 0 : exit $FAILED), '' if length $request;
  exit $at_deadline if $now >= $deadline;
  next if !is_ready($daemon, length $request ? 1 : 0) || length $request;
  last unless sysread $daemon, $reply, 65536, length $reply;
  next unless $patience && $reply =~ s{\Aoptenum/1 reading\n}{};
  ($deadline, $at_deadline) = ($end, $NOT_YET);
  watch_terminal;
}
print $reply;
