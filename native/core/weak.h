// Functions newer than MPI 3.1 are weak symbols, so that one binary loads on any library of its
// ABI, whichever header it was built with.
#pragma once

#include "core/errors.h"

namespace node_mpi {

struct WeakFunction {
  void (*address)();
  const char* name;

  explicit operator bool() const { return address != nullptr; }

  // The header may not declare the function, so the arguments must have exactly its C types.
  template <class... Args>
  int operator()(Args... args) const {
    if (address == nullptr) unsupported(name);
    // Volatile, or the compiler sees the declared void() through the cast and drops the arguments.
    int (*volatile function)(Args...) = reinterpret_cast<int (*)(Args...)>(address);
    return function(args...);
  }
};

// At namespace scope, before WEAK(name) is used.
#define DECLARE_WEAK(name) \
  extern "C" void weak_##name() __asm__(#name) __attribute__((weak, visibility("default")))

// The function `name` of the loaded library: false if it has none, and then a call throws.
#define WEAK(name) (::node_mpi::WeakFunction{weak_##name, #name})

}  // namespace node_mpi
