// Preloaded into a rank: prints how often its main thread yielded while COUNT_YIELDS was set.
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

static volatile long yields = 0;

int sched_yield(void) {
  if (getenv("COUNT_YIELDS") != NULL && syscall(SYS_gettid) == getpid()) ++yields;
  return (int)syscall(SYS_sched_yield);
}

__attribute__((destructor)) static void report(void) { printf("yields %ld\n", yields); }
