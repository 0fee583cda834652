// Advice to the kernel, which changes no byte and may be refused. The reasons and the timing are in
// lib/core/buffers/huge-pages.ts.
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "core/entry.h"

namespace node_mpi {
namespace {

constexpr uintptr_t kHugePage = uintptr_t{1} << 21;
constexpr uintptr_t kPage = 4096;
constexpr int kCollapse = 25;  // MADV_COLLAPSE, from Linux 6.1 on

uintptr_t roundDown(uintptr_t address) { return address & ~(kHugePage - 1); }
void* pointerTo(uintptr_t address) {
  return reinterpret_cast<void*>(address);  // NOLINT(performance-no-int-to-ptr)
}

// With larger pages, a huge one is too large to be of use.
bool hasUsualPages() { return getpagesize() == kPage; }

bool isResident(uintptr_t hugePage) {
  std::array<unsigned char, kHugePage / kPage> pages{};
  return mincore(pointerTo(hugePage), kHugePage, pages.data()) == 0 &&
         std::all_of(pages.begin(), pages.end(), [](unsigned char page) { return page & 1; });
}

// For `bytes` from the start of `first` on, which are about to be written for the first time.
void preferHugePages(View first, int64_t bytes) {
  const auto start = reinterpret_cast<uintptr_t>(first.data);
  const uintptr_t begin = roundDown(start + kHugePage - 1);
  const uintptr_t end = roundDown(start + bytes);
  if (hasUsualPages() && begin < end) madvise(pointerTo(begin), end - begin, MADV_HUGEPAGE);
}

// For `bytes` from the start of `first` on. Only stretches that are all in memory already are
// moved, so the process does not grow, and it does no harm that one may hold its neighbors' data.
void moveToHugePages(View first, int64_t bytes) {
  if (!hasUsualPages()) return;
  const auto start = reinterpret_cast<uintptr_t>(first.data);
  for (uintptr_t page = roundDown(start); page < start + bytes; page += kHugePage) {
    if (!isResident(page)) continue;
    // Each further try would search for free memory again.
    if (madvise(pointerTo(page), kHugePage, kCollapse) != 0 && errno == ENOMEM) return;
  }
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {{"preferHugePages", cold<preferHugePages>}, {"moveToHugePages", cold<moveToHugePages>}});
});

}  // namespace
}  // namespace node_mpi
