// Receives for messages of unknown size. An object is normally probed for and then received, but a
// rank inside a blocking collective cannot probe. So before it enters one, its pending object
// receives are posted for real, each into as much address space as the machine has memory. Only the
// pages that a message fills ever exist, unless a fabric registers them: lib/extras/objects does
// not come here on a host that has one.
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>

#include "core/entry.h"
#include "mpi/communicators/communicators.h"
#include "mpi/requests/requests.h"

namespace node_mpi {
namespace {

constexpr size_t kBlockBytes = size_t{1} << 20;
constexpr size_t kAddressBudget = size_t{1} << 45;  // a quarter of what x86-64 gives a process
constexpr size_t kMostRegions = 1024;
// A region that has held no more than this is used again, which saves two system calls and a fault.
constexpr size_t kReusableBytes = size_t{64} << 10;
constexpr size_t kMostSpares = 16;

std::vector<void*> regions;  // by number; null where vacant
std::vector<void*> spares;
MPI_Datatype block = MPI_DATATYPE_NULL;

size_t regionBytes() {
  static const size_t memory = static_cast<size_t>(sysconf(_SC_PHYS_PAGES)) * getpagesize();
  return memory / kBlockBytes * kBlockBytes;
}

void* takeRegion() {
  if (!spares.empty()) {
    void* region = spares.back();
    spares.pop_back();
    return region;
  }
  void* region = mmap(nullptr, regionBytes(), PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (region == MAP_FAILED) return nullptr;
  for (const int advice : {MADV_DONTDUMP, MADV_DONTFORK, MADV_NOHUGEPAGE}) {
    madvise(region, regionBytes(), advice);
  }
  return region;
}

void giveBack(void* region, size_t usedBytes) {
  if (usedBytes <= kReusableBytes && spares.size() < kMostSpares) {
    spares.push_back(region);
  } else {
    munmap(region, regionBytes());
  }
}

// Leaves the request in the frame, and gives the region's number; nothing if there is no room, or
// the library will not take so much.
std::optional<int> receiveUnbounded(const Comm& comm, int source, int tag) {
  const size_t number = std::find(regions.begin(), regions.end(), nullptr) - regions.begin();
  if (number >= std::min(kMostRegions, kAddressBudget / regionBytes())) return std::nullopt;
  if (block == MPI_DATATYPE_NULL) {
    check(MPI_Type_contiguous(kBlockBytes, MPI_UINT8_T, &block));
    check(MPI_Type_commit(&block));
  }
  if (number == regions.size()) regions.push_back(nullptr);
  void* region = takeRegion();
  if (region == nullptr) return std::nullopt;

  MPI_Request request = MPI_REQUEST_NULL;
  const int result =
      MPI_Irecv(region, static_cast<int>(regionBytes() / kBlockBytes), block, toMpiRank(source),
                tag < 0 ? MPI_ANY_TAG : tag, comm.handle, &request);
  if (result != MPI_SUCCESS) {
    giveBack(region, 0);
    return std::nullopt;
  }
  regions[number] = region;
  frame[kResult] = addRequest(request, kNonblocking);
  return static_cast<int>(number);
}

// Once its request is complete: fills `message` from the region, and gives the region up.
void emptyRegion(size_t number, View message) {
  if (number >= regions.size() || regions[number] == nullptr) {
    fail("MPI_ERR_INTERN", "there is no such region.");
  }
  const size_t length = std::min(message.length, regionBytes());
  if (length > 0) std::memcpy(message.data, regions[number], length);
  giveBack(std::exchange(regions[number], nullptr), length);
}

const OnFinalize freeBlock([] {
  if (block != MPI_DATATYPE_NULL) MPI_Type_free(&block);
});

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"receiveUnbounded", cold<receiveUnbounded>},
             {"emptyRegion", cold<emptyRegion>},
         });
});

}  // namespace
}  // namespace node_mpi
