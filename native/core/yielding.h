// Giving up the core while waiting, for jobs with more ranks than cores. MPI libraries spin, so
// there a waiting rank would burn the very time that its peer needs to send the message.
#pragma once

#include <sched.h>

#include <cstdint>

namespace node_mpi {

enum class Yielding : std::uint8_t {
  kNever,    // The job has its cores.
  kLibrary,  // Blocking calls yield by themselves.
  kTimer,    // Blocking calls only spin, so a timer interrupts them to yield.
};

inline Yielding yielding = Yielding::kNever;

// Call once, on the thread that will call MPI.
void startYielding(Yielding how);
void stopYielding();

// Put one round every MPI call that may wait for another rank.
class Waiting {
 public:
  Waiting() noexcept {
    if (__builtin_expect(yielding == Yielding::kTimer, false)) begin();
  }
  ~Waiting() {
    if (__builtin_expect(yielding == Yielding::kTimer, false)) end();
  }
  Waiting(const Waiting&) = delete;
  Waiting& operator=(const Waiting&) = delete;
  Waiting(Waiting&&) = delete;
  Waiting& operator=(Waiting&&) = delete;

 private:
  static void begin() noexcept;
  static void end() noexcept;
};

// Call after a poll that found nothing. A library that yields has done so inside the poll.
inline void idle() noexcept {
  if (__builtin_expect(yielding == Yielding::kTimer, false)) sched_yield();
}

}  // namespace node_mpi
