#include "mpi/windows/mappings.h"

#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <cstring>

#include "core/handles.h"

namespace node_mpi {
namespace {

// MADV_POPULATE_WRITE, which older headers lack and older kernels answer with EINVAL.
constexpr int kPopulateWrite = 23;

// The whole pages round some bytes.
struct Pages {
  Pages(char* data, size_t bytes) {
    const auto page = static_cast<size_t>(sysconf(_SC_PAGESIZE));
    lead = reinterpret_cast<uintptr_t>(data) % page;
    start = data - lead;
    length = (lead + bytes + page - 1) / page * page;
  }

  char* start;
  size_t lead;
  size_t length;
};

// Past the C library, where UCX would take it for a change to memory that it has registered.
void* remap(void* from, size_t oldLength, size_t length, int flags, void* to = nullptr) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  return reinterpret_cast<void*>(syscall(SYS_mremap, from, oldLength, length, flags, to));
}

}  // namespace

struct Mappings::Mapping : Owner {
  Mapping(napi_env env, Pages original, void* start) : env(env), original(original), start(start) {}

  ~Mapping() {
    if (array != nullptr) napi_delete_reference(env, array);
    munmap(start, original.length);
  }

  bool isCollected() const {
    if (array == nullptr) return false;
    napi_value value = nullptr;
    napi_get_reference_value(env, array, &value);
    return value == nullptr;
  }

  // Puts private pages in the place of the shared ones: a copy of them, or zeros.
  void unshare(bool copy) const {
    const size_t length = original.length;
    void* pages = mmap(nullptr, length, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (pages == MAP_FAILED) throw std::bad_alloc();
    if (copy) std::memcpy(pages, start, length);
    // A library may have registered the old pages for a message, and would go on using them. It
    // cannot see the swap, but it watches this call, which takes nothing from shared pages.
    madvise(start, length, MADV_DONTNEED);
    if (remap(pages, length, length, MREMAP_MAYMOVE | MREMAP_FIXED, start) != MAP_FAILED) return;
    munmap(pages, length);
    throw std::bad_alloc();
  }

  napi_env env;
  Pages original;
  void* start;
  napi_ref array = nullptr;  // weak
};

namespace {

// The mappings of freed windows, which their arrays' finalizers own.
auto& orphans = *new std::vector<std::weak_ptr<Mappings::Mapping>>;

// Finalizers wait for the event loop, so a loop that makes and frees windows would fill /dev/shm.
void releaseCollected() {
  const auto released = [](const std::weak_ptr<Mappings::Mapping>& orphan) {
    const auto mapping = orphan.lock();
    if (mapping && !mapping->isCollected()) return false;
    if (mapping) mapping->unshare(false);
    return true;
  };
  orphans.erase(std::remove_if(orphans.begin(), orphans.end(), released), orphans.end());
}

// Deno 2.9 crashes on the use of a weak reference whose object has been collected.
bool isDeno(napi_env env) {
  napi_value global = nullptr;
  bool found = false;
  napi_get_global(env, &global);
  napi_has_named_property(env, global, "Deno", &found);
  return found;
}

void finalizeArray(napi_env /*env*/, void* /*data*/, void* owner) {
  delete static_cast<std::shared_ptr<Mappings::Mapping>*>(owner);
}

}  // namespace

napi_value Mappings::share(napi_env env, char* data, size_t length) {
  const Pages pages(data, length);
  // With an old length of zero, this maps shared pages once more, and refuses private ones.
  void* start = remap(pages.start, 0, pages.length, MREMAP_MAYMOVE);
  if (start == MAP_FAILED) return nullptr;

  const auto mapping = std::make_shared<Mapping>(env, pages, start);
  napi_value array = nullptr;
  const napi_status status =
      napi_create_external_arraybuffer(env, static_cast<char*>(start) + pages.lead, length,
                                       finalizeArray, new std::shared_ptr(mapping), &array);
  if (status != napi_ok) fail("MPI_ERR_SIZE", "the window is larger than this Node's arrays.");
  if (!isDeno(env)) napi_create_reference(env, array, 0, &mapping->array);
  mappings_.push_back(mapping);
  return array;
}

void Mappings::outliveWindow() {
  releaseCollected();
  for (const auto& mapping : mappings_) {
    // A library that keeps the pages mapped has them in a pool, and will hand them out again.
    const Pages& original = mapping->original;
    if (msync(original.start, original.length, MS_ASYNC) == 0) mapping->unshare(true);
    orphans.push_back(mapping);
  }
  mappings_.clear();
}

bool reserve(char* data, size_t length) {
  const Pages pages(data, length);
  return madvise(pages.start, pages.length, kPopulateWrite) == 0 || errno == EINVAL;
}

}  // namespace node_mpi
