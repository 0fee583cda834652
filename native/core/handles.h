// JavaScript knows an MPI object by its index in a table here, never by MPI's own handle.
#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "core/errors.h"

namespace node_mpi {

// What a pending operation must outlive. An object is freed when its last owner lets go.
using Keep = std::vector<std::shared_ptr<void>>;

// What the tables hold owns an MPI object, so it cannot be copied.
struct Owner {
  Owner() = default;
  Owner(const Owner&) = delete;
  Owner& operator=(const Owner&) = delete;
  ~Owner() = default;
};

// The objects of one kind. `T::kError` is the error class for a handle that is not in the table.
template <class T>
class Table {
 public:
  int add(std::shared_ptr<T> entry) {
    if (vacant_.empty()) {
      entries_.push_back(std::move(entry));
      return static_cast<int>(entries_.size()) - 1;
    }
    const int id = vacant_.back();
    vacant_.pop_back();
    entries_[id] = std::move(entry);
    return id;
  }

  const std::shared_ptr<T>& share(int id) const {
    if (static_cast<size_t>(id) >= entries_.size() || !entries_[id]) failFreed();
    return entries_[id];
  }

  T& operator[](int id) const { return *share(id); }

  // The first entry for which `matches` holds, or -1.
  template <class Predicate>
  int find(Predicate matches) const {
    for (size_t id = 0; id < entries_.size(); id++) {
      if (entries_[id] && matches(*entries_[id])) return static_cast<int>(id);
    }
    return -1;
  }

  void remove(int id) {
    share(id);
    entries_[id].reset();
    vacant_.push_back(id);
  }

  void clear() {
    entries_.clear();
    vacant_.clear();
  }

 private:
  [[noreturn, gnu::noinline]] static void failFreed() {
    fail(T::kError, "the handle has been freed.");
  }

  std::vector<std::shared_ptr<T>> entries_;
  std::vector<int> vacant_;
};

// Never destroyed: destructors at exit would call MPI after it has ended, or in mid-abort.
template <class T>
inline Table<T>& table = *new Table<T>;

template <class T>
void release(int id) {
  table<T>.remove(id);
}

}  // namespace node_mpi
