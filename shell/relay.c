/* Carries requests to optenumd for a shell that cannot open a socket. docs/shims.md describes the relays.
 * Usage: relay DIRECTORY DEADLINE_MS[,PATIENCE_MS] [wait|once [SIGN_MS SHOW HIDE [NOTE]]]
 *        relay DIRECTORY DEADLINE_MS stay SHELL_PID
 * Starting an interpreter for this would take longer than all the rest of a TAB. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

enum { DONE = 0, FAILED = 1, NOBODY_LISTENS = 3, NOT_YET = 4, INTERRUPTED = 130 };
enum { PAUSE_MS = 5, FIELD_SEPARATOR = 0x1f };
/* A relay that stays looks this often whether its shell is still there, and leaves one that has long been idle. */
enum { CHECK_MS = 2000, IDLE_MS = 30 * 60 * 1000 };
enum outcome { READY, TIME_IS_UP, KEY };
enum direction { TO_READ, TO_WRITE };

static const char READING[] = "optenum/1 reading\n";
/* The pages that are never touched cost nothing. */
static char request[1 << 17], reply[1 << 24];
static size_t request_length, reply_length;

static const char *directory;
static int silence_ms, patience_ms, is_starting, stays;
static int terminal = -1, watches_keys;
static struct {
  long long due;
  const char *show, *hide, *note;
  volatile sig_atomic_t is_shown;
} sign;
static char requests_path[256], replies_path[256];

static long long now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1000LL + time.tv_nsec / 1000000;
}

static int open_terminal(void) {
  if (terminal < 0) terminal = open("/dev/tty", O_RDWR | O_NONBLOCK);
  return terminal >= 0;
}

static int print_on_terminal(const char *text) { return write(terminal, text, strlen(text)) > 0; }

/* Signals wait meanwhile: a Ctrl-C just after the write would leave the sign on the screen. */
static void show_sign(void) {
  sigset_t all, before;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, &before);
  if (open_terminal()) sign.is_shown = print_on_terminal(sign.show);
  sigprocmask(SIG_SETMASK, &before, NULL);
}

static void leave(int status) {
  if (sign.is_shown) print_on_terminal(sign.hide);
  if (stays) unlink(requests_path), unlink(replies_path);
  _exit(status);
}

/* If its child dies of Ctrl-C, bash goes to a new row but keeps the line, and Enter then runs it. */
static void on_interrupt(int number) { (void)number, leave(INTERRUPTED); }

/* By select(), since macOS cannot poll() a terminal. A key is noticed and not read, so the shell still gets it. */
static enum outcome await(int descriptor, enum direction direction, long long deadline) {
  for (long long start; (start = now()) < deadline;) {
    if (sign.due && start >= sign.due) {
      sign.due = 0;
      show_sign();
      if (sign.note) dprintf(STDOUT_FILENO, "%s\n", sign.note);
    }
    const long long left = (sign.due && sign.due < deadline ? sign.due : deadline) - start;
    struct timeval timeout = {.tv_sec = left / 1000, .tv_usec = left % 1000 * 1000};
    fd_set sets[2];
    FD_ZERO(&sets[TO_READ]);
    FD_ZERO(&sets[TO_WRITE]);
    if (descriptor >= 0) FD_SET(descriptor, &sets[direction]);
    if (watches_keys) FD_SET(terminal, &sets[TO_READ]);
    const int highest = descriptor > terminal ? descriptor : terminal;
    if (select(highest + 1, &sets[TO_READ], &sets[TO_WRITE], NULL, &timeout) <= 0) continue;
    return descriptor >= 0 && FD_ISSET(descriptor, &sets[direction]) ? READY : KEY;
  }
  return TIME_IS_UP;
}

/* In parts if need be: on macOS, a socket holds only 8 KiB. */
static int write_all(int descriptor, const char *text, size_t length, long long deadline) {
  while (length > 0) {
    const ssize_t count = write(descriptor, text, length);
    if (count > 0) text += count, length -= count;
    else if (errno != EAGAIN || await(descriptor, TO_WRITE, deadline) != READY) return 0;
  }
  return 1;
}

/* Reads up to the end of the input or a NUL, and leaves the request as the daemon wants it. */
static int read_request(int input) {
  size_t length = 0;
  for (ssize_t count; (count = read(input, request + length, sizeof request - length)) > 0;) {
    length += count;
    if (request[length - 1] == '\0') break;
  }
  if (length == 0 || length == sizeof request) return 0;
  for (size_t index = 0; index < length; index++) {
    if (request[index] == FIELD_SEPARATOR) request[index] = '\0';
  }
  /* The final newline becomes the end of the last field, and an empty field follows. */
  request[length - 1] = request[length] = '\0';
  request_length = length + 1;
  return 1;
}

static int check_directory(void) {
  struct stat status;
  if (lstat(directory, &status) != 0) return NOBODY_LISTENS;
  return S_ISDIR(status.st_mode) && status.st_uid == geteuid() && !(status.st_mode & 077) ? DONE : FAILED;
}

