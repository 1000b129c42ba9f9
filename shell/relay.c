/* Carries one request to optenumd for a shell that cannot open a socket. docs/shells.md describes the relays.
 * Usage: relay DIRECTORY DEADLINE_MS [wait]
 * Starting an interpreter for this would take longer than all the rest of a TAB. */
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

enum { DONE = 0, FAILED = 1, NOBODY_LISTENS = 3, PAUSE_MS = 10, FIELD_SEPARATOR = 0x1f };

static char buffer[1 << 17];
static long long deadline;

static long long milliseconds_left(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return deadline - (now.tv_sec * 1000LL + now.tv_nsec / 1000000);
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

static int connect_to_daemon(const char *directory, int wait) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  if (snprintf(address.sun_path, sizeof address.sun_path, "%s/socket", directory) >= (int)sizeof address.sun_path) {
    exit(FAILED);
  }
  int connection = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0);
  for (struct stat status;; poll(NULL, 0, PAUSE_MS)) {
    if (lstat(directory, &status) == 0) {
      if (!S_ISDIR(status.st_mode) || status.st_uid != geteuid() || (status.st_mode & 077)) exit(FAILED);
      if (connect(connection, (struct sockaddr *)&address, sizeof address) == 0) return connection;
      if (errno != ENOENT && errno != ECONNREFUSED) exit(FAILED);
    }
    if (!wait || milliseconds_left() <= PAUSE_MS) exit(NOBODY_LISTENS);
  }
}

int main(int argc, char **argv) {
  if (argc < 3) return FAILED;
  deadline = atoi(argv[2]) - milliseconds_left();
  ssize_t length = read_request();
  struct pollfd connection = {.fd = connect_to_daemon(argv[1], argc > 3), .events = POLLIN};
  if (send(connection.fd, buffer, length, MSG_NOSIGNAL) != length) return FAILED;
  for (long long left; (left = milliseconds_left()) > 0 && poll(&connection, 1, left) > 0;) {
    length = read(connection.fd, buffer, sizeof buffer);
    if (length <= 0) return DONE;
    if (fwrite(buffer, length, 1, stdout) != 1) return FAILED;
  }
  return FAILED;
}
