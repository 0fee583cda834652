// An MPI_Info that lasts for one call, made from the keys and values that lib/core/info.ts lists.
#pragma once

#include "core/marshal.h"

namespace node_mpi {

class Info : Owner {
 public:
  Info(napi_env env, napi_value value) {
    const auto list = fromJs<std::vector<std::string>>(env, value);
    if (list.empty()) return;
    check(MPI_Info_create(&handle_));
    for (size_t i = 0; i + 1 < list.size(); i += 2) {
      const int result = MPI_Info_set(handle_, list[i].c_str(), list[i + 1].c_str());
      if (result == MPI_SUCCESS) continue;
      MPI_Info_free(&handle_);
      throw Fault(faultOf(result).code, "the info key '" + list[i] + "' or its value is too long.");
    }
  }

  ~Info() {
    if (handle_ != MPI_INFO_NULL) MPI_Info_free(&handle_);
  }

  // MPI_INFO_NULL when there are no keys.
  MPI_Info handle() const { return handle_; }

 private:
  MPI_Info handle_ = MPI_INFO_NULL;
};

// Keys and values in turn, for infoFrom() in lib/core/info.ts. takeInfo() also frees the object.
std::vector<std::string> readInfo(MPI_Info info);
std::vector<std::string> takeInfo(MPI_Info info);

// Not every library takes MPI_INFO_NULL here, so no hints means no call.
template <class Function, class Object>
void setInfo(Function function, Object object, const Info& info) {
  if (info.handle() != MPI_INFO_NULL) check(function(object, info.handle()));
}

}  // namespace node_mpi
