// What all collectives share: one call serves the blocking, nonblocking and persistent forms, with
// `int` counts or large ones.
#pragma once

#include "core/buffers.h"
#include "core/weak.h"
#include "core/yielding.h"
#include "mpi/communicators/communicators.h"
#include "mpi/requests/requests.h"
#include "vendors/backlog.h"
#include "vendors/crash_report.h"
#include "vendors/overruns.h"

namespace node_mpi {

// The functions that are the forms of one operation.
template <class Blocking, class Nonblocking>
struct Forms {
  Blocking blocking;
  Nonblocking nonblocking;
  WeakFunction persistent;
  WeakFunction persistentExtension;  // as MPIX_, from before MPI 4
  WeakFunction large[3];             // by Form
};

// Defines k<name>.
#define DEFINE_FORMS(name, iname)                                        \
  DECLARE_WEAK(MPI_##name##_init);                                       \
  DECLARE_WEAK(MPIX_##name##_init);                                      \
  DECLARE_WEAK(MPI_##name##_c);                                          \
  DECLARE_WEAK(MPI_##iname##_c);                                         \
  DECLARE_WEAK(MPI_##name##_init_c);                                     \
  const Forms<decltype(&MPI_##name), decltype(&MPI_##iname)> k##name = { \
      MPI_##name,                                                        \
      MPI_##iname,                                                       \
      WEAK(MPI_##name##_init),                                           \
      WEAK(MPIX_##name##_init),                                          \
      {WEAK(MPI_##name##_c), WEAK(MPI_##iname##_c), WEAK(MPI_##name##_init_c)}}

bool hasLargeCounts();

// Without a division, which takes as long as all the other checks of a block.
inline bool outgrowsInt(int64_t count, int growth) {
  return count > INT_MAX || count * growth > INT_MAX;
}

// A count, or a list of counts or displacements, that is passed as `int` if everything fits.
struct Count {
  int64_t value;
};

struct List {
  // Copies `large` to `small`, and finds whether all of it fits.
  void narrow();

  // Both end in a spare zero: MPI refuses a null pointer even for an empty list.
  std::vector<int64_t> large;
  std::vector<int> small;
  std::vector<Span> spans;  // for a list of counts: the memory of each block
  bool fits = true;
};

// clang-format off
template <class T> bool isLarge(T /*argument*/) { return false; }
template <class T> T asSmall(T argument) { return argument; }
template <class T> T asLarge(T argument) { return argument; }
// clang-format on
inline bool isLarge(Count count) { return count.value > INT_MAX; }
inline int asSmall(Count count) { return static_cast<int>(count.value); }
inline MPI_Count asLarge(Count count) { return count.value; }
inline bool isLarge(List* list) { return !list->fits; }
inline const int* asSmall(List* list) { return list->small.data(); }
inline const int64_t* asLarge(List* list) { return list->large.data(); }

// Equal blocks, one after another.
struct Blocks {
  void* data;
  Count count;
  MPI_Datatype type;
  Span span;
};

// The blocks of a v form, which have `type`, or of a w form, which have `types`.
struct VaryingBlocks {
  void* data;
  List* counts;
  List* displs;
  MPI_Datatype type;
  MPI_Datatype* types;

  const std::vector<Span>& spans() const { return counts->spans; }
  void swapBlocks(int first, int second) const;
};

void refuseOverlap(const std::vector<Span>& read, const std::vector<Span>& written);

// Set by checked mode, to learn whether a collective would be refused: it is checked, and not made.
inline bool rehearsing = false;

class Collective {
 public:
  explicit Collective(Call& call)
      : comm(frameComm()), call_(call), form_(static_cast<Form>(frame[kForm])) {}

  // `count` blocks on one side. Libraries multiply a block's count by as much as `growth`.
  [[gnu::always_inline]] Blocks blocks(Slot side, int count, int growth) {
    const Buffer buffer = open(side);
    int64_t items = 0;
    if (__builtin_mul_overflow(buffer.count, count, &items)) items = -1;
    Blocks result{
        buffer.data, {buffer.count}, buffer.type->handle, buffer.reach(*buffer.type, items)};
    if (buffer.type->size == 0) {
      result.count = {0};
    } else if (outgrowsInt(buffer.count, growth) && !hasLargeCounts()) {
      result.type = hold(fold(result.type, buffer.count)).handle;
      result.count = {1};
    }
    return result;
  }

  VaryingBlocks vBlocks(Slot side, int count);
  VaryingBlocks wBlocks(Slot side, int count);
  // `count` blocks like `equal`, each `step` blocks after the one before.
  VaryingBlocks asVarying(const Blocks& equal, int count, int step = 1);

  // `count` numbers of the side's list, from number `from` on; zeros if the side has no array.
  List& numbers(Slot side, int from, int count);

  [[gnu::always_inline]] Buffer open(Slot side) {
    const Buffer buffer(call_, side);
    if (buffer.type->derived) holdType(frame[side + kType]);
    return buffer;
  }

  template <class T>
  T& hold(std::shared_ptr<T> object) {
    keep.push_back(object);
    return *object;
  }

  bool blocking() const { return form_ == kBlocking; }

  // Calls the form that the frame asks for. `args` are those before the communicator.
  template <class Blocking, class Nonblocking, class... Args>
  void run(const Forms<Blocking, Nonblocking>& forms, Args... args) {
    if (rehearsing) return;
    const bool large = (isLarge(args) || ...);
    const MPI_Comm handle = comm.size == 1 ? loneHandle() : comm.handle;
    if (form_ == kBlocking) {
      const Waiting waiting;
      const InsideCollective inside;
      const int result = large ? forms.large[kBlocking](asLarge(args)..., handle)
                               : forms.blocking(asSmall(args)..., handle);
      if (result != MPI_SUCCESS) endJobIfOverrun(result);
      check(result);
      return;
    }
    hold(table<Comm>.share(frame[kComm]));
    MPI_Request request = MPI_REQUEST_NULL;
    if (form_ == kNonblocking) {
      if (large && !forms.large[kNonblocking]) unsupported(forms.large[kNonblocking].name);
      const auto start = [&forms, large, handle, args...](MPI_Request* started) {
        return large ? forms.large[kNonblocking](asLarge(args)..., handle, started)
                     : forms.nonblocking(asSmall(args)..., handle, started);
      };
      if (isHeldUp(handle)) {
        request = startInTurn(handle, start);
      } else {
        check(start(&request));
      }
    } else {
      const bool extension = !forms.persistent && forms.persistentExtension;
      const WeakFunction small = extension ? forms.persistentExtension : forms.persistent;
      const Waiting waiting;
      check(large ? forms.large[kPersistent](asLarge(args)..., handle, MPI_INFO_NULL, &request)
                  : small(asSmall(args)..., handle, MPI_INFO_NULL, &request));
    }
    frame[kResult] = addRequest(request, form_, std::move(keep));
    watchRequest(frame[kResult], Watch::kCollective);
  }

  const Comm& comm;
  Keep keep;

 private:
  MPI_Comm loneHandle() const;
  const Type& holdType(int id);
  List& newList(int length);
  List& heldList();

  Call& call_;
  Form form_;
  size_t lists_ = 0;
};

}  // namespace node_mpi
