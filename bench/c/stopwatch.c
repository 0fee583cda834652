// Becomes the command in its arguments, with the time of that moment as one more argument.
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

int main(int argc, char** argv) {
  struct timespec now;
  char nanoseconds[32];
  clock_gettime(CLOCK_MONOTONIC, &now);
  snprintf(nanoseconds, sizeof nanoseconds, "%lld", now.tv_sec * 1000000000LL + now.tv_nsec);
  memmove(argv, argv + 1, (argc - 1) * sizeof *argv);
  argv[argc - 1] = nanoseconds;
  execvp(argv[0], argv);
  perror(argv[0]);
  return 1;
}
