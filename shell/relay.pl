# Does what relay.c does, where that could not be compiled.
# Usage: perl relay.pl DIRECTORY DEADLINE_MS [wait]
# It loads no module, since that would take longer than all the rest; hence the numbers for Linux's constants.
my ($directory, $milliseconds, $wait) = @ARGV;
my ($AF_UNIX, $NONBLOCKING_STREAM, $EAGAIN, $NOBODY_LISTENS, $PAUSE) = (1, 2049, 11, 3, 0.01);
my $seconds_left = $milliseconds / 1000;

my $request = '';
1 while sysread STDIN, $request, 65536, length $request;
chop $request;
$request =~ tr/\x1f/\0/;

socket my $daemon, $AF_UNIX, $NONBLOCKING_STREAM, 0 or exit 1;
while (1) {
  if (my (undef, undef, $mode, undef, $owner) = lstat $directory) {
    exit 1 unless -d _ && $owner == $> && !($mode & 077);
    last if connect $daemon, pack 'S Z108', $AF_UNIX, "$directory/socket";
    exit 1 if $! == $EAGAIN;
  }
  exit $NOBODY_LISTENS unless $wait && ($seconds_left -= $PAUSE) > 0;
  select undef, undef, undef, $PAUSE;
}
syswrite $daemon, "$request\0\0";

my $reply = '';
do {
  vec(my $readable, fileno $daemon, 1) = 1;
  (my $ready, $seconds_left) = select $readable, undef, undef, $seconds_left;
  exit 1 if $ready < 1;
} while sysread $daemon, $reply, 65536, length $reply;
print $reply;
