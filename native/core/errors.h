// Faults travel as C++ exceptions up to the entry point, which hands them to JavaScript.
#pragma once

#include <mpi.h>

#include <exception>
#include <optional>
#include <string>
#include <utility>

namespace node_mpi {

struct Fault : std::exception {
  Fault(std::string code, std::string detail) : code(std::move(code)), detail(std::move(detail)) {}
  const char* what() const noexcept override { return detail.c_str(); }

  std::string code;    // an error class by name: "MPI_ERR_RANK"
  std::string detail;  // what follows "send on rank 3: "
};

// The class and the library's own words for an error code.
Fault faultOf(int result);

// Gives a name to an error class that MPI 3.1 lacks.
void nameErrorClass(int errorClass, std::string name);
std::optional<int> errorClassNamed(const std::string& name);

// The first form builds no string at the call, which would keep a hot function from being inlined.
[[noreturn, gnu::cold]] void fail(const char* code, const char* detail);
[[noreturn, gnu::cold]] void fail(const char* code, const std::string& detail);
[[noreturn, gnu::cold]] void failWith(int result);

// For something that this library cannot do: `what` names the function or the limit.
[[noreturn]] void unsupported(const std::string& what);

inline void check(int result) {
  if (result != MPI_SUCCESS) failWith(result);
}

}  // namespace node_mpi
