// The one place where an array becomes a pointer, a count and a type. No pointer reaches MPI
// without passing Placed::holds() or Buffer::reach(), whatever TypeScript has checked before.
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

// The first items of a plain typed array whose place TypeScript knows: the usual buffer in a loop,
// and one that takes next to no work.
struct Placed {
  // Whether the side is such a buffer, with at least one item, all inside the array.
  static bool holds(Slot side) {
    const auto unsignedAt = [&](int field) { return static_cast<unsigned>(frame[side + field]); };
    return unsignedAt(kCount) - 1 < unsignedAt(kLength) && unsignedAt(kType) < kPredefinedTypes;
  }

  static char* addressAt(Slot side) {
    // Read as two halves: the processor cannot forward two stores to one load.
    const volatile int* fields = frame + side;
    const uintptr_t high = static_cast<uint32_t>(fields[kAddressHigh]);
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    return reinterpret_cast<char*>(high << 32 | static_cast<uint32_t>(fields[kAddressLow]));
  }

  explicit Placed(Slot side)
      : element(*predefinedTypes[frame[side + kType]]),
        data(addressAt(side)),
        count(frame[side + kCount]),
        type(element.handle) {}

  Type& element;
  char* data;
  int count;
  MPI_Datatype type;
};

// What lib/core/buffers/stage.ts has put in the frame, for the call's first array (kSend) or its
// second (kRecv).
class Buffer {
 public:
  Buffer(Call& call, Slot side) : side_(side) {
    const int* fields = frame + side;
    const int id = fields[kType];
    type = &table<Type>[id < 0 ? kByteType : id];
    if (fields[kLength] > 0) {
      data = Placed::addressAt(side);
      count = fields[kCount];
      after_ = fields[kLength] * type->size;
    } else if (id < 0) {
      data = id == kInPlaceType ? static_cast<char*>(MPI_IN_PLACE) : nowhere();
    } else {
      locate(call);
    }
  }

  bool inPlace() const { return data == MPI_IN_PLACE; }

  // Throws unless `items` of `of`, from `displacement` bytes after `data`, lie inside the array.
  Span reach(const Type& of, int64_t items, int64_t displacement = 0) const {
    int64_t bytes = 0;
    if (of.dense && displacement == 0 && !__builtin_mul_overflow(items, of.size, &bytes) &&
        bytes > 0 && bytes <= after_ && before_ >= 0) {
      return {data, data + bytes};
    }
    return reachAnyLayout(of, items, displacement);
  }

  Span reach() const { return reach(*type, count); }

  char* data;
  int64_t count = 0;
  Type* type;

 private:
  static constexpr int kInPlaceType = -2;

  void locate(Call& call);
  char* nowhere() const;
  Span reachAnyLayout(const Type& of, int64_t items, int64_t displacement) const;

  Slot side_;
  int64_t before_ = 0;  // bytes of the array on each side of `data`
  int64_t after_ = 0;
};

// A checked buffer in the terms of a function that takes an `int` count. MPI lets a type be freed
// while an operation uses it, so this need not outlive a nonblocking call.
class Items {
 public:
  Items(Call& call, Slot side) : Items(Buffer(call, side)) {}

  explicit Items(const Buffer& buffer)
      : span(buffer.reach()),
        data(buffer.data),
        count(static_cast<int>(buffer.count)),
        type(buffer.type->handle) {
    // For a type with no data, Open MPI unpacks an unexpected message as the last one's was.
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
