// The collectives that combine data. Both sides have one type, and the count is the frame's.
#include <numeric>

#include "mpi/collectives/forms.h"
#include "mpi/ops/ops.h"
#include "mpi/ops/user_ops.h"
#include "vendors/fault.h"

namespace node_mpi {
namespace {

const LibraryFault reduceScatterIgnoresPadding("reduceScatterIgnoresPadding");

DEFINE_FORMS(Reduce, Ireduce);
DEFINE_FORMS(Allreduce, Iallreduce);
DEFINE_FORMS(Scan, Iscan);
DEFINE_FORMS(Exscan, Iexscan);
DEFINE_FORMS(Reduce_scatter_block, Ireduce_scatter_block);
DEFINE_FORMS(Reduce_scatter, Ireduce_scatter);

class Reduction : public Collective {
 public:
  [[gnu::always_inline]] explicit Reduction(Call& call)
      : Collective(call),
        send(open(kSend)),
        recv(open(kRecv)),
        lead(frame[kSend + kType] < 0 ? recv : send),
        reducer(frame[kOp], *lead.type),
        result_(call) {
    if (reducer.op.privateType) hold(table<Op>.share(frame[kOp]));
  }

  // In place, the input is in the receive buffer.
  [[gnu::always_inline]] void checkSides(int64_t sendItems, int64_t recvItems) const {
    if (send.inPlace()) {
      reach(recv, std::max(sendItems, recvItems));
    } else {
      refuseOverlap(reach(send, sendItems), reach(recv, recvItems));
    }
  }

  // Each rank's share is `count` items, and there are `blocks` shares.
  Count fit(int64_t count, int blocks = 1) {
    if (count * blocks <= INT_MAX || (hasLargeCounts() && reducer.isLibrarysOwn())) return {count};
    reducer.foldItems(*lead.type, count, keep);
    return {1};
  }

  void checkScatterable() const {
    if (!reduceScatterIgnoresPadding) return;
    if (reducer.op.commutative || lead.type->extent == lead.type->trueExtent) return;
    unsupported(
        "a sound MPI_Reduce_scatter for an op that is not commutative on a type with padding. "
        "Pass { commutative: true } if it is, or use reduce and then scatter");
  }

  const Buffer send;
  const Buffer recv;
  const Buffer& lead;
  Reducer reducer;

 private:
  Span reach(const Buffer& buffer, int64_t items) const {
    // The library's loops may use instructions that trap on a misaligned address.
    if (items > 0 && (reinterpret_cast<uintptr_t>(buffer.data) & (lead.type->alignment - 1)) != 0) {
      failMisaligned();
    }
    return buffer.reach(*lead.type, items);
  }

  [[noreturn]] void failMisaligned() const {
    fail("MPI_ERR_BUFFER", "the items of this reduction must start at a multiple of " +
                               std::to_string(lead.type->alignment) + " bytes.");
  }

  ResultArray result_;
};

void reduce(Call& call) {
  Reduction op(call);
  const int root = rankAt(kRoot);
  const bool receives = root == (op.comm.inter ? MPI_ROOT : op.comm.rank);
  op.checkSides(root >= 0 ? op.lead.count : 0, receives ? op.lead.count : 0);
  const Count count = op.fit(op.lead.count);
  op.run(kReduce, op.send.data, op.recv.data, count, op.reducer.datatype, op.reducer.handle, root);
}

template <class Functions>
void reduceEverywhere(Call& call, const Functions& forms) {
  Reduction op(call);
  op.checkSides(op.lead.count, op.lead.count);
  const Count count = op.fit(op.lead.count);
  op.run(forms, op.send.data, op.recv.data, count, op.reducer.datatype, op.reducer.handle);
}

void allreduce(Call& call) { reduceEverywhere(call, kAllreduce); }
void scan(Call& call) { reduceEverywhere(call, kScan); }
void exscan(Call& call) { reduceEverywhere(call, kExscan); }

void reduceScatterBlock(Call& call) {
  Reduction op(call);
  op.checkScatterable();
  const int64_t share = op.lead.count / op.comm.size;
  op.checkSides(share * op.comm.size, share);
  const Count count = op.fit(share, op.comm.size);
  op.run(kReduce_scatter_block, op.send.data, op.recv.data, count, op.reducer.datatype,
         op.reducer.handle);
}

void reduceScatter(Call& call) {
  Reduction op(call);
  op.checkScatterable();
  List& list = op.numbers(kRecv, 0, op.comm.size);
  std::vector<int64_t>& counts = list.large;
  const int64_t total = std::accumulate(counts.begin(), counts.end(), int64_t{0});
  op.checkSides(total, counts[op.comm.rank]);
  if (total > INT_MAX && !(hasLargeCounts() && op.reducer.isLibrarysOwn())) {
    int64_t unit = total;
    for (const int64_t count : counts) unit = std::gcd(unit, count);
    if (total / unit > INT_MAX) unsupported("MPI_Reduce_scatter_c for this op");
    for (int64_t& count : counts) count /= unit;
    op.reducer.foldItems(*op.lead.type, unit, op.keep);
  }
  list.narrow();
  op.run(kReduce_scatter, op.send.data, op.recv.data, &list, op.reducer.datatype,
         op.reducer.handle);
}

void reduceLocal(Call& call) {
  Reduction op(call);
  op.checkSides(op.lead.count, op.lead.count);
  Count count = {op.lead.count};
  if (isLarge(count)) {
    op.reducer.foldItems(*op.lead.type, count.value, op.keep);
    count = {1};
  }
  check(MPI_Reduce_local(op.send.data, op.recv.data, asSmall(count), op.reducer.datatype,
                         op.reducer.handle));
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"reduce", hot<reduce>},
             {"allreduce", hot<allreduce>},
             {"scan", hot<scan>},
             {"exscan", hot<exscan>},
             {"reduceScatter", hot<reduceScatter>},
             {"reduceScatterBlock", hot<reduceScatterBlock>},
             {"reduceLocal", hot<reduceLocal>},
         });
});

}  // namespace
}  // namespace node_mpi
