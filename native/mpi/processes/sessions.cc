// Sessions, and communicators that are made from groups alone.
#include "core/abi.h"
#include "core/entry.h"
#include "core/info.h"
#include "core/weak.h"
#include "mpi/communicators/constructing.h"
#include "mpi/point_to_point/scoped_buffers.h"
#include "vendors/draft_abi.h"

namespace node_mpi {
namespace {

DECLARE_WEAK(MPI_Session_init);
DECLARE_WEAK(MPI_Session_finalize);
DECLARE_WEAK(MPI_Session_get_info);
DECLARE_WEAK(MPI_Session_get_num_psets);
DECLARE_WEAK(MPI_Session_get_nth_pset);
DECLARE_WEAK(MPI_Session_get_pset_info);
DECLARE_WEAK(MPI_Session_attach_buffer);
DECLARE_WEAK(MPI_Session_detach_buffer);
DECLARE_WEAK(MPI_Session_flush_buffer);
DECLARE_WEAK(MPI_Session_iflush_buffer);
DECLARE_WEAK(MPI_Group_from_session_pset);
DECLARE_WEAK(MPI_Comm_create_from_group);
DECLARE_WEAK(MPI_Intercomm_create_from_groups);

// A session lasts until MPI ends, even if JavaScript has freed it: whatever was derived from it,
// however indirectly, points into it.
struct Session : Owner {
  static constexpr const char* kError = "MPI_ERR_SESSION";

  explicit Session(SessionHandle handle) : handle(handle) {}
  ~Session() {
    attached.reset();
    if (const auto finalize = WEAK(MPI_Session_finalize)) finalize(&handle);
  }

  SessionHandle handle;
  std::shared_ptr<void> attached;
};

const OnInit nameError([] { nameErrorClass(kSessionError, Session::kError); });

const OnFinalize endSessions([] {
  table<Group>.clear();
  table<Session>.clear();
});

int sessionInit(const Info& info) {
  SessionHandle handle{};
  check(WEAK(MPI_Session_init)(info.handle(), errorsReturn(), &handle));
  return table<Session>.add(std::make_shared<Session>(handle));
}

auto sessionGetInfo(const Session& session) {
  MPI_Info info = MPI_INFO_NULL;
  check(WEAK(MPI_Session_get_info)(session.handle, &info));
  return takeInfo(info);
}

std::vector<std::string> sessionPsets(const Session& session, const Info& info) {
  int count = 0;
  check(WEAK(MPI_Session_get_num_psets)(session.handle, info.handle(), &count));
  std::vector<std::string> names;
  for (int i = 0; i < count; i++) {
    std::vector<char> name(1);
    int length = 0;
    check(WEAK(MPI_Session_get_nth_pset)(session.handle, info.handle(), i, &length, name.data()));
    name.resize(++length);
    check(WEAK(MPI_Session_get_nth_pset)(session.handle, info.handle(), i, &length, name.data()));
    names.emplace_back(name.data());
  }
  return names;
}

auto sessionGetPsetInfo(const Session& session, const std::string& pset) {
  MPI_Info info = MPI_INFO_NULL;
  check(WEAK(MPI_Session_get_pset_info)(session.handle, pset.c_str(), &info));
  return takeInfo(info);
}

int groupFromPset(const Session& session, const std::string& pset) {
  return newGroup(WEAK(MPI_Group_from_session_pset), session.handle, pset.c_str());
}

void sessionAttachBuffer(Session& session, std::optional<int> bytes) {
  session.attached = attachScoped(WEAK(MPI_Session_attach_buffer), WEAK(MPI_Session_detach_buffer),
                                  session.handle, bytes);
}

void sessionDetachBuffer(Session& session) { session.attached.reset(); }

void sessionFlushBuffer(const Session& session) {
  flushWith(WEAK(MPI_Session_flush_buffer), session.handle);
}

void sessionIflushBuffer(const Session& session) {
  iflushWith(WEAK(MPI_Session_iflush_buffer), {}, session.handle);
}

auto commCreateFromGroup(const Group& group, const std::string& tag, const Info& info) {
  return newComm(WEAK(MPI_Comm_create_from_group), group.handle, tag.c_str(), info.handle(),
                 errorsReturn());
}

auto intercommCreateFromGroups(const Group& local, int localLeader, const Group& remote,
                               int remoteLeader, const std::string& tag, const Info& info) {
  return newComm(WEAK(MPI_Intercomm_create_from_groups), local.handle, localLeader, remote.handle,
                 remoteLeader, tag.c_str(), info.handle(), errorsReturn());
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"sessionInit", cold<sessionInit>},
             {"sessionGetInfo", cold<sessionGetInfo>},
             {"sessionPsets", cold<sessionPsets>},
             {"sessionGetPsetInfo", cold<sessionGetPsetInfo>},
             {"sessionAttachBuffer", cold<sessionAttachBuffer>},
             {"sessionDetachBuffer", cold<sessionDetachBuffer>},
             {"sessionFlushBuffer", cold<sessionFlushBuffer>},
             {"sessionIflushBuffer", cold<sessionIflushBuffer>},
             {"groupFromPset", cold<groupFromPset>},
             {"commCreateFromGroup", cold<commCreateFromGroup>},
             {"intercommCreateFromGroups", cold<intercommCreateFromGroups>},
         });
});

}  // namespace
}  // namespace node_mpi
