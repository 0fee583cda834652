// Names, for any kind of entry that has a `handle`.
#pragma once

#include <string>

#include "core/errors.h"

namespace node_mpi {

template <class T, auto Set>
void setName(const T& object, const std::string& name) {
  check(Set(object.handle, name.c_str()));
}

template <class T, auto Get>
std::string getName(const T& object) {
  char name[1024] = {};  // above every library's limit, whichever header this was built with
  int length = 0;
  check(Get(object.handle, name, &length));
  return name;
}

}  // namespace node_mpi
