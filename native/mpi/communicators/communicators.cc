#include "mpi/communicators/communicators.h"

#include "core/entry.h"
#include "core/info.h"
#include "core/weak.h"
#include "mpi/communicators/constructing.h"
#include "mpi/requests/requests.h"
#include "vendors/backlog.h"
#include "vendors/draft_abi.h"
#include "vendors/split_types.h"

namespace node_mpi {

Comm::~Comm() {
  attached.reset();
  if (owned && handle != MPI_COMM_NULL) MPI_Comm_free(&handle);
}

namespace {

DECLARE_WEAK(MPI_Comm_idup_with_info);

std::vector<int> twinDimensionsOf(MPI_Comm grid, int ndims) {
  std::vector<int> dims(ndims + 1);
  std::vector<int> periods(ndims + 1);
  std::vector<int> coords(ndims + 1);
  check(MPI_Cart_get(grid, ndims, dims.data(), periods.data(), coords.data()));
  std::vector<int> twins;
  for (int d = 0; d < ndims; d++) {
    if (periods[d] != 0 && dims[d] <= 2) twins.push_back(d);
  }
  return twins;
}

void measureTopology(Comm& comm) {
  int kind = MPI_UNDEFINED;
  check(MPI_Topo_test(comm.handle, &kind));
  if (kind == MPI_CART) {
    comm.topology = 1;
    check(MPI_Cartdim_get(comm.handle, &comm.indegree));
    comm.twinDimensions = twinDimensionsOf(comm.handle, comm.indegree);
    comm.outdegree = comm.indegree *= 2;
  } else if (kind == MPI_GRAPH) {
    comm.topology = 2;
    check(MPI_Graph_neighbors_count(comm.handle, comm.rank, &comm.indegree));
    comm.outdegree = comm.indegree;
  } else if (kind == MPI_DIST_GRAPH) {
    comm.topology = 3;
    int weighted = 0;
    check(MPI_Dist_graph_neighbors_count(comm.handle, &comm.indegree, &comm.outdegree, &weighted));
  }
}

// The first two handles, as lib/mpi/communicators/predefined.ts expects.
const OnInit predefined([] {
  adoptComm(MPI_COMM_WORLD, false);
  adoptComm(MPI_COMM_SELF, false);
});

template <int Key>
std::optional<int> worldAttribute() {
  int* value = nullptr;
  int found = 0;
  check(MPI_Comm_get_attr(MPI_COMM_WORLD, libraryNumber(Key), static_cast<void*>(&value), &found));
  if (found == 0 || *value < 0) return std::nullopt;
  return *value;
}

std::tuple<int, int, int, bool, int, int, int> commShape(const Comm& comm) {
  return {comm.rank,     comm.size,     comm.peers,    comm.inter,
          comm.topology, comm.indegree, comm.outdegree};
}

int commCompare(const Comm& first, const Comm& second) {
  int result = MPI_UNEQUAL;
  check(MPI_Comm_compare(first.handle, second.handle, &result));
  return comparisonIndex(result);
}

int commGroup(const Comm& comm) { return newGroup(MPI_Comm_group, comm.handle); }
int commRemoteGroup(const Comm& comm) { return newGroup(MPI_Comm_remote_group, comm.handle); }

auto commDup(const Comm& comm, const Info& info) {
  if (info.handle() == MPI_INFO_NULL) return newComm(MPI_Comm_dup, comm.handle);
  return newComm(MPI_Comm_dup_with_info, comm.handle, info.handle());
}

// The copy inherits the error handler, and cannot be asked its shape until the request completes.
int commIdup(napi_env env, const std::shared_ptr<Comm>& comm, napi_value hints) {
  const auto info = std::make_shared<Info>(env, hints);
  const bool hinted = info->handle() != MPI_INFO_NULL;
  if (hinted && !WEAK(MPI_Comm_idup_with_info)) unsupported("MPI_Comm_idup_with_info");
  const auto copy = std::make_shared<Comm>();
  static_cast<Shape&>(*copy) = *comm;
  const auto start = [from = comm->handle, to = &copy->handle, info, hinted](MPI_Request* request) {
    return hinted ? WEAK(MPI_Comm_idup_with_info)(from, info->handle(), to, request)
                  : MPI_Comm_idup(from, to, request);
  };
  MPI_Request request = startDuplicating(comm->handle, start);
  frame[kResult] = addRequest(request, kNonblocking, {comm, copy});
  return table<Comm>.add(copy);
}

// A barrier over `members`, a part of the world, that needs no communicator of theirs.
void awaitMembers(const Group& members) {
  MPI_Comm meeting = MPI_COMM_NULL;
  const Waiting waiting;
  check(MPI_Comm_create_group(MPI_COMM_WORLD, members.handle, 0, &meeting));
  const int result = MPI_Barrier(meeting);
  MPI_Comm_free(&meeting);
  check(result);
}

auto commCreate(const Comm& comm, const Group& group) {
  return newComm(MPI_Comm_create, comm.handle, group.handle);
}

auto commCreateGroup(const Comm& comm, const Group& group, int tag) {
  return newComm(MPI_Comm_create_group, comm.handle, group.handle, tag);
}

auto commSplit(const Comm& comm, std::optional<int> color, int key) {
  return newComm(MPI_Comm_split, comm.handle, color.value_or(MPI_UNDEFINED), key);
}

int splitTypeOf(const std::optional<std::string>& name) {
  if (!name) return MPI_UNDEFINED;
  if (name == "hwGuided") return kHardwareGuided;
  if (name == "hwUnguided") return kHardwareUnguided;
  return name == "resourceGuided" ? kResourceGuided : MPI_COMM_TYPE_SHARED;
}

auto commSplitType(const Comm& comm, const std::optional<std::string>& type, int key,
                   const Info& info) {
  return newComm(MPI_Comm_split_type, comm.handle, splitTypeOf(type), key, info.handle());
}

auto intercommCreate(const Comm& local, int localLeader, const Comm& peer, int remoteLeader,
                     int tag) {
  return newComm(MPI_Intercomm_create, local.handle, localLeader, peer.handle, remoteLeader, tag);
}

auto intercommMerge(const Comm& comm, bool high) {
  return newComm(MPI_Intercomm_merge, comm.handle, high ? 1 : 0);
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"commShape", cold<commShape>},
             {"commFree", cold<release<Comm>>},
             {"tagUpperBound", cold<tagUpperBound>},
             {"appnum", cold<worldAttribute<MPI_APPNUM>>},
             {"universeSize", cold<worldAttribute<MPI_UNIVERSE_SIZE>>},
             {"wtimeIsGlobal", cold<worldAttribute<MPI_WTIME_IS_GLOBAL>>},
             {"commCompare", cold<commCompare>},
             {"commGroup", cold<commGroup>},
             {"commRemoteGroup", cold<commRemoteGroup>},
             {"commDup", cold<commDup>},
             {"commIdup", cold<commIdup>},
             {"commCreate", cold<commCreate>},
             {"awaitMembers", cold<awaitMembers>},
             {"commCreateGroup", cold<commCreateGroup>},
             {"commSplit", cold<commSplit>},
             {"commSplitType", cold<commSplitType>},
             {"intercommCreate", cold<intercommCreate>},
             {"intercommMerge", cold<intercommMerge>},
         });
});

}  // namespace

int tagUpperBound() { return worldAttribute<MPI_TAG_UB>().value_or(32767); }

std::optional<int> adoptComm(MPI_Comm handle, bool owned) {
  if (handle == MPI_COMM_NULL) return std::nullopt;
  const auto comm = std::make_shared<Comm>();
  comm->handle = handle;
  comm->owned = owned;
  int inter = 0;
  check(MPI_Comm_set_errhandler(handle, errorsReturn()));
  check(MPI_Comm_rank(handle, &comm->rank));
  check(MPI_Comm_size(handle, &comm->size));
  check(MPI_Comm_test_inter(handle, &inter));
  comm->inter = inter != 0;
  comm->peers = comm->size;
  if (comm->inter) {
    check(MPI_Comm_remote_size(handle, &comm->peers));
  } else {
    measureTopology(*comm);
  }
  return table<Comm>.add(comm);
}

int comparisonIndex(int result) {
  if (result == MPI_IDENT) return 0;
  if (result == MPI_CONGRUENT) return 1;
  return result == MPI_SIMILAR ? 2 : 3;
}

}  // namespace node_mpi
