// What each rank has attached to a dynamic window, published in a second window, so that an origin
// can refuse an access to any other address. Most libraries would simply write there.
#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "core/handles.h"

namespace node_mpi {

// The addresses [begin, end).
struct Region {
  int64_t begin;
  int64_t end;
};

class Directory : Owner {
 public:
  // Both are collective.
  Directory(MPI_Comm comm, int rank);
  void close();

  // Throws unless `region` can be added.
  void checkNew(Region region) const;
  void add(Region region);
  void remove(int64_t begin);

  // Whether an access that another rank has checked may still be on its way here.
  bool hasVisitors();

  // Whether `bytes` lie in one region of `rank`. This rank is its visitor until it leaves.
  bool visit(int rank, Region bytes);

  // Call when the accesses to a rank, or to all, have completed there.
  void leave(int rank);
  void leaveAll();

 private:
  struct Page;

  // The latest copy of a rank's page.
  struct Copy {
    int64_t version = 0;
    std::vector<Region> regions;
    bool visiting = false;
  };

  int64_t addToState(int rank, int64_t change);
  void read(int rank, size_t offset, void* into, size_t bytes);
  void publish(size_t from);

  MPI_Win window_ = MPI_WIN_NULL;
  int rank_;
  Page* page_ = nullptr;
  std::vector<Region> own_;  // in ascending order
  std::unordered_map<int, Copy> copies_;
};

}  // namespace node_mpi
