// The collectives that move data. A side that this rank's call ignores arrives empty.
#include "mpi/collectives/forms.h"
#include "mpi/topologies/twin_neighbors.h"
#include "vendors/fault.h"
#include "vendors/packed_blocks.h"

namespace node_mpi {
namespace {

const LibraryFault collectivesMisplaceItems("collectivesMisplaceItems");
const LibraryFault ibcastBetweenGroupsLost("ibcastBetweenGroupsLost");

DEFINE_FORMS(Bcast, Ibcast);
DEFINE_FORMS(Gather, Igather);
DEFINE_FORMS(Scatter, Iscatter);
DEFINE_FORMS(Allgather, Iallgather);
DEFINE_FORMS(Alltoall, Ialltoall);
DEFINE_FORMS(Gatherv, Igatherv);
DEFINE_FORMS(Scatterv, Iscatterv);
DEFINE_FORMS(Allgatherv, Iallgatherv);
DEFINE_FORMS(Alltoallv, Ialltoallv);
DEFINE_FORMS(Alltoallw, Ialltoallw);
DEFINE_FORMS(Neighbor_allgather, Ineighbor_allgather);
DEFINE_FORMS(Neighbor_alltoall, Ineighbor_alltoall);
DEFINE_FORMS(Neighbor_allgatherv, Ineighbor_allgatherv);
DEFINE_FORMS(Neighbor_alltoallv, Ineighbor_alltoallv);
DEFINE_FORMS(Neighbor_alltoallw, Ineighbor_alltoallw);

// With no count, it has no large forms.
DECLARE_WEAK(MPI_Barrier_init);
DECLARE_WEAK(MPIX_Barrier_init);
const Forms<decltype(&MPI_Barrier), decltype(&MPI_Ibarrier)> kBarrier = {
    MPI_Barrier, MPI_Ibarrier, WEAK(MPI_Barrier_init), WEAK(MPIX_Barrier_init), {}};

// MPI is to ignore the count and type of a side that is in place or has no blocks, but libraries
// choose algorithms by them, compare them with the other side's, and do nothing if they are zero.
void mirror(Blocks& side, int blocks, const Blocks& other) {
  if (side.data != MPI_IN_PLACE && blocks > 0) return;
  side.count = other.count;
  side.type = other.type;
}

int growth(const Comm& comm) { return std::max(comm.size, comm.peers); }

bool mustPack(const Collective& op) {
  return collectivesMisplaceItems && op.blocking() && !rehearsing;
}

// A receive buffer is packed too: it may be in place, or be filled only in part.
PackedBlocks packed(Collective& op, Slot side, int blocks, Blocks& items) {
  PackedBlocks copy(op.open(side), blocks);
  if (!copy) return copy;
  copy.pack();
  items = {copy.data(), {copy.count}, copy.element, {}};
  return copy;
}

template <class Functions, class... Root>
[[gnu::always_inline]] inline void runBlocks(Collective& op, const Functions& forms, Blocks& out,
                                             int sendBlocks, Blocks& in, int recvBlocks,
                                             Root... root) {
  mirror(out, sendBlocks, in);
  mirror(in, recvBlocks, out);
  op.run(forms, out.data, out.count, out.type, in.data, in.count, in.type, root...);
}

// Both sides in equal blocks: `sendBlocks` of them going out, and `recvBlocks` coming in.
template <class Functions, class... Root>
void exchange(Collective& op, const Functions& forms, int sendBlocks, int recvBlocks,
              Root... root) {
  Blocks out = op.blocks(kSend, sendBlocks, growth(op.comm));
  Blocks in = op.blocks(kRecv, recvBlocks, growth(op.comm));
  refuseOverlap(out.span, in.span);
  if (!mustPack(op)) return runBlocks(op, forms, out, sendBlocks, in, recvBlocks, root...);
  const PackedBlocks sent = packed(op, kSend, sendBlocks, out);
  const PackedBlocks received = packed(op, kRecv, recvBlocks, in);
  runBlocks(op, forms, out, sendBlocks, in, recvBlocks, root...);
  if (received) received.unpack();
}

template <class Functions, class... Root>
void gatherVarying(Collective& op, const Functions& forms, int recvBlocks, Root... root) {
  const Blocks out = op.blocks(kSend, 1, 1);
  const VaryingBlocks in = op.vBlocks(kRecv, recvBlocks);
  for (const Span& span : in.spans()) refuseOverlap(out.span, span);
  op.run(forms, out.data, out.count, out.type, in.data, in.counts, in.displs, in.type, root...);
}

template <class Functions>
void exchangeVarying(Collective& op, const Functions& forms, const VaryingBlocks& out,
                     const VaryingBlocks& in) {
  refuseOverlap(out.spans(), in.spans());
  op.run(forms, out.data, out.counts, out.displs, out.type, in.data, in.counts, in.displs, in.type);
}

// Only the root pays for a list as long as the job.
int rootBlocks(const Comm& comm) {
  const int root = rankAt(kRoot);
  return root == (comm.inter ? MPI_ROOT : comm.rank) ? comm.peers : 0;
}

void barrier(Call& call) { Collective(call).run(kBarrier); }

// Scattering one block to all has the effect of a broadcast.
bool bcastByScatter(Collective& op, const Blocks& items) {
  const int root = rankAt(kRoot);
  const bool sends = root == MPI_ROOT;
  if (op.blocking() || (sends ? op.comm.rank : root) <= 0) return false;
  const VaryingBlocks out = op.asVarying(items, sends ? op.comm.peers : 0, 0);
  void* const none = nullptr;
  op.run(kScatterv, sends ? out.data : none, out.counts, out.displs, out.type,
         sends ? none : items.data, sends ? Count{0} : items.count, items.type, root);
  return true;
}

void bcast(Call& call) {
  Collective op(call);
  const Blocks items = op.blocks(kRecv, 1, 1);
  if (op.comm.inter && ibcastBetweenGroupsLost && bcastByScatter(op, items)) return;
  op.run(kBcast, items.data, items.count, items.type, rankAt(kRoot));
}

void gather(Call& call) {
  Collective op(call);
  exchange(op, kGather, 1, op.comm.peers, rankAt(kRoot));
}

void scatter(Call& call) {
  Collective op(call);
  exchange(op, kScatter, op.comm.peers, 1, rankAt(kRoot));
}

void allgather(Call& call) {
  Collective op(call);
  exchange(op, kAllgather, 1, op.comm.peers);
}

void alltoall(Call& call) {
  Collective op(call);
  exchange(op, kAlltoall, op.comm.peers, op.comm.peers);
}

void gatherv(Call& call) {
  Collective op(call);
  gatherVarying(op, kGatherv, rootBlocks(op.comm), rankAt(kRoot));
}

void scatterv(Call& call) {
  Collective op(call);
  const VaryingBlocks out = op.vBlocks(kSend, rootBlocks(op.comm));
  const Blocks in = op.blocks(kRecv, 1, 1);
  for (const Span& span : out.spans()) refuseOverlap(span, in.span);
  op.run(kScatterv, out.data, out.counts, out.displs, out.type, in.data, in.count, in.type,
         rankAt(kRoot));
}

void allgatherv(Call& call) {
  Collective op(call);
  gatherVarying(op, kAllgatherv, op.comm.peers);
}

void alltoallv(Call& call) {
  Collective op(call);
  const VaryingBlocks out = op.vBlocks(kSend, op.comm.peers);
  exchangeVarying(op, kAlltoallv, out, op.vBlocks(kRecv, op.comm.peers));
}

void alltoallw(Call& call) {
  Collective op(call);
  const VaryingBlocks out = op.wBlocks(kSend, op.comm.peers);
  const VaryingBlocks in = op.wBlocks(kRecv, op.comm.peers);
  refuseOverlap(out.spans(), in.spans());
  op.run(kAlltoallw, out.data, out.counts, out.displs, out.types, in.data, in.counts, in.displs,
         in.types);
}

void neighborAllgather(Call& call) {
  Collective op(call);
  exchange(op, kNeighbor_allgather, 1, op.comm.indegree);
}

bool wouldCross(const Collective& op, Variant variant) {
  return !op.comm.twinDimensions.empty() && crossesTwins(variant, op.blocking());
}

// The receiving side, crossed beforehand if the library will cross it.
VaryingBlocks uncrossed(const Collective& op, Variant variant, VaryingBlocks in) {
  if (!wouldCross(op, variant)) return in;
  for (const int d : op.comm.twinDimensions) in.swapBlocks(2 * d, 2 * d + 1);
  return in;
}

void neighborAlltoall(Call& call) {
  Collective op(call);
  if (!wouldCross(op, Variant::kEqual)) {
    exchange(op, kNeighbor_alltoall, op.comm.outdegree, op.comm.indegree);
    return;
  }
  const int degree = op.comm.indegree;
  const VaryingBlocks out = op.asVarying(op.blocks(kSend, degree, 1), degree);
  const VaryingBlocks in = op.asVarying(op.blocks(kRecv, degree, 1), degree);
  exchangeVarying(op, kNeighbor_alltoallv, out, uncrossed(op, Variant::kV, in));
}

void neighborAllgatherv(Call& call) {
  Collective op(call);
  gatherVarying(op, kNeighbor_allgatherv, op.comm.indegree);
}

void neighborAlltoallv(Call& call) {
  Collective op(call);
  const VaryingBlocks out = op.vBlocks(kSend, op.comm.outdegree);
  const VaryingBlocks in = op.vBlocks(kRecv, op.comm.indegree);
  exchangeVarying(op, kNeighbor_alltoallv, out, uncrossed(op, Variant::kV, in));
}

// The one w form whose displacements are MPI_Aint even with `int` counts.
void neighborAlltoallw(Call& call) {
  static_assert(std::is_same_v<MPI_Aint, int64_t>);
  Collective op(call);
  const VaryingBlocks out = op.wBlocks(kSend, op.comm.outdegree);
  const VaryingBlocks in = uncrossed(op, Variant::kW, op.wBlocks(kRecv, op.comm.indegree));
  refuseOverlap(out.spans(), in.spans());
  // Never the `int` form where there is a choice: see neighborCountsMisread in lib/vendors/faults.
  if (hasLargeCounts()) in.counts->fits = false;
  op.run(kNeighbor_alltoallw, out.data, out.counts, asLarge(out.displs), out.types, in.data,
         in.counts, asLarge(in.displs), in.types);
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"barrier", hot<barrier>},
             {"bcast", hot<bcast>},
             {"gather", hot<gather>},
             {"gatherv", hot<gatherv>},
             {"scatter", hot<scatter>},
             {"scatterv", hot<scatterv>},
             {"allgather", hot<allgather>},
             {"allgatherv", hot<allgatherv>},
             {"alltoall", hot<alltoall>},
             {"alltoallv", hot<alltoallv>},
             {"alltoallw", hot<alltoallw>},
             {"neighborAllgather", hot<neighborAllgather>},
             {"neighborAllgatherv", hot<neighborAllgatherv>},
             {"neighborAlltoall", hot<neighborAlltoall>},
             {"neighborAlltoallv", hot<neighborAlltoallv>},
             {"neighborAlltoallw", hot<neighborAlltoallw>},
         });
});

}  // namespace
}  // namespace node_mpi
