#include "mpi/windows/directory.h"

#include <algorithm>
#include <cstddef>

#include "core/yielding.h"
#include "vendors/draft_abi.h"

namespace node_mpi {
namespace {

constexpr size_t kMostRegions = 16383;

// A page's state is its version times this, plus its visitors: one atomic call serves both.
constexpr int64_t kVersion = int64_t{1} << 24;

// The first region that ends after `address`.
auto firstPast(const std::vector<Region>& regions, int64_t address) {
  return std::partition_point(regions.begin(), regions.end(),
                              [=](const Region& region) { return region.end <= address; });
}

}  // namespace

// The version is odd while the owner changes the rest, and a copy counts only if it stayed even.
struct Directory::Page {
  int64_t state;
  int64_t count;
  Region regions[kMostRegions];
};

Directory::Directory(MPI_Comm comm, int rank) : rank_(rank) {
  check(
      MPI_Win_allocate(sizeof(Page), 1, MPI_INFO_NULL, comm, static_cast<void*>(&page_), &window_));
  check(MPI_Win_set_errhandler(window_, errorsReturn()));
  check(MPI_Win_lock_all(MPI_MODE_NOCHECK, window_));
  page_->state = page_->count = 0;
  check(MPI_Win_sync(window_));
  check(MPI_Barrier(comm));
}

void Directory::close() {
  check(MPI_Win_unlock_all(window_));
  check(MPI_Win_free(&window_));
}

// Returns the state before the change.
int64_t Directory::addToState(int rank, int64_t change) {
  int64_t state = 0;
  const Waiting waiting;
  check(MPI_Fetch_and_op(&change, &state, MPI_INT64_T, rank, offsetof(Page, state), MPI_SUM,
                         window_));
  check(MPI_Win_flush(rank, window_));
  return state;
}

void Directory::read(int rank, size_t offset, void* into, size_t bytes) {
  if (bytes == 0) return;
  const int count = static_cast<int>(bytes);
  const Waiting waiting;
  check(MPI_Get(into, count, MPI_BYTE, rank, static_cast<MPI_Aint>(offset), count, MPI_BYTE,
                window_));
  check(MPI_Win_flush(rank, window_));
}

void Directory::publish(size_t from) {
  addToState(rank_, kVersion);
  page_->count = static_cast<int64_t>(own_.size());
  std::copy(own_.data() + from, own_.data() + own_.size(), page_->regions + from);
  check(MPI_Win_sync(window_));
  addToState(rank_, kVersion);
}

void Directory::checkNew(Region region) const {
  if (own_.size() == kMostRegions) {
    fail("MPI_ERR_RMA_ATTACH", "a rank can attach at most " + std::to_string(kMostRegions) +
                                   " arrays to a window. Attach fewer, larger ones.");
  }
  const auto next = firstPast(own_, region.begin);
  if (next != own_.end() && next->begin < region.end) {
    fail("MPI_ERR_RMA_ATTACH", "the array overlaps one that is attached already.");
  }
}

void Directory::add(Region region) {
  const auto added = own_.insert(firstPast(own_, region.begin), region);
  publish(added - own_.begin());
}

void Directory::remove(int64_t begin) {
  const auto found = firstPast(own_, begin);
  if (found == own_.end() || found->begin != begin) {
    fail("MPI_ERR_RMA_ATTACH", "the array is not attached.");
  }
  const auto next = own_.erase(found);
  publish(next - own_.begin());
}

bool Directory::hasVisitors() { return addToState(rank_, 0) % kVersion != 0; }

bool Directory::visit(int rank, Region bytes) {
  Copy& copy = copies_[rank];
  int64_t version = addToState(rank, copy.visiting ? 0 : 1) / kVersion;
  copy.visiting = true;
  while (version != copy.version) {
    copy.version = -1;
    if (version % 2 == 0) {
      int64_t count = 0;
      read(rank, offsetof(Page, count), &count, sizeof count);
      copy.regions.resize(std::min(static_cast<size_t>(count), kMostRegions));
      read(rank, offsetof(Page, regions), copy.regions.data(),
           copy.regions.size() * sizeof(Region));
      copy.version = version;
    } else {
      idle();
    }
    version = addToState(rank, 0) / kVersion;
  }
  const auto region = firstPast(copy.regions, bytes.begin);
  return region != copy.regions.end() && region->begin <= bytes.begin && bytes.end <= region->end;
}

void Directory::leave(int rank) {
  const auto copy = copies_.find(rank);
  if (copy != copies_.end() && std::exchange(copy->second.visiting, false)) addToState(rank, -1);
}

void Directory::leaveAll() {
  for (const auto& entry : copies_) leave(entry.first);
}

}  // namespace node_mpi
