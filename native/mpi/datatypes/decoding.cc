// Taking a datatype apart.
#include <algorithm>

#include "core/entry.h"
#include "core/types.h"
#include "mpi/datatypes/signature.h"

namespace node_mpi {
namespace {

struct Envelope {
  explicit Envelope(MPI_Datatype type) {
    check(MPI_Type_get_envelope(type, &integers, &addresses, &types, &combiner));
  }

  bool isDerived() const { return types > 0 || combiner == MPI_COMBINER_STRUCT; }

  int integers = 0;
  int addresses = 0;
  int types = 0;
  int combiner = MPI_COMBINER_NAMED;
};

// The caller owns the derived types among `handles`.
struct Contents {
  // One spare entry each: MPI refuses a null pointer even when there is nothing to write.
  Contents(MPI_Datatype type, const Envelope& envelope)
      : integers(envelope.integers + 1),
        addresses(envelope.addresses + 1),
        handles(envelope.types + 1) {
    check(MPI_Type_get_contents(type, envelope.integers, envelope.addresses, envelope.types,
                                integers.data(), addresses.data(), handles.data()));
    integers.pop_back();
    addresses.pop_back();
    handles.pop_back();
  }

  std::vector<int> integers;
  std::vector<MPI_Aint> addresses;
  std::vector<MPI_Datatype> handles;
};

int64_t sizeOf(MPI_Datatype type) {
  MPI_Count size = 0;
  check(MPI_Type_size_x(type, &size));
  return size;
}

// The place in lib/mpi/datatypes/decoding.ts's list. Fortran's parameterized types count as named.
int typeCombiner(const Type& type) {
  const int combiners[] = {
      MPI_COMBINER_DUP,           MPI_COMBINER_CONTIGUOUS,     MPI_COMBINER_VECTOR,
      MPI_COMBINER_HVECTOR,       MPI_COMBINER_INDEXED,        MPI_COMBINER_HINDEXED,
      MPI_COMBINER_INDEXED_BLOCK, MPI_COMBINER_HINDEXED_BLOCK, MPI_COMBINER_STRUCT,
      MPI_COMBINER_SUBARRAY,      MPI_COMBINER_DARRAY,         MPI_COMBINER_RESIZED};
  const int* found =
      std::find(std::begin(combiners), std::end(combiners), Envelope(type.handle).combiner);
  return found == std::end(combiners) ? 0 : static_cast<int>(found - combiners) + 1;
}

// In the terms of the constructors in datatypes.cc.
void translateConstants(int combiner, std::vector<int>& integers) {
  if (combiner != MPI_COMBINER_SUBARRAY && combiner != MPI_COMBINER_DARRAY) return;
  integers.back() = integers.back() == MPI_ORDER_FORTRAN ? 1 : 0;
  if (combiner == MPI_COMBINER_SUBARRAY) return;
  const int ndims = integers[2];
  for (int d = 0; d < ndims; d++) {
    int& distrib = integers[3 + ndims + d];
    int& darg = integers[3 + 2 * ndims + d];
    if (distrib == MPI_DISTRIBUTE_BLOCK) {
      distrib = 0;
    } else {
      distrib = distrib == MPI_DISTRIBUTE_CYCLIC ? 1 : 2;
    }
    if (darg == MPI_DISTRIBUTE_DFLT_DARG) darg = 0;
  }
}

std::tuple<std::vector<int>, std::vector<MPI_Aint>, std::vector<int>> typeContents(
    const Type& type) {
  const Envelope envelope(type.handle);
  auto [integers, addresses, handles] = Contents(type.handle, envelope);
  translateConstants(envelope.combiner, integers);
  std::vector<int> types(envelope.types);
  std::transform(handles.begin(), handles.end(), types.begin(), adoptType);
  return {integers, addresses, types};
}

void addElements(const Signature& signature, std::vector<int>& ids) {
  for (const Signature& part : signature.parts) addElements(part, ids);
  if (signature.element == MPI_DATATYPE_NULL) return;
  if (std::find(ids.begin(), ids.end(), signature.id) == ids.end()) ids.push_back(signature.id);
}

std::vector<int> typeElements(const Type& type) {
  std::vector<int> ids;
  addElements(Signature(type.handle), ids);
  return ids;
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"typeCombiner", cold<typeCombiner>},
             {"typeContents", cold<typeContents>},
             {"typeElements", cold<typeElements>},
         });
});

}  // namespace

Signature::Signature(MPI_Datatype type, int64_t repeats) : repeats(repeats), size(sizeOf(type)) {
  const Envelope envelope(type);
  if (!envelope.isDerived()) {
    element = type;
    id = findPredefinedType(type);
    return;
  }
  Contents contents(type, envelope);
  for (size_t i = 0; i < contents.handles.size(); i++) {
    MPI_Datatype& part = contents.handles[i];
    if (const int64_t partSize = sizeOf(part); partSize > 0) {
      const bool isStruct = envelope.combiner == MPI_COMBINER_STRUCT;
      const int64_t count = isStruct ? contents.integers[i + 1] : size / partSize;
      if (count > 0) parts.emplace_back(part, count);
    }
    if (Envelope(part).isDerived()) MPI_Type_free(&part);
  }
}

int findPredefinedType(MPI_Datatype handle) {
  const int id = table<Type>.find([&](const Type& type) { return type.handle == handle; });
  return id < kPredefinedTypes ? id : -1;
}

int adoptType(MPI_Datatype handle) {
  if (Envelope(handle).isDerived()) return table<Type>.add(std::make_shared<Type>(handle));
  const int id = findPredefinedType(handle);
  // Otherwise it is one that the binding has no name for, such as Fortran's INTEGER.
  return id >= 0 ? id : table<Type>.add(std::make_shared<Type>(handle, 1, Integer::kNo));
}

}  // namespace node_mpi
