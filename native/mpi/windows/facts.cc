// What a window can be asked, and told, outside its epochs.
#include "core/entry.h"
#include "core/info.h"
#include "mpi/caching/naming.h"
#include "mpi/communicators/constructing.h"
#include "mpi/windows/window.h"
#include "vendors/fortran_handles.h"

namespace node_mpi {
namespace {

int winGroup(const Window& window) { return newGroup(MPI_Win_get_group, window.handle); }

bool winIsUnified(const Window& window) {
  int* model = nullptr;
  int found = 0;
  check(MPI_Win_get_attr(window.handle, MPI_WIN_MODEL, static_cast<void*>(&model), &found));
  return found != 0 && *model == MPI_WIN_UNIFIED;
}

void winSetInfo(const Window& window, const Info& info) {
  const Waiting waiting;
  setInfo(MPI_Win_set_info, window.handle, info);
}

std::vector<std::string> winGetInfo(const Window& window) {
  MPI_Info info = MPI_INFO_NULL;
  check(MPI_Win_get_info(window.handle, &info));
  return takeInfo(info);
}

int winToFortran(const Window& window) { return fortran::ofWindow(window.handle); }

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"winGroup", cold<winGroup>},
             {"winIsUnified", cold<winIsUnified>},
             {"winSetInfo", cold<winSetInfo>},
             {"winGetInfo", cold<winGetInfo>},
             {"winSetName", cold<setName<Window, MPI_Win_set_name>>},
             {"winGetName", cold<getName<Window, MPI_Win_get_name>>},
             {"winToFortran", cold<winToFortran>},
         });
});

}  // namespace
}  // namespace node_mpi
