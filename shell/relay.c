/* Carries one request to optenumd for a shell that cannot open a socket. docs/shells.md describes the relays.
 * Usage: relay DIRECTORY DEADLINE_MS[,PATIENCE_MS] [wait]
 * Starting an interpreter for this would take longer than all the rest of a TAB. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

enum { DONE = 0, FAILED = 1, NOBODY_LISTENS = 3, NOT_YET = 4, PAUSE_MS = 5, FIELD_SEPARATOR = 0x1f };

static const char READING[] = "optenum/1 reading\n";
static char buffer[1 << 17];
/* poll() passes over one that is not open. */
static struct pollfd watched[] = {{.fd = -1, .events = POLLIN}, {.fd = -1, .events = POLLIN}};
static struct pollfd *const connection = &watched[0], *const terminal = &watched[1];

static long long now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1000LL + time.tv_nsec / 1000000;
}

/* A key makes it readable. Nothing is read, so the shell still gets that key. */
static void watch_terminal(void) {
  if (terminal->fd < 0) terminal->fd = open("/dev/tty", O_RDONLY | O_NONBLOCK);
}

/* Leaves the request in the buffer as the daemon wants it, and returns its length. */
static size_t read_request(void) {
  size_t length = 0;
  for (ssize_t count; (count = read(STDIN_FILENO, buffer + length, sizeof buffer - length)) > 0;) length += count;
  if (length == 0 || length == sizeof buffer) exit(FAILED);
  for (size_t index = 0; index < length; index++) {
    if (buffer[index] == FIELD_SEPARATOR) buffer[index] = '\0';
  }
  /* The final newline becomes the end of the last field, and an empty field follows. */
  buffer[length - 1] = buffer[length] = '\0';
  return length + 1;
}

static int connect_to_daemon(const char *directory, long long retry_until) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  if (snprintf(address.sun_path, sizeof address.sun_path, "%s/socket", directory) >= (int)sizeof address.sun_path) {
    exit(FAILED);
  }
  int daemon = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0);
  for (struct stat status;;) {
    if (lstat(directory, &status) == 0) {
      if (!S_ISDIR(status.st_mode) || status.st_uid != geteuid() || (status.st_mode & 077)) exit(FAILED);
      if (connect(daemon, (struct sockaddr *)&address, sizeof address) == 0) return daemon;
      if (errno != ENOENT && errno != ECONNREFUSED) exit(FAILED);
    }
    if (retry_until - now() <= PAUSE_MS) exit(NOBODY_LISTENS);
    if (poll(terminal, 1, PAUSE_MS) > 0) exit(NOT_YET);
  }
}

int main(int argc, char **argv) {
  if (argc < 3) return FAILED;
  const char *patience = strchr(argv[2], ',');
  const int silence_ms = atoi(argv[2]), is_starting = argc > 3;
  const long long end = now() + (patience ? atoi(patience + 1) : silence_ms);
  ssize_t length = read_request();
  if (patience && is_starting) watch_terminal();
  connection->fd = connect_to_daemon(argv[1], is_starting ? end : 0);
  if (send(connection->fd, buffer, length, MSG_NOSIGNAL) != length) return FAILED;

  long long deadline = now() + silence_ms < end ? now() + silence_ms : end;
  int at_deadline = FAILED;
  for (long long left; (left = deadline - now()) > 0 && poll(watched, 2, left) > 0;) {
    if (!connection->revents) return NOT_YET;
    length = read(connection->fd, buffer, sizeof buffer);
    if (length <= 0) return DONE;
    ssize_t skipped = 0;
    if (patience && length >= (ssize_t)strlen(READING) && memcmp(buffer, READING, strlen(READING)) == 0) {
      skipped = strlen(READING), deadline = end, at_deadline = NOT_YET;
      watch_terminal();
    }
    if (length > skipped && fwrite(buffer + skipped, length - skipped, 1, stdout) != 1) return FAILED;
  }
  return at_deadline;
}
