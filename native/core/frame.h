// The numbers of a hot call pass through arrays that both languages see, since reading one
// argument through Node-API costs more than filling this whole frame. Mirrors lib/core/frame.ts.
#pragma once

#include <mpi.h>

#include <cstdint>

#include "core/abi.h"

namespace node_mpi {

enum Slot : std::uint8_t {
  kComm,
  kForm,
  kDest,
  kSendTag,
  kSource,
  kRecvTag,
  kRoot,
  kMode,  // a send mode, or a way to complete requests
  kOp,
  kItem,    // a message's handle, or how many requests are in the batch
  kResult,  // a new handle, or a count
  kSecondResult,
  kStatus,              // four StatusFields
  kSend = kStatus + 4,  // five BufferFields
  kRecv = kSend + 5,
  kFrameLength = kRecv + 5,
};

// A side has its type in `frame`, and the rest in `wide`.
enum BufferField : std::uint8_t { kType, kCount, kOffset, kBytes, kAddress };
enum StatusField : std::uint8_t { kStatusSource, kStatusTag, kStatusBytes, kStatusRest };
enum Form : std::uint8_t { kBlocking, kNonblocking, kPersistent };

// The same on every library; see lib/core/constants.ts.
constexpr int kAnySource = -1000000001;
constexpr int kAnyTag = -1000000002;
constexpr int kProcNull = -1000000003;
constexpr int kRootRank = -1000000004;

inline int* frame = nullptr;
// The same slots, for the counts and offsets that may not fit in 32 bits.
inline const double* wide = nullptr;

inline int64_t wideAt(int slot) { return static_cast<int64_t>(wide[slot]); }

inline int toMpiRank(int rank) {
  if (rank >= 0) return rank;
  if (rank == kAnySource) return MPI_ANY_SOURCE;
  return rank == kRootRank ? MPI_ROOT : MPI_PROC_NULL;
}

inline int fromMpiRank(int rank) {
  if (rank >= 0) return rank;
  return rank == MPI_PROC_NULL ? kProcNull : kAnySource;
}

inline int rankAt(Slot slot) { return toMpiRank(frame[slot]); }
inline int tagAt(Slot slot) { return frame[slot] < 0 ? MPI_ANY_TAG : frame[slot]; }

inline void writeStatus(const MPI_Status& status, int* out = frame + kStatus) {
  out[kStatusSource] = fromMpiRank(status.MPI_SOURCE);
  out[kStatusTag] = status.MPI_TAG < 0 ? kAnyTag : status.MPI_TAG;
  const auto [bytes, cancelled] = extrasOf(status);
  out[kStatusBytes] = static_cast<int>(bytes & INT32_MAX);
  out[kStatusRest] = static_cast<int>(bytes >> 31 << 1 | cancelled);
}

// The length in a status that writeStatus() has written.
inline int64_t bytesIn(const int* fields) {
  return int64_t{static_cast<uint32_t>(fields[kStatusRest]) >> 1} << 31 | fields[kStatusBytes];
}

}  // namespace node_mpi
