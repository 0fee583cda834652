// An addon that leaves the heap room for only HEAP_ROOM more pages, as V8's code range does now
// and then. At exit it tells whether the heap's top page has kept its contents.
#define _GNU_SOURCE
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static const char kMark[] = "intact";
static char* topPage;

void* napi_register_module_v1(void* env, void* exports) {
  (void)env;
  const long page = sysconf(_SC_PAGESIZE);
  sbrk(-(intptr_t)sbrk(0) & (page - 1));
  topPage = sbrk(page);
  if (topPage == (char*)-1) {
    topPage = NULL;
    return exports;
  }
  strcpy(topPage, kMark);
  // The kernel keeps one page between the heap and the next mapping. If this fails, V8 is there.
  char* const limit = topPage + page * (atol(getenv("HEAP_ROOM")) + 2);
  mmap(limit, page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0);
  return exports;
}

__attribute__((destructor)) static void report(void) {
  if (topPage == NULL) {
    puts("the heap was already full");
  } else {
    puts(strcmp(topPage, kMark) == 0 ? "top page intact" : "top page lost");
  }
}
