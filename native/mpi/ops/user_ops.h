#pragma once

#include "core/entry.h"

namespace node_mpi {

// While one of these lives, a user op whose result MPI puts in the call's receive array works on
// that array itself. JavaScript can reach that memory anyway, and two of three copies are saved.
class ResultArray {
 public:
  explicit ResultArray(const Call& call) { current = &call; }
  ~ResultArray() { current = nullptr; }
  ResultArray(const ResultArray&) = delete;
  ResultArray& operator=(const ResultArray&) = delete;
  ResultArray(ResultArray&&) = delete;
  ResultArray& operator=(ResultArray&&) = delete;

  static inline const Call* current = nullptr;
};

}  // namespace node_mpi
