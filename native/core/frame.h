// The numbers of a hot call pass through arrays that both languages see, since reading one
// argument through Node-API costs more than filling this whole frame. Mirrors lib/core/frame.ts.
#pragma once

#include <mpi.h>

#include <cstdint>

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
  kSend = kStatus + 4,  // six BufferFields
  kRecv = kSend + 6,
  kFrameLength = kRecv + 6,
};

enum BufferField : std::uint8_t { kType, kCount, kLength, kAddressLow, kAddressHigh, kOffset };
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

// The size and the cancelled flag are read from the structure, whose layout is part of each ABI:
// asking for them costs as much as the rest of the binding's work on a small message.
inline void writeStatus(const MPI_Status& status, int* out = frame + kStatus) {
  out[kStatusSource] = fromMpiRank(status.MPI_SOURCE);
  out[kStatusTag] = status.MPI_TAG < 0 ? kAnyTag : status.MPI_TAG;
#ifdef OPEN_MPI
  const uint64_t bytes = status._ucount;
  const unsigned cancelled = status._cancelled != 0 ? 1 : 0;
#else
  const auto high = static_cast<uint32_t>(status.count_hi_and_cancelled);
  const uint64_t bytes = (uint64_t{high >> 1} << 32) | static_cast<uint32_t>(status.count_lo);
  const unsigned cancelled = high & 1;
#endif
  out[kStatusBytes] = static_cast<int>(bytes & INT32_MAX);
  out[kStatusRest] = static_cast<int>(bytes >> 31 << 1 | cancelled);
}

}  // namespace node_mpi
