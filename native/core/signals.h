// Finds a signal for the addon's own use.
#pragma once

#include <csignal>

namespace node_mpi {

// The highest real-time signal that nobody handles, or 0. Node has no names for these signals, so
// no program listens to one; SIGRTMAX itself is Valgrind's.
inline int unusedSignal() {
  for (int signal = SIGRTMAX - 1; signal >= SIGRTMIN; --signal) {
    struct sigaction current {};
    if (sigaction(signal, nullptr, &current) == 0 && current.sa_handler == SIG_DFL) return signal;
  }
  return 0;
}

}  // namespace node_mpi
