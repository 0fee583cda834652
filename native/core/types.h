#pragma once

#include <array>
#include <climits>
#include <cstdint>

#include "core/handles.h"

namespace node_mpi {

enum class Integer : std::uint8_t { kNo, kSigned, kUnsigned };

// A committed datatype, with the measures that bounds checks need.
struct Type : Owner {
  static constexpr const char* kError = "MPI_ERR_TYPE";

  // Takes over a derived type, and commits it.
  explicit Type(MPI_Datatype derived);
  Type(MPI_Datatype predefined, int alignment, Integer integer);
  ~Type();

  MPI_Datatype handle;
  int64_t size = 0;
  int64_t lb = 0;
  int64_t extent = 0;
  int64_t trueLb = 0;
  int64_t trueExtent = 0;
  bool dense = false;  // items fill their memory from byte 0, with no holes
  bool derived = true;
  int alignment = 1;
  Integer integer = Integer::kNo;
  std::array<MPI_Op, 4> arithmetic{};  // MAX, MIN, SUM and PROD, once tried; see mended_ops.h

 private:
  void measure();
};

// The table starts with the predefined types, and they with BYTE.
constexpr int kByteType = 0;
constexpr int kPredefinedTypes = 38;

// The entry of one of the binding's predefined types, or -1.
int findPredefinedType(MPI_Datatype handle);

// Enters a type that MPI has handed over, or finds the entry of a predefined one.
int adoptType(MPI_Datatype handle);

// One item that equals `count` items of `type`, however many: the way round an `int` count.
std::shared_ptr<Type> fold(MPI_Datatype type, int64_t count);

}  // namespace node_mpi
