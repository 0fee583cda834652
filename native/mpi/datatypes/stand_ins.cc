#include "mpi/datatypes/stand_ins.h"

#include <map>

#include "mpi/datatypes/making.h"
#include "vendors/fault.h"

namespace node_mpi {
namespace {

const LibraryFault backwardRepeatsMisplaced("backwardRepeatsMisplaced");
const LibraryFault overlappingBlocksJoined("overlappingBlocksJoined");
const LibraryFault emptyMemberMisleads("emptyMemberMisleads");

// `length` items of `old`, placed by a stride and not by their extent.
std::shared_ptr<Type> runOf(const Type& old, int length) {
  const auto forward = makeType(MPI_Type_create_resized, old.handle, old.trueLb, old.trueExtent);
  return makeType(MPI_Type_create_hvector, length, 1, old.extent, forward->handle);
}

class Bounds {
 public:
  explicit Bounds(MPI_Datatype draft) {
    const int result = MPI_Type_get_extent(draft, &lb_, &extent_);
    MPI_Type_free(&draft);
    check(result);
  }

  std::shared_ptr<Type> putOn(std::shared_ptr<Type> type) const {
    if (type->lb == lb_ && type->extent == extent_) return type;
    return makeType(MPI_Type_create_resized, type->handle, lb_, extent_);
  }

 private:
  MPI_Aint lb_ = 0;
  MPI_Aint extent_ = 0;
};

}  // namespace

bool isMisrepeated(const Type& type) {
  return backwardRepeatsMisplaced && type.extent <= 0 && type.size > 0;
}

bool areMistakenForOneRun(const std::vector<Block>& blocks) {
  if (!overlappingBlocksJoined) return false;
  const Block* last = nullptr;
  for (const Block& block : blocks) {
    if (block.length == 0 || block.type->size == 0) continue;
    if (last != nullptr && last->type->handle == block.type->handle) {
      const MPI_Aint ahead = block.displacement - last->displacement;
      if (ahead >= 0 && ahead < last->length * last->type->extent) return true;
    }
    last = &block;
  }
  return false;
}

bool isMistakenAsMember(const Type& type) {
  return isMisrepeated(type) || (emptyMemberMisleads && type.size == 0);
}

std::shared_ptr<Type> standIn(MPI_Datatype draft, const std::vector<Block>& blocks) {
  const Bounds bounds(draft);
  std::map<std::pair<const Type*, int>, std::shared_ptr<Type>> runs;
  std::vector<int> lengths;
  std::vector<MPI_Aint> displacements;
  std::vector<MPI_Datatype> types;
  for (auto [length, displacement, type] : blocks) {
    if (length == 0 || type->size == 0) continue;
    if (isMisrepeated(*type)) {
      auto& run = runs[{type, length}];
      if (!run) run = runOf(*type, length);
      type = run.get();
      length = 1;
    }
    lengths.push_back(length);
    displacements.push_back(displacement);
    types.push_back(type->handle);
  }
  if (types.empty()) return bounds.putOn(makeType(MPI_Type_contiguous, 0, MPI_BYTE));
  // The library turns a struct whose members have one type back into indexed blocks.
  std::shared_ptr<Type> twin;
  if (areMistakenForOneRun(blocks)) {
    twin = makeType(MPI_Type_dup, types[0]);
    types[0] = twin->handle;
  }
  return bounds.putOn(makeType(MPI_Type_create_struct, static_cast<int>(types.size()),
                               lengths.data(), displacements.data(), types.data()));
}

std::shared_ptr<Type> standIn(MPI_Datatype draft, int count, int blocklength, MPI_Aint stride,
                              const Type& old) {
  if (count == 0 || blocklength == 0) return standIn(draft, {});
  const Bounds bounds(draft);
  const auto run = runOf(old, blocklength);
  return bounds.putOn(makeType(MPI_Type_create_hvector, count, 1, stride, run->handle));
}

}  // namespace node_mpi
