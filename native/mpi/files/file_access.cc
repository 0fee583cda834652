// Reading and writing files. The frame has the file in kComm, and any explicit offset in kItem.
#include "core/buffers.h"
#include "mpi/files/files.h"
#include "mpi/requests/requests.h"

namespace node_mpi {
namespace {

File& frameFile() { return table<File>[frame[kComm]]; }

// Calls one of the functions, with the offset if it takes one. `last` is its status or request.
template <auto Function, class... Last>
void access(const Items& items, Last... last) {
  const MPI_File file = frameFile().handle;
  if constexpr (std::is_invocable_v<decltype(Function), MPI_File, void*, int, MPI_Datatype,
                                    Last...>) {
    callIo(Function, file, items.data, items.count, items.type, last...);
  } else {
    const auto offset = static_cast<MPI_Offset>(wideAt(kItem));
    callIo(Function, file, offset, items.data, items.count, items.type, last...);
  }
}

// The I/O layers don't hold on to a datatype as the rest of MPI does.
Keep typesOf(Slot side, const Items& items) {
  return {table<Type>.share(frame[side + kType]), items.folded};
}

template <auto Function, Slot Side>
void transfer(Call& call) {
  MPI_Status status{};
  access<Function>(Items(call, Side), &status);
  writeStatus(status);
}

template <auto Function, Slot Side>
void start(Call& call) {
  MPI_Request request = MPI_REQUEST_NULL;
  const Items items(call, Side);
  access<Function>(items, &request);
  frame[kResult] = addRequest(request, kNonblocking, typesOf(Side, items));
  watchRequest(frame[kResult], Watch::kFile);
}

template <auto Function, Slot Side>
void begin(Call& call) {
  const Items items(call, Side);
  access<Function>(items);
  frameFile().splitData = items.data;
  frameFile().splitKeep = typesOf(Side, items);
}

template <auto Function>
void end(Call& /*call*/) {
  File& file = frameFile();
  const Keep keep = std::move(file.splitKeep);
  MPI_Status status{};
  callIo(Function, file.handle, file.splitData, &status);
  writeStatus(status);
}

// Each is named after the method that calls it.
const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"file_read", hot<transfer<MPI_File_read, kRecv>>},
             {"file_iread", hot<start<MPI_File_iread, kRecv>>},
             {"file_readAt", hot<transfer<MPI_File_read_at, kRecv>>},
             {"file_ireadAt", hot<start<MPI_File_iread_at, kRecv>>},
             {"file_readAll", hot<transfer<MPI_File_read_all, kRecv>>},
             {"file_ireadAll", hot<start<MPI_File_iread_all, kRecv>>},
             {"file_readAllBegin", hot<begin<MPI_File_read_all_begin, kRecv>>},
             {"file_readAllEnd", hot<end<MPI_File_read_all_end>>},
             {"file_readAtAll", hot<transfer<MPI_File_read_at_all, kRecv>>},
             {"file_ireadAtAll", hot<start<MPI_File_iread_at_all, kRecv>>},
             {"file_readAtAllBegin", hot<begin<MPI_File_read_at_all_begin, kRecv>>},
             {"file_readAtAllEnd", hot<end<MPI_File_read_at_all_end>>},
             {"file_readShared", hot<transfer<MPI_File_read_shared, kRecv>>},
             {"file_ireadShared", hot<start<MPI_File_iread_shared, kRecv>>},
             {"file_readOrdered", hot<transfer<MPI_File_read_ordered, kRecv>>},
             {"file_readOrderedBegin", hot<begin<MPI_File_read_ordered_begin, kRecv>>},
             {"file_readOrderedEnd", hot<end<MPI_File_read_ordered_end>>},
             {"file_write", hot<transfer<MPI_File_write, kSend>>},
             {"file_iwrite", hot<start<MPI_File_iwrite, kSend>>},
             {"file_writeAt", hot<transfer<MPI_File_write_at, kSend>>},
             {"file_iwriteAt", hot<start<MPI_File_iwrite_at, kSend>>},
             {"file_writeAll", hot<transfer<MPI_File_write_all, kSend>>},
             {"file_iwriteAll", hot<start<MPI_File_iwrite_all, kSend>>},
             {"file_writeAllBegin", hot<begin<MPI_File_write_all_begin, kSend>>},
             {"file_writeAllEnd", hot<end<MPI_File_write_all_end>>},
             {"file_writeAtAll", hot<transfer<MPI_File_write_at_all, kSend>>},
             {"file_iwriteAtAll", hot<start<MPI_File_iwrite_at_all, kSend>>},
             {"file_writeAtAllBegin", hot<begin<MPI_File_write_at_all_begin, kSend>>},
             {"file_writeAtAllEnd", hot<end<MPI_File_write_at_all_end>>},
             {"file_writeShared", hot<transfer<MPI_File_write_shared, kSend>>},
             {"file_iwriteShared", hot<start<MPI_File_iwrite_shared, kSend>>},
             {"file_writeOrdered", hot<transfer<MPI_File_write_ordered, kSend>>},
             {"file_writeOrderedBegin", hot<begin<MPI_File_write_ordered_begin, kSend>>},
             {"file_writeOrderedEnd", hot<end<MPI_File_write_ordered_end>>},
         });
});

}  // namespace
}  // namespace node_mpi
