#include "core/entry.h"
#include "core/info.h"
#include "core/yielding.h"
#include "mpi/communicators/communicators.h"

namespace node_mpi {

std::vector<std::string> readInfo(MPI_Info info) {
  std::vector<std::string> list;
  int count = 0;
  if (info != MPI_INFO_NULL) check(MPI_Info_get_nkeys(info, &count));
  for (int i = 0; i < count; i++) {
    char key[1024] = {};  // above every library's limit, whichever header this was built with
    int length = 0;
    int found = 0;
    check(MPI_Info_get_nthkey(info, i, key));
    check(MPI_Info_get_valuelen(info, key, &length, &found));
    std::vector<char> value(static_cast<size_t>(length) + 2);
    check(MPI_Info_get(info, key, length + 1, value.data(), &found));
    list.emplace_back(key);
    list.emplace_back(value.data());
  }
  return list;
}

std::vector<std::string> takeInfo(MPI_Info info) {
  std::vector<std::string> list = readInfo(info);
  if (info != MPI_INFO_NULL) check(MPI_Info_free(&info));
  return list;
}

namespace {

std::vector<std::string> environmentInfo() { return readInfo(MPI_INFO_ENV); }

void commSetInfo(const Comm& comm, const Info& info) {
  const Waiting waiting;
  setInfo(MPI_Comm_set_info, comm.handle, info);
}

std::vector<std::string> commGetInfo(const Comm& comm) {
  MPI_Info info = MPI_INFO_NULL;
  check(MPI_Comm_get_info(comm.handle, &info));
  return takeInfo(info);
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"environmentInfo", cold<environmentInfo>},
             {"commSetInfo", cold<commSetInfo>},
             {"commGetInfo", cold<commGetInfo>},
         });
});

}  // namespace
}  // namespace node_mpi
