// In a periodic dimension of length 1 or 2, both of a rank's neighbors are the same process. What
// it sends upwards must still arrive as the block from below, but most libraries cross the two
// blocks in some forms of the neighborhood all-to-all.
#pragma once

#include <cstdint>

namespace node_mpi {

enum class Variant : std::uint8_t { kEqual, kV, kW };

// Whether this library crosses them, found once by trying it within this process.
bool crossesTwins(Variant variant, bool blocking);

}  // namespace node_mpi
