// Making and freeing windows. Their arguments were checked in lib/mpi/windows/creation.ts.
#include <algorithm>
#include <cstring>

#include "core/entry.h"
#include "core/info.h"
#include "core/yielding.h"
#include "mpi/caching/naming.h"
#include "mpi/communicators/communicators.h"
#include "mpi/windows/window.h"
#include "vendors/draft_abi.h"
#include "vendors/fault.h"
#include "vendors/window_advice.h"

namespace node_mpi {
namespace {

const LibraryFault noWindowComponent("noWindowComponent");
const LibraryFault rdmaShortcutIsWrong("rdmaShortcutIsWrong");
const LibraryFault rdmaFetchesWrongly("rdmaFetchesWrongly");
const LibraryFault allocatePicksRdma("allocatePicksRdma");
const LibraryFault windowBaseMisplaced("windowBaseMisplaced");

using SharedComm = const std::shared_ptr<Comm>&;

constexpr int64_t kCacheLine = 64;

// The windows not yet freed, oldest first, which is an order that all ranks agree on.
std::vector<int> openWindows;

// What the ranks know of each other. See lib/mpi/windows/agreement.ts.
struct Agreement {
  Agreement(napi_env env, napi_value value) {
    const auto field = [&](const char* name) {
      napi_value result = nullptr;
      napi_get_named_property(env, value, name, &result);
      return result;
    };
    unit = fromJs<int>(env, field("unit"));
    alignment = fromJs<int>(env, field("alignment"));
    oneHost = fromJs<bool>(env, field("oneHost"));
    allNode = fromJs<bool>(env, field("allNode"));
    bytes = fromJs<std::vector<int64_t>>(env, field("bytes"));
  }

