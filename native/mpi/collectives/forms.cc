#include "mpi/collectives/forms.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace node_mpi {
namespace {

DECLARE_WEAK(MPI_Gatherv_c);

bool fitsInt(int64_t value) { return value >= INT_MIN && value <= INT_MAX; }

bool isAbsent(Slot side) { return frame[side + kType] < 0; }

// One item that is `count` of `type` at `displacement` bytes, for numbers beyond an `int`.
std::shared_ptr<Type> place(const Type& type, int64_t count, MPI_Aint displacement) {
  const auto items = fold(type.handle, count);
  MPI_Datatype placed = MPI_DATATYPE_NULL;
  check(MPI_Type_create_hindexed_block(1, 1, &displacement, items->handle, &placed));
  return std::make_shared<Type>(placed);
}

// Open MPI tells an empty block by its count on one side and by its bytes on the other, and hangs.
void dropIfEmpty(const Type& type, int64_t& count, int64_t& displacement) {
  if (count == 0 || type.size == 0) count = displacement = 0;
}

// On one rank, MPICH's nonblocking allgatherv ignores the displacement, and Open MPI's alltoallw
// multiplies it by the extent. So that of an only block goes into the pointer.
void takeOnlyDisplacement(VaryingBlocks& blocks, std::vector<int64_t>& displs, int64_t unit) {
  blocks.data = static_cast<char*>(blocks.data) + std::exchange(displs[0], 0) * unit;
}

}  // namespace

bool hasLargeCounts() { return static_cast<bool>(WEAK(MPI_Gatherv_c)); }

List::List(std::vector<int64_t> values) : large(std::move(values)) {
  large.push_back(0);  // MPI refuses a null pointer even for an empty list
  small.reserve(large.size());
  for (const int64_t value : large) {
    fits = fits && fitsInt(value);
    small.push_back(static_cast<int>(value));
  }
}

void refuseOverlap(const std::vector<Span>& read, const std::vector<Span>& written) {
  Span hull;
  for (const Span& span : read) {
    if (span.begin == nullptr) continue;
    hull.begin = hull.begin == nullptr ? span.begin : std::min(hull.begin, span.begin);
    hull.end = std::max(hull.end, span.end);
  }
  for (const Span& target : written) {
    if (!hull.overlaps(target)) continue;
    for (const Span& source : read) refuseOverlap(source, target);
  }
}

void VaryingBlocks::swapBlocks(int first, int second) const {
  for (List* list : {counts, displs}) {
    std::swap(list->small[first], list->small[second]);
    std::swap(list->large[first], list->large[second]);
  }
  if (types != nullptr) std::swap(types[first], types[second]);
}

// On a communicator of one rank, MPICH 4.0 lets a wildcard receive take a collective's message. One
// rank has nobody to agree with, so its collectives can just as well run on a private communicator.
MPI_Comm Collective::loneHandle() const {
  if (comm.inter || comm.topology != 0) return comm.handle;
  static MPI_Comm alone = MPI_COMM_NULL;
  if (alone == MPI_COMM_NULL) check(MPI_Comm_split(MPI_COMM_SELF, 0, 0, &alone));
  return alone;
}

const Type& Collective::holdType(int id) {
  const Type& type = hold(table<Type>.share(id));
  // Libraries size their own buffers for a collective as a count times the extent.
  if (type.extent < 0) fail("MPI_ERR_TYPE", "a collective cannot take a type of negative extent.");
  return type;
}

List* Collective::holdList(std::vector<int64_t> values) {
  return &hold(std::make_shared<List>(std::move(values)));
}

std::vector<int64_t> Collective::numbers(Slot side, int from, int count) const {
  const View view = call_.view(side == kSend ? 2 : 3);
  if (view.length / sizeof(double) < static_cast<size_t>(from) + count) {
    fail("MPI_ERR_INTERN", "a list of counts is too short.");
  }
  const double* list = reinterpret_cast<const double*>(view.data) + from;
  return {list, list + count};
}

VaryingBlocks Collective::vBlocks(Slot side, int count) {
  const Buffer buffer = open(side);
  const Type& type = *buffer.type;
  const bool absent = isAbsent(side);
  std::vector<int64_t> counts = absent ? std::vector<int64_t>(count) : numbers(side, 0, count);
  std::vector<int64_t> displs = absent ? counts : numbers(side, count, count);
  VaryingBlocks result{buffer.data, nullptr, nullptr, type.handle, nullptr, {}};
  result.spans.reserve(count);
  bool fits = true;
  for (int i = 0; i < count; i++) {
    dropIfEmpty(type, counts[i], displs[i]);
    int64_t displacement = 0;
    if (__builtin_mul_overflow(displs[i], type.extent, &displacement)) displacement = INT64_MAX / 2;
    result.spans.push_back(buffer.reach(type, counts[i], displacement));
    if (count == 1 && !absent) takeOnlyDisplacement(result, displs, type.extent);
    fits = fits && fitsInt(counts[i]) && fitsInt(displs[i]);
  }
  if (!fits && !hasLargeCounts()) {
    // In units of their common divisor the numbers may fit; if not, run() names what is missing.
    int64_t unit = 0;
    for (int i = 0; i < count; i++) unit = std::gcd(unit, std::gcd(counts[i], displs[i]));
    for (int i = 0; i < count; i++) {
      counts[i] /= unit;
      displs[i] /= unit;
    }
    result.type = hold(fold(type.handle, unit)).handle;
  }
  result.counts = holdList(std::move(counts));
  result.displs = holdList(std::move(displs));
  return result;
}

VaryingBlocks Collective::asVarying(const Blocks& equal, int count, int step) {
  std::vector<int64_t> displs(count);
  for (int i = 0; i < count; i++) displs[i] = int64_t{i} * step;
  List* counts = holdList(std::vector<int64_t>(count, 1));
  const Type& block = hold(fold(equal.type, equal.count.value));
  return {equal.data, counts, holdList(std::move(displs)), block.handle, nullptr, {equal.span}};
}

VaryingBlocks Collective::wBlocks(Slot side, int count) {
  const Buffer buffer = open(side);
  const bool absent = isAbsent(side);
  std::vector<int64_t> counts = absent ? std::vector<int64_t>(count) : numbers(side, 0, count);
  std::vector<int64_t> displs = absent ? counts : numbers(side, count, count);
  const std::vector<int64_t> ids = absent ? counts : numbers(side, 2 * count, count);
  auto& types = hold(std::make_shared<std::vector<MPI_Datatype>>(count + 1, MPI_BYTE));
  VaryingBlocks result{buffer.data, nullptr, nullptr, MPI_DATATYPE_NULL, types.data(), {}};
  result.spans.reserve(count);
  for (int i = 0; i < count; i++) {
    const Type& type = holdType(static_cast<int>(ids[i]));
    dropIfEmpty(type, counts[i], displs[i]);
    result.spans.push_back(buffer.reach(type, counts[i], displs[i]));
    if (count == 1 && !absent) takeOnlyDisplacement(result, displs, 1);
    types[i] = type.handle;
    if ((fitsInt(counts[i]) && fitsInt(displs[i])) || hasLargeCounts()) continue;
    types[i] = hold(place(type, counts[i], displs[i])).handle;
    counts[i] = 1;
    displs[i] = 0;
  }
  result.counts = holdList(std::move(counts));
  result.displs = holdList(std::move(displs));
  return result;
}

}  // namespace node_mpi