static int converse(int daemon, long long end) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  const int room = sizeof address.sun_path;
  if (snprintf(address.sun_path, room, "%s/socket", directory) >= room) return FAILED;
  if (daemon < 0 || daemon >= FD_SETSIZE || fcntl(daemon, F_SETFL, O_NONBLOCK) != 0) return FAILED;
  if (connect(daemon, (struct sockaddr *)&address, sizeof address) != 0) {
    return errno == ENOENT || errno == ECONNREFUSED ? NOBODY_LISTENS : FAILED;
  }
  long long deadline = now() + silence_ms < end ? now() + silence_ms : end;
  if (!write_all(daemon, request, request_length, deadline)) return FAILED;

  for (int at_deadline = FAILED;;) {
    const enum outcome outcome = await(daemon, TO_READ, deadline);
    if (outcome != READY) return outcome == KEY ? NOT_YET : at_deadline;
    const ssize_t count = read(daemon, reply + reply_length, sizeof reply - reply_length);
    if (count <= 0) return DONE;
    reply_length += count;
    if (reply_length < strlen(READING) || memcmp(reply, READING, strlen(READING)) != 0) continue;
    if (!patience_ms) return NOT_YET;
    memmove(reply, reply + strlen(READING), reply_length -= strlen(READING));
    deadline = end, at_deadline = NOT_YET, watches_keys = open_terminal();
  }
}

/* Sends `request`, fills `reply`, and returns the status for the shim. */
static int exchange(void) {
  const long long end = now() + (patience_ms ? patience_ms : silence_ms);
  reply_length = 0;
  watches_keys = patience_ms && is_starting && open_terminal();
  for (;;) {
    int status = check_directory();
    if (status == DONE) {
      const int daemon = socket(AF_UNIX, SOCK_STREAM, 0);
      status = converse(daemon, end);
      close(daemon);
    }
    if (status != NOBODY_LISTENS || !is_starting || end - now() <= PAUSE_MS) return status;
    if (await(-1, TO_READ, now() + PAUSE_MS) == KEY) return NOT_YET;
  }
}

/* So that it keeps no terminal, pipe or mount of the shell's in use. */
static void detach(int requests, int replies) {
  setsid();
  if (chdir("/") != 0) leave(FAILED);
  for (int descriptor = 0; descriptor < FD_SETSIZE; descriptor++) {
    if (descriptor != requests && descriptor != replies) close(descriptor);
  }
  signal(SIGTERM, on_interrupt);
}

/* Prints the name of two FIFOs, NAME.in and NAME.out, and serves them in the background. A request ends in a NUL. Its
 * reply follows a line with the status and the length. */
static int stay(pid_t shell) {
  char name[sizeof requests_path - sizeof ".out"], heading[32];
  const int length = snprintf(name, sizeof name, "%s/relay-%d-%lld", directory, (int)shell, now());
  if (length >= (int)sizeof name || check_directory() != DONE) return FAILED;
  sprintf(requests_path, "%s.in", name), sprintf(replies_path, "%s.out", name);
  stays = 1;
  if (mkfifo(requests_path, 0600) != 0 || mkfifo(replies_path, 0600) != 0) return FAILED;
  /* Both ways, so that neither open() waits, and neither FIFO ends when the shell closes it. */
  const int requests = open(requests_path, O_RDWR), replies = open(replies_path, O_RDWR | O_NONBLOCK);
  if (requests < 0 || replies < 0 || replies >= FD_SETSIZE) return FAILED;
  const pid_t child = fork();
  if (child < 0) return FAILED;
  stays = child == 0;
  if (!stays) return write_all(STDOUT_FILENO, name, length, 0) ? DONE : FAILED;

  detach(requests, replies);
  signal(SIGALRM, on_interrupt);
  for (long long used = now(); now() - used < IDLE_MS && kill(shell, 0) == 0 && access(requests_path, F_OK) == 0;) {
    if (await(requests, TO_READ, now() + CHECK_MS) != READY) continue;
    /* For a shell that was killed halfway through its request. */
    alarm(CHECK_MS / 1000);
    if (!read_request(requests)) return FAILED;
    alarm(0);
    const int status = exchange();
    if (status != DONE || reply_length > sizeof reply - sizeof heading) reply_length = 0;
    /* In one write, since the shell waits for the rest without a timeout. */
    const int offset = sprintf(heading, "%d %zu\n", status, reply_length);
    memmove(reply + offset, reply, reply_length), memcpy(reply, heading, offset);
    used = now();
    if (!write_all(replies, reply, offset + reply_length, used + CHECK_MS)) break;
  }
  return DONE;
}

int main(int argc, char **argv) {
  if (argc < 3) return FAILED;
  signal(SIGINT, on_interrupt);
  /* Ctrl-\ and Ctrl-Z do nothing at a prompt. */
  signal(SIGQUIT, SIG_IGN), signal(SIGTSTP, SIG_IGN), signal(SIGPIPE, SIG_IGN);
  const char *patience = strchr(argv[2], ','), *mode = argc > 3 ? argv[3] : "";
  directory = argv[1], silence_ms = atoi(argv[2]), patience_ms = patience ? atoi(patience + 1) : 0;
  if (strcmp(mode, "stay") == 0) leave(argc > 4 ? stay(atoi(argv[4])) : FAILED);

  is_starting = strcmp(mode, "wait") == 0;
  if (argc > 6) sign.due = now() + atoi(argv[4]), sign.show = argv[5], sign.hide = argv[6], sign.note = argv[7];
  const int status = read_request(STDIN_FILENO) ? exchange() : FAILED;
  leave(status != DONE || write_all(STDOUT_FILENO, reply, reply_length, 0) ? status : FAILED);
}