  int unit;
  int alignment;
  bool oneHost;
  bool allNode;
  std::vector<int64_t> bytes;
};

// `construct` makes the MPI window, and returns MPI's result.
template <class Construct>
int newWindow(SharedComm comm, const Agreement& agreement, Construct construct) {
  const auto window = std::make_shared<Window>();
  window->comm = comm;
  window->rank = comm->rank;
  window->unit = agreement.unit;
  window->alignment = agreement.alignment;
  window->oneHost = agreement.oneHost;
  window->bytes = agreement.bytes;
  const Waiting waiting;
  const int result = construct(*window);
  if (noWindowComponent && result == MPI_ERR_WIN) {
    unsupported("a one-sided component for these ranks. Try " + anyWindowComponents());
  }
  check(result);
  check(MPI_Win_set_errhandler(window->handle, errorsReturn()));
  // The component shows in a new window's name. On one rank, only the older one is not trusted.
  const bool trusted = agreement.bytes.size() == 1 && !rdmaFetchesWrongly;
  window->rdma = rdmaShortcutIsWrong && !trusted &&
                 getName<Window, MPI_Win_get_name>(*window).find("rdma") == 0;
  check(MPI_Win_set_name(window->handle, ""));
  openWindows.push_back(table<Window>.add(window));
  return openWindows.back();
}

// How far before `data` the library has put the window's base. It may take for it the start of
// whatever UCX has registered there: a rounded address, or that of an earlier, larger buffer.
int64_t misplacement(MPI_Win handle, View memory) {
  char* base = nullptr;
  int found = 0;
  check(MPI_Win_get_attr(handle, MPI_WIN_BASE, static_cast<void*>(&base), &found));
  return memory.length == 0 || found == 0 ? 0 : memory.data - base;
}

int winCreate(SharedComm comm, const Agreement& agreement, View memory, const Info& info) {
  const auto bytes = static_cast<MPI_Aint>(memory.length);
  if (bytes != agreement.bytes.at(comm->rank)) {
    fail("MPI_ERR_BUFFER", "the array was detached or resized while the window was being made.");
  }
  return newWindow(comm, agreement, [&](Window& window) {
    const auto create = [&](int unit) {
      return MPI_Win_create(bytes == 0 ? nullptr : memory.data, bytes, unit, info.handle(),
                            comm->handle, &window.handle);
    };
    const auto gatherStarts = [&] {
      const int64_t own = misplacement(window.handle, memory);
      std::vector<int64_t> starts(comm->size);
      check(MPI_Allgather(&own, 1, MPI_INT64_T, starts.data(), 1, MPI_INT64_T, comm->handle));
      return starts;
    };
    window.exposed = memory.data;
    const int result = create(agreement.unit);
    if (result != MPI_SUCCESS || !windowBaseMisplaced) return result;
    if (!agreement.allNode) {
      if (misplacement(window.handle, memory) == 0) return result;
      fail("MPI_ERR_BASE",
           "this library has put the window before the array's start. Use a new, whole array.");
    }
    if (gatherStarts() == std::vector<int64_t>(comm->size)) return result;
    // Origins make up for it, which they can do only in bytes.
    check(MPI_Win_free(&window.handle));
    check(create(1));
    window.starts = gatherStarts();
    return result;
  });
}

int winAllocate(SharedComm comm, const Agreement& agreement, const Info& info) {
  // Parts then share no cache line, and a library may misplace one that is not a multiple of 16.
  const MPI_Aint bytes =
      (agreement.bytes.at(comm->rank) + kCacheLine - 1) / kCacheLine * kCacheLine;
  return newWindow(comm, agreement, [&](Window& window) -> int {
    const auto call = [&](auto function) {
      return function(bytes, agreement.unit, info.handle(), comm->handle,
                      static_cast<void*>(&window.allocated), &window.handle);
    };
    const bool preferShared = allocatePicksRdma && agreement.allNode && agreement.oneHost;
    if (preferShared && call(MPI_Win_allocate_shared) == MPI_SUCCESS) return MPI_SUCCESS;
    return call(MPI_Win_allocate);
  });
}

struct Segment {
  char* data = nullptr;
  MPI_Aint bytes = 0;
  int unit = 0;
};

int query(const Window& window, int rank, Segment& segment) {
  return MPI_Win_shared_query(window.handle, rank, &segment.bytes, &segment.unit,
                              static_cast<void*>(&segment.data));
}

// The library knows every part's size, so the agreement has only this rank's.
std::tuple<int, std::vector<int64_t>> winAllocateShared(SharedComm comm, const Agreement& agreement,
                                                        const Info& info) {
  const int64_t own = agreement.bytes.at(comm->rank);
  const int id = newWindow(comm, agreement, [&](Window& window) {
    return MPI_Win_allocate_shared(own, agreement.unit, info.handle(), comm->handle,
                                   static_cast<void*>(&window.allocated), &window.handle);
  });
  Window& window = table<Window>[id];
  for (int rank = 0; rank < comm->size; rank++) {
    Segment segment;
    check(query(window, rank, segment));
    window.bytes[rank] = rank == comm->rank ? own : segment.bytes / window.unit * window.unit;
    if (segment.bytes == 0) continue;
    if (segment.unit != window.unit) {
      fail("MPI_ERR_TYPE", "rank " + std::to_string(rank) + "'s elements have " +
                               std::to_string(segment.unit) + " bytes, but this rank's " +
                               std::to_string(window.unit) + ". A window has one type.");
    }
    while (reinterpret_cast<intptr_t>(segment.data) % window.alignment != 0) window.alignment /= 2;
  }
  return {id, window.bytes};
}

int winCreateDynamic(SharedComm comm, const Agreement& agreement, const Info& info) {
  return newWindow(comm, agreement, [&](Window& window) {
    const int result = MPI_Win_create_dynamic(info.handle(), comm->handle, &window.handle);
    if (result == MPI_SUCCESS) {
      window.directory = std::make_unique<Directory>(comm->handle, comm->rank);
    }
    return result;
  });
}

// An ArrayBuffer over a part of the library's memory, or null if there can be none.
std::optional<napi_value> winMemory(napi_env env, Window& window, int rank, bool zero) {
  const bool own = rank == window.rank;
  const auto bytes = static_cast<size_t>(window.bytes.at(rank));
  char* data = window.allocated;
  if (!own) {
    Segment segment;
    if (query(window, rank, segment) != MPI_SUCCESS || segment.bytes < window.bytes[rank]) {
      return std::nullopt;
    }
    data = segment.data;
  }
  napi_value array = window.mappings.share(env, data, bytes);
  if (array == nullptr || (own && !reserve(data, bytes))) return std::nullopt;
  if (zero) std::memset(data, 0, bytes);
  return array;
}

void winFree(int id) {
  // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): it must outlive its table entry
  const std::shared_ptr<Window> window = table<Window>.share(id);
  const Waiting waiting;
  check(MPI_Win_free(&window->handle));
  openWindows.erase(std::find(openWindows.begin(), openWindows.end(), id));
  release<Window>(id);
  if (window->directory) window->directory->close();
  window->mappings.outliveWindow();
}

// Libraries hang, crash or leave files in /dev/shm if a window is still open at the end.
const OnFinalize freeAll([] {
  while (!openWindows.empty()) winFree(openWindows.front());
});

Directory& directoryOf(const Window& window) {
  if (!window.directory) fail("MPI_ERR_RMA_FLAVOR", "the window is not dynamic.");
  return *window.directory;
}

int64_t winAttach(const Window& window, View memory) {
  Directory& directory = directoryOf(window);
  const auto bytes = static_cast<MPI_Aint>(memory.length);
  MPI_Aint address = 0;
  check(MPI_Get_address(memory.data, &address));
  const Region region = {address, address + bytes};
  if (region.end >> 53 != 0) fail("MPI_ERR_BUFFER", "the array's address does not fit in 53 bits.");
  directory.checkNew(region);
  check(MPI_Win_attach(window.handle, memory.data, bytes));
  directory.add(region);
  return address;
}

void winDetach(const Window& window, int64_t address) {
  directoryOf(window).remove(address);
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  check(MPI_Win_detach(window.handle, reinterpret_cast<void*>(address)));
}

bool winHasVisitors(const Window& window) { return directoryOf(window).hasVisitors(); }

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"winCreate", cold<winCreate>},
             {"winAllocate", cold<winAllocate>},
             {"winAllocateShared", cold<winAllocateShared>},
             {"winCreateDynamic", cold<winCreateDynamic>},
             {"winMemory", cold<winMemory>},
             {"winFree", cold<winFree>},
             {"winAttach", cold<winAttach>},
             {"winDetach", cold<winDetach>},
             {"winHasVisitors", cold<winHasVisitors>},
         });
});

}  // namespace
}  // namespace node_mpi
