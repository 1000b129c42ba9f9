# Does what relay.c does, where that could not be compiled.
# Usage: perl relay.pl DIRECTORY DEADLINE_MS[,PATIENCE_MS] [wait]
# It loads no module, since that would take longer than all the rest; hence the numbers for Linux's constants.
my ($directory, $times, $wait) = @ARGV;
my ($AF_UNIX, $NONBLOCKING_STREAM, $EAGAIN, $NOBODY_LISTENS, $NOT_YET, $PAUSE) = (1, 2049, 11, 3, 4, 0.005);
my ($silence, $patience) = map { $_ / 1000 } split /,/, $times;
my $seconds_left = $patience || $silence;

my $request = '';
1 while sysread STDIN, $request, 65536, length $request;
chop $request;
$request =~ tr/\x1f/\0/;

my ($watched, $terminal) = '';
sub watch_terminal { vec($watched, fileno $terminal, 1) = 1 if !$terminal && open $terminal, '<', '/dev/tty' }
watch_terminal if $patience && $wait;

socket my $daemon, $AF_UNIX, $NONBLOCKING_STREAM, 0 or exit 1;
while (1) {
  if (my (undef, undef, $mode, undef, $owner) = lstat $directory) {
    exit 1 unless -d _ && $owner == $> && !($mode & 077);
    last if connect $daemon, pack 'S Z108', $AF_UNIX, "$directory/socket";
    exit 1 if $! == $EAGAIN;
  }
  exit $NOBODY_LISTENS unless $wait && ($seconds_left -= $PAUSE) > 0;
  exit $NOT_YET if select(my $readable = $watched, undef, undef, $PAUSE) > 0;
}
syswrite $daemon, "$request\0\0";

# The time beyond $silence is only for a daemon that says that it is reading.
my $reserve = $seconds_left > $silence ? $seconds_left - $silence : 0;
$seconds_left -= $reserve;
my ($reply, $at_deadline) = ('', 1);
vec($watched, fileno $daemon, 1) = 1;
while (1) {
  (my $ready, $seconds_left) = select my $readable = $watched, undef, undef, $seconds_left;
  exit $at_deadline if $ready < 1;
  exit $NOT_YET unless vec $readable, fileno $daemon, 1;
  last unless sysread $daemon, $reply, 65536, length $reply;
  next unless $patience && $reply =~ s{\Aoptenum/1 reading\n}{};
  ($seconds_left, $reserve, $at_deadline) = ($seconds_left + $reserve, 0, $NOT_YET);
  watch_terminal;
}
print $reply;
