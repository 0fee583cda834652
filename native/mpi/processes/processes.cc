// Starting processes, and connecting to those of other jobs.
#include <fcntl.h>

#include <deque>

#include "core/entry.h"
#include "core/info.h"
#include "mpi/communicators/constructing.h"

namespace node_mpi {
namespace {

// MPI_MAX_PORT_NAME is too small for an address of UCX; a hint tells the real size.
// lib/vendors/port-names.ts gives this one.
constexpr size_t kPortRoom = 16384;

// A null-terminated list that points into `words`.
std::vector<char*> pointersTo(std::vector<std::string>& words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

using Codes = const std::optional<View>&;

// `codes` has room for each process that the root asks for.
template <class Constructor, class... Args>
std::optional<int> spawnWith(Codes codes, Constructor constructor, Args... args) {
  int* const out = codes ? reinterpret_cast<int*>(codes->data) : MPI_ERRCODES_IGNORE;
  return newComm([&](MPI_Comm* children) { return constructor(args..., children, out); });
}

auto commSpawn(const Comm& comm, const std::string& command, std::vector<std::string> args,
               int count, const Info& info, int root, Codes codes) {
  return spawnWith(codes, MPI_Comm_spawn, command.c_str(), pointersTo(args).data(), count,
                   info.handle(), root, comm.handle);
}

auto commSpawnMultiple(napi_env env, const Comm& comm, std::vector<std::string> commands,
                       std::vector<std::vector<std::string>> args, const std::vector<int>& counts,
                       const std::vector<napi_value>& hints, int root, Codes codes) {
  std::deque<std::vector<char*>> lists;
  std::deque<Info> infos;
  std::vector<char**> argvs;
  std::vector<MPI_Info> handles;
  for (size_t i = 0; i < commands.size(); i++) {
    argvs.push_back(lists.emplace_back(pointersTo(args.at(i))).data());
    handles.push_back(infos.emplace_back(env, hints.at(i)).handle());
  }
  return spawnWith(codes, MPI_Comm_spawn_multiple, lengthOf(commands), pointersTo(commands).data(),
                   argvs.data(), counts.data(), handles.data(), root, comm.handle);
}

auto commGetParent() { return newComm(MPI_Comm_get_parent); }

std::string openPort(const Info& info) {
  std::vector<char> port(kPortRoom);
  check(MPI_Open_port(info.handle(), port.data()));
  return port.data();
}

void closePort(const std::string& port) { check(MPI_Close_port(port.c_str())); }

template <auto Meet>
auto meetAtPort(const Comm& comm, const std::string& port, const Info& info, int root) {
  return newComm(Meet, port.c_str(), info.handle(), root, comm.handle);
}

template <auto Change>
void changeName(const std::string& service, const Info& info, const std::string& port) {
  check(Change(service.c_str(), info.handle(), port.c_str()));
}

std::string lookupName(const std::string& service, const Info& info) {
  std::vector<char> port(kPortRoom);
  check(MPI_Lookup_name(service.c_str(), info.handle(), port.data()));
  return port.data();
}

// Node's sockets are nonblocking, which the libraries take for a failure.
auto commJoin(int socket) {
  return newComm([&](MPI_Comm* joined) {
    const int flags = fcntl(socket, F_GETFL);
    fcntl(socket, F_SETFL, flags & ~O_NONBLOCK);
    const int result = MPI_Comm_join(socket, joined);
    fcntl(socket, F_SETFL, flags);
    return result;
  });
}

// Leaves a null handle in the table, for free() to remove.
void commDisconnect(int id) {
  const auto& comm = table<Comm>.share(id);
  if (comm.use_count() > 1) {
    fail("MPI_ERR_COMM", "the communicator is still in use. Free what was made on it first.");
  }
  comm->attached.reset();
  const Waiting waiting;
  check(MPI_Comm_disconnect(&comm->handle));
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"commSpawn", cold<commSpawn>},
             {"commSpawnMultiple", cold<commSpawnMultiple>},
             {"commGetParent", cold<commGetParent>},
             {"openPort", cold<openPort>},
             {"closePort", cold<closePort>},
             {"commAccept", cold<meetAtPort<MPI_Comm_accept>>},
             {"commConnect", cold<meetAtPort<MPI_Comm_connect>>},
             {"publishName", cold<changeName<MPI_Publish_name>>},
             {"unpublishName", cold<changeName<MPI_Unpublish_name>>},
             {"lookupName", cold<lookupName>},
             {"commJoin", cold<commJoin>},
             {"commDisconnect", cold<commDisconnect>},
         });
});

}  // namespace
}  // namespace node_mpi
