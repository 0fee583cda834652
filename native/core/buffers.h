// The one place where an array becomes a pointer, a count and a type. No pointer reaches MPI
// without passing Buffer::reach(), whatever TypeScript has checked before.
#pragma once

#include "core/entry.h"
#include "core/frame.h"
#include "core/types.h"

namespace node_mpi {

// The bytes [begin, end) that some items cover; empty if they have holes, where others may lie.
struct Span {
  const char* begin = nullptr;
  const char* end = nullptr;

  bool overlaps(const Span& other) const { return begin < other.end && other.begin < end; }
};

[[noreturn]] void failOverlap();

inline void refuseOverlap(const Span& read, const Span& written) {
  if (read.overlaps(written)) failOverlap();
}

// What lib/core/buffers/stage.ts has put in the frame, for the call's first array (kSend) or its
// second (kRecv).
class Buffer {
 public:
  Buffer(Call& call, Slot side)
      : count(wideAt(side + kCount)), side_(side), before_(wideAt(side + kOffset)) {
    const int id = frame[side + kType];
    type = &table<Type>[id < 0 ? kByteType : id];
    const int64_t address = wideAt(side + kAddress);
    if (address > 0) {
      place(address, wideAt(side + kBytes));
    } else if (id < 0) {
      data = id == kInPlaceType ? static_cast<char*>(MPI_IN_PLACE) : nowhere();
    } else {
      locate(call, address);
    }
  }

  bool inPlace() const { return data == MPI_IN_PLACE; }

  // Throws unless `items` of `of`, from `displacement` bytes after `data`, lie inside the array.
  Span reach(const Type& of, int64_t items, int64_t displacement = 0) const {
    int64_t bytes = 0;
    if (!__builtin_mul_overflow(items, of.size, &bytes) && bytes > 0 && before_ >= 0 &&
        displacement >= 0 && displacement <= after_) {
      const int64_t room = after_ - displacement;
      if (of.dense && bytes <= room) return {data + displacement, data + displacement + bytes};
      // One item with holes, such as a column.
      if (!of.dense && items == 1 && bytes <= room && of.trueLb >= 0 && of.trueLb <= room &&
          of.trueExtent <= room - of.trueLb) {
        return {};
      }
    }
    return reachAnyLayout(of, items, displacement);
  }

  Span reach() const { return reach(*type, count); }

  char* data;
  int64_t count;
  Type* type;

 private:
  static constexpr int kInPlaceType = -2;

  void place(int64_t start, int64_t bytes) {
    after_ = bytes - before_;
    // As a number: until reach() has passed it, the offset may lie outside the array.
    data = reinterpret_cast<char*>(start + before_);  // NOLINT(performance-no-int-to-ptr)
  }

  void locate(Call& call, int64_t address);
  char* nowhere() const;
  Span reachAnyLayout(const Type& of, int64_t items, int64_t displacement) const;

  Slot side_;
  int64_t before_;  // bytes of the array on each side of `data`
  int64_t after_ = 0;
};

// Private to lib/core/buffers/blocks.ts, which keeps each until it shares another.
inline View sharedLists[2];

// The side's list of counts, displacements and types, which has at least `length` numbers.
inline const double* listOf(Slot side, int64_t length) {
  const View& list = sharedLists[side == kSend ? 0 : 1];
  if (list.length / sizeof(double) < static_cast<size_t>(length)) {
    fail("MPI_ERR_INTERN", "a list of counts is too short.");
  }
  return reinterpret_cast<const double*>(list.data);
}

// A checked buffer in the terms of a function that takes an `int` count. MPI lets a type be freed
// while an operation uses it, so this need not outlive a nonblocking call.
class Items {
 public:
  [[gnu::always_inline]] Items(Call& call, Slot side) : Items(Buffer(call, side)) {}

  [[gnu::always_inline]] explicit Items(const Buffer& buffer)
      : span(buffer.reach()),
        data(buffer.data),
        count(static_cast<int>(buffer.count)),
        type(buffer.type->handle) {
    // See emptyTypeMisread in lib/vendors/faults.
    if (buffer.type->size == 0) {
      count = 0;
      type = MPI_BYTE;
      return;
    }
    if (buffer.count <= INT_MAX) return;
    folded = fold(type, buffer.count);
    count = 1;
    type = folded->handle;
  }

  Span span;
  void* data;
  int count;
  MPI_Datatype type;
  std::shared_ptr<Type> folded;
};

}  // namespace node_mpi
