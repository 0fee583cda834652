#include "mpi/datatypes/pack.h"

#include "mpi/communicators/communicators.h"

namespace node_mpi {

void repack(bool packing, const Buffer& items, char* packed, MPI_Comm comm) {
  const Type& type = *items.type;
  if (type.size == 0) return;
  if (type.size > INT_MAX) unsupported("a way to pack one item of 2 GiB or more");

  const int64_t step = INT_MAX / type.size;
  for (int64_t done = 0; done < items.count; done += step) {
    const int count = static_cast<int>(std::min(step, items.count - done));
    const int bytes = static_cast<int>(count * type.size);
    char* loose = items.data + done * type.extent;
    char* tight = packed + done * type.size;
    int position = 0;
    check(packing ? MPI_Pack(loose, count, type.handle, tight, bytes, &position, comm)
                  : MPI_Unpack(tight, bytes, &position, loose, count, type.handle, comm));
  }
}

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
  repack(Packing, items, packed.data, comm);
}

int64_t packSize(const Comm& comm, int64_t count, const Type& type) {
  if (count > INT_MAX || count * type.size > INT_MAX) return count * type.size;
  int size = 0;
  check(MPI_Pack_size(static_cast<int>(count), type.handle, comm.handle, &size));
  return size;
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"pack", hot<convert<true>>},
             {"unpack", hot<convert<false>>},
             {"packSize", cold<packSize>},
         });
});

}  // namespace
}  // namespace node_mpi
