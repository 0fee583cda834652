#include "mpi/collectives/forms.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace node_mpi {
namespace {

DECLARE_WEAK(MPI_Gatherv_c);

bool fitsInt(int64_t value) { return value >= INT_MIN && value <= INT_MAX; }

// Calls do not nest, so the blocking ones can all use the same lists, and allocate nothing.
std::array<List, 6>& reusedLists = *new std::array<List, 6>;

[[gnu::noinline]] void resize(List& list, int length) {
  list.small.resize(length + size_t{1});
  list.large.assign(length + size_t{1}, 0);
}

bool isAbsent(Slot side) { return frame[side + kType] < 0; }

// One item that is `count` of `type` at `displacement` bytes, for numbers beyond an `int`.
std::shared_ptr<Type> place(const Type& type, int64_t count, MPI_Aint displacement) {
  const auto items = fold(type.handle, count);
  MPI_Datatype placed = MPI_DATATYPE_NULL;
  check(MPI_Type_create_hindexed_block(1, 1, &displacement, items->handle, &placed));
  return std::make_shared<Type>(placed);
}

// Both sides must see an empty block alike: see emptyBlockHangs in lib/vendors/faults.
void dropIfEmpty(const Type& type, int64_t& count, int64_t& displacement) {
  if (count == 0 || type.size == 0) count = displacement = 0;
}

// The displacement of an only block goes into the pointer: see loneBlockMisplaced.
void takeOnlyDisplacement(VaryingBlocks& blocks, std::vector<int64_t>& displs, int64_t unit) {
  blocks.data = static_cast<char*>(blocks.data) + std::exchange(displs[0], 0) * unit;
}

}  // namespace

bool hasLargeCounts() { return static_cast<bool>(WEAK(MPI_Gatherv_c)); }

void List::narrow() {
  bool allFit = true;
  int* narrowed = small.data();
  for (const int64_t number : large) {
    allFit &= fitsInt(number);
    *narrowed++ = static_cast<int>(number);
  }
  fits = allFit;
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

// One rank has nobody to agree with, so its collectives can just as well run on a private
// communicator: see loneCollectiveIsReceived.
MPI_Comm Collective::loneHandle() const {
  if (comm.inter || comm.topology != 0) return comm.handle;
  static MPI_Comm alone = MPI_COMM_NULL;
  if (alone == MPI_COMM_NULL) check(MPI_Comm_split(MPI_COMM_SELF, 0, 0, &alone));
  return alone;
}

const Type& Collective::holdType(int id) {
  const Type& type = blocking() ? table<Type>[id] : hold(table<Type>.share(id));
  // Libraries size their own buffers for a collective as a count times the extent.
  if (type.extent < 0) fail("MPI_ERR_TYPE", "a collective cannot take a type of negative extent.");
  return type;
}

inline List& Collective::newList(int length) {
  List& list = blocking() && lists_ < reusedLists.size() ? reusedLists[lists_++] : heldList();
  if (list.large.size() != length + size_t{1}) resize(list, length);
  list.spans.clear();
  return list;
}

List& Collective::heldList() { return hold(std::make_shared<List>()); }

List& Collective::numbers(Slot side, int from, int count) {
  List& list = newList(count);
  if (isAbsent(side) || count == 0) {
    std::fill(list.large.begin(), list.large.end(), 0);
  } else {
    std::copy_n(listOf(side, int64_t{from} + count) + from, count, list.large.begin());
  }
  return list;
}

VaryingBlocks Collective::vBlocks(Slot side, int count) {
  const Buffer buffer = open(side);
  const Type& type = *buffer.type;
  const bool absent = isAbsent(side);
  VaryingBlocks result{buffer.data, &numbers(side, 0, count), &numbers(side, count, count),
                       type.handle, nullptr};
  std::vector<int64_t>& counts = result.counts->large;
  std::vector<int64_t>& displs = result.displs->large;
  bool fits = true;
  for (int i = 0; i < count; i++) {
    dropIfEmpty(type, counts[i], displs[i]);
    int64_t displacement = 0;
    if (__builtin_mul_overflow(displs[i], type.extent, &displacement)) displacement = INT64_MAX / 2;
    result.counts->spans.push_back(buffer.reach(type, counts[i], displacement));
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
  result.counts->narrow();
  result.displs->narrow();
  return result;
}

VaryingBlocks Collective::asVarying(const Blocks& equal, int count, int step) {
  List& counts = newList(count);
  List& displs = newList(count);
  // One empty item would be sent, to a rank that may take none.
  std::fill_n(counts.large.begin(), count, equal.count.value == 0 ? 0 : 1);
  counts.spans.push_back(equal.span);
  for (int i = 0; i < count; i++) displs.large[i] = int64_t{i} * step;
  counts.narrow();
  displs.narrow();
  return {equal.data, &counts, &displs, hold(fold(equal.type, equal.count.value)).handle, nullptr};
}

VaryingBlocks Collective::wBlocks(Slot side, int count) {
  const Buffer buffer = open(side);
  const bool absent = isAbsent(side);
  const std::vector<int64_t>& ids = numbers(side, 2 * count, count).large;
  auto& types = hold(std::make_shared<std::vector<MPI_Datatype>>(count + 1, MPI_BYTE));
  VaryingBlocks result{buffer.data, &numbers(side, 0, count), &numbers(side, count, count),
                       MPI_DATATYPE_NULL, types.data()};
  std::vector<int64_t>& counts = result.counts->large;
  std::vector<int64_t>& displs = result.displs->large;
  for (int i = 0; i < count; i++) {
    const Type& type = holdType(static_cast<int>(ids[i]));
    dropIfEmpty(type, counts[i], displs[i]);
    result.counts->spans.push_back(buffer.reach(type, counts[i], displs[i]));
    if (count == 1 && !absent) takeOnlyDisplacement(result, displs, 1);
    types[i] = type.handle;
    if ((fitsInt(counts[i]) && fitsInt(displs[i])) || hasLargeCounts()) continue;
    types[i] = hold(place(type, counts[i], displs[i])).handle;
    counts[i] = 1;
    displs[i] = 0;
  }
  result.counts->narrow();
  result.displs->narrow();
  return result;
}

}  // namespace node_mpi
