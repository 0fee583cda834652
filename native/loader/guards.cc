#include "loader/guards.h"

#include <dlfcn.h>
#include <malloc.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdint>
#include <cstring>

namespace node_mpi {
namespace {

// More than a library allocates before it loads UCX.
constexpr std::intptr_t kAmpleRoom = std::intptr_t{64} << 20;

std::intptr_t pageSize() { return sysconf(_SC_PAGESIZE); }

bool heapHasAmpleRoom() {
  char* const top = static_cast<char*>(sbrk(0));
  void* const wanted = top + pageSize() - reinterpret_cast<std::intptr_t>(top) % pageSize();
  // The kernel follows the hint exactly when nothing is mapped there.
  void* const given = mmap(wanted, kAmpleRoom, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (given != MAP_FAILED) munmap(given, kAmpleRoom);
  return given == wanted;
}

// Takes all the room above the heap but one page. That is too little for malloc, which goes on
// with mmap, so the page stays free. The rest is never touched, and costs no memory.
bool reserveLastPage() {
  bool grew = false;
  for (std::intptr_t step = kAmpleRoom; step >= pageSize(); step /= 2) {
    if (reinterpret_cast<std::intptr_t>(sbrk(step)) != -1) grew = true;
  }
  if (grew) sbrk(-pageSize());
  return grew;
}

// Real-time signals are left alone: Node uses none, and a library that takes one depends on it.
constexpr int kStandardSignals = 32;
std::array<struct sigaction, kStandardSignals> savedHandlers;

bool belongsToUcx(const struct sigaction& action) {
  Dl_info place{};
  return dladdr(reinterpret_cast<void*>(action.sa_handler), &place) != 0 &&
         std::strstr(place.dli_fname, "/libucs") != nullptr;
}

}  // namespace

// UCX tests its memory hooks by growing the heap by a page and shrinking it again, and shrinks it
// even when growing failed. V8 maps its code right above the heap, so that does happen.
bool guardHeap() {
  if (heapHasAmpleRoom() || reserveLastPage()) return true;
#ifdef __GLIBC__
  malloc_trim(0);
#endif
  return reserveLastPage();
}

// An executable that is not position-independent, as Node's is, stands in for a function whose
// address it takes with an entry of its PLT. On arm64 UCX's patch is longer than that entry, and
// overwrites the next one.
bool memoryHooksFit() {
#ifdef __aarch64__
  Dl_info program{};
  dladdr(reinterpret_cast<void*>(getauxval(AT_ENTRY)), &program);
  for (const char* name :
       {"mmap", "munmap", "mremap", "madvise", "shmat", "shmdt", "brk", "sbrk"}) {
    Dl_info place{};
    if (dladdr(dlsym(RTLD_DEFAULT, name), &place) != 0 && place.dli_fbase == program.dli_fbase) {
      return false;
    }
  }
#endif
  return true;
}

void saveSignalHandlers() {
  for (int signal = 1; signal < kStandardSignals; ++signal) {
    sigaction(signal, nullptr, &savedHandlers[signal]);
  }
}

void restoreSignalHandlers() {
  for (int signal = 1; signal < kStandardSignals; ++signal) {
    struct sigaction current {};
    sigaction(signal, nullptr, &current);
    if (current.sa_handler != savedHandlers[signal].sa_handler && !belongsToUcx(current)) {
      sigaction(signal, &savedHandlers[signal], nullptr);
    }
  }
}

}  // namespace node_mpi
