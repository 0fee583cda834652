#include <cstring>

#include "core/buffers.h"
#include "mpi/communicators/communicators.h"

namespace node_mpi {
namespace {

// The packed side arrives as exactly the bytes that the items take.
template <bool Packing>
void convert(Call& call) {
  const Buffer items(call, Packing ? kSend : kRecv);
  const Buffer packed(call, Packing ? kRecv : kSend);
  const MPI_Comm comm = frameComm().handle;
  const Type& type = *items.type;
  const Span itemSpan = items.reach();
  refuseOverlap(itemSpan, packed.reach(table<Type>[kByteType], items.count * type.size));
  if (type.size == 0) return;
  if (type.size > INT_MAX) unsupported("a way to pack one item of 2 GiB or more");

  const int64_t step = INT_MAX / type.size;
  for (int64_t done = 0; done < items.count; done += step) {
    const int count = static_cast<int>(std::min(step, items.count - done));
    const int bytes = static_cast<int>(count * type.size);
    char* loose = items.data + done * type.extent;
    char* tight = packed.data + done * type.size;
    int position = 0;
    check(Packing ? MPI_Pack(loose, count, type.handle, tight, bytes, &position, comm)
                  : MPI_Unpack(tight, bytes, &position, loose, count, type.handle, comm));
  }
}

int64_t packSize(const Comm& comm, int64_t count, const Type& type) {
  if (count > INT_MAX || count * type.size > INT_MAX) return count * type.size;
  int size = 0;
  check(MPI_Pack_size(static_cast<int>(count), type.handle, comm.handle, &size));
  return size;
}

constexpr const char* kExternal = "external32";

int64_t packExternalSize(int count, const Type& type) {
  MPI_Aint size = 0;
  check(MPI_Pack_external_size(kExternal, count, type.handle, &size));
  return size;
}

// By way of a copy with room to spare: libraries disagree with themselves about the size of a long.
template <bool Packing>
void convertExternal(Call& call) {
  const Items items(call, Packing ? kSend : kRecv);
  const Buffer packed(call, Packing ? kRecv : kSend);
  packed.reach();
  if (packed.count == 0) return;
  std::vector<char> copy(4 * packed.count);
  MPI_Aint position = 0;
  if (Packing) {
    check(MPI_Pack_external(kExternal, items.data, items.count, items.type, copy.data(),
                            packed.count, &position));
    std::memcpy(packed.data, copy.data(), packed.count);
  } else {
    std::memcpy(copy.data(), packed.data, packed.count);
    check(MPI_Unpack_external(kExternal, copy.data(), packed.count, &position, items.data,
                              items.count, items.type));
  }
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"pack", hot<convert<true>>},
             {"unpack", hot<convert<false>>},
             {"packExternal", hot<convertExternal<true>>},
             {"unpackExternal", hot<convertExternal<false>>},
             {"packExternalSize", cold<packExternalSize>},
             {"packSize", cold<packSize>},
         });
});

}  // namespace
}  // namespace node_mpi
