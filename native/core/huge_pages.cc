// Advice to the kernel, which changes no byte and may be refused. The reasons and the timing are in
// lib/core/buffers/huge-pages.ts.
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>

#include "core/entry.h"

namespace node_mpi {
namespace {

constexpr uintptr_t kHugePage = uintptr_t{1} << 21;
constexpr uintptr_t kPage = 4096;
constexpr int kCollapse = 25;  // MADV_COLLAPSE, from Linux 6.1 on

using Clock = std::chrono::steady_clock;

// A huge page can take fifty times as long to get if the kernel must make room for it, or a virtual
// machine's host must supply it. So all moves share a twentieth of the time, and a head start.
struct Allowance {
  bool isLeft() const {
    return spent < std::chrono::milliseconds(100) + (Clock::now() - since) / 20;
  }

  Clock::time_point since = Clock::now();
  Clock::duration spent{};
};

uintptr_t roundDown(uintptr_t address) { return address & ~(kHugePage - 1); }
void* pointerTo(uintptr_t address) {
  return reinterpret_cast<void*>(address);  // NOLINT(performance-no-int-to-ptr)
}

// With larger pages, a huge one is too large to be of use.
bool hasUsualPages() { return getpagesize() == kPage; }

// Whether each small page of it is in memory and this process's alone. That of memory that has only
// been read is not: the kernel maps one page of zeros for all, which mincore() calls resident.
bool isOwnMemory(int pageMap, uintptr_t hugePage) {
  constexpr uint64_t kPresentAndExclusive = uint64_t{1} << 63 | uint64_t{1} << 56;
  std::array<uint64_t, kHugePage / kPage> pages{};
  const auto place = static_cast<off_t>(hugePage / kPage * sizeof(uint64_t));
  if (pread(pageMap, pages.data(), sizeof(pages), place) != sizeof(pages)) return false;
  return std::all_of(pages.begin(), pages.end(), [](uint64_t page) {
    return (page & kPresentAndExclusive) == kPresentAndExclusive;
  });
}

// For `bytes` from the start of `first` on, which are about to be written for the first time.
void preferHugePages(View first, int64_t bytes) {
  const auto start = reinterpret_cast<uintptr_t>(first.data);
  const uintptr_t begin = roundDown(start + kHugePage - 1);
  const uintptr_t end = roundDown(start + bytes);
  if (hasUsualPages() && begin < end) madvise(pointerTo(begin), end - begin, MADV_HUGEPAGE);
}

// For the bytes `from` to `to` after the start of `first`. Only stretches that the process has all
// of already are moved, so it does not grow, and it does no harm that one may hold a neighbor's
// data.
// Returns how far it has got.
int64_t moveToHugePages(View first, int64_t from, int64_t to) {
  static Allowance allowance;
  if (!allowance.isLeft()) return from;
  const int pageMap = hasUsualPages() ? open("/proc/self/pagemap", O_RDONLY | O_CLOEXEC) : -1;
  if (pageMap < 0) return to;
  const auto start = reinterpret_cast<uintptr_t>(first.data);
  uintptr_t page = roundDown(start + from);
  for (; page < start + to && allowance.isLeft(); page += kHugePage) {
    const Clock::time_point began = Clock::now();
    if (isOwnMemory(pageMap, page)) madvise(pointerTo(page), kHugePage, kCollapse);
    allowance.spent += Clock::now() - began;
  }
  close(pageMap);
  return std::clamp(static_cast<int64_t>(page - start), from, to);
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {{"preferHugePages", cold<preferHugePages>}, {"moveToHugePages", cold<moveToHugePages>}});
});

}  // namespace
}  // namespace node_mpi
