// Room for buffered sends that belongs to one communicator or session (MPI 4.1).
#pragma once

#include <cstdlib>
#include <memory>
#include <optional>

#include "core/weak.h"
#include "core/yielding.h"
#include "mpi/requests/requests.h"
#include "vendors/automatic_buffer.h"

namespace node_mpi {

// Once set, the room of a buffered send is the library's to judge.
inline bool scopedBuffersInUse = false;

// Without `bytes`, the library finds room as it needs it. Dropping the result waits until the
// messages have left, and detaches. The memory is never JavaScript's: MPI keeps pointers in it.
template <class Handle>
std::shared_ptr<void> attachScoped(WeakFunction attach, WeakFunction detach, Handle handle,
                                   std::optional<int> bytes) {
  std::shared_ptr<void> memory;
  void* address = nullptr;
  if (bytes) {
    address = std::malloc(static_cast<size_t>(*bytes) + 1);
    if (address == nullptr) fail("MPI_ERR_NO_MEM", "there is no memory for the buffer.");
    memory.reset(address, std::free);
  } else {
    address = automaticBuffer();
  }
  check(attach(handle, address, bytes.value_or(0)));
  scopedBuffersInUse = true;
  return {address, [detach, handle, memory](void* detached) {
            int size = 0;
            const Waiting waiting;
            detach(handle, static_cast<void*>(&detached), &size);
          }};
}

template <class... Args>
void flushWith(WeakFunction flush, Args... args) {
  const Waiting waiting;
  check(flush(args...));
}

template <class... Args>
void iflushWith(WeakFunction iflush, Keep keep, Args... args) {
  MPI_Request request = MPI_REQUEST_NULL;
  check(iflush(args..., &request));
  frame[kResult] = addRequest(request, kNonblocking, std::move(keep));
}

}  // namespace node_mpi
