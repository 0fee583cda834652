#include "mpi/ops/ops.h"

#include <algorithm>
#include <unordered_map>

#include "core/module.h"

namespace node_mpi {
namespace {

// Never destroyed, for the reason given in handles.h.
auto& opsByType = *new std::unordered_map<MPI_Datatype, const Op*>;

void dispatch(void* input, void* inout, int* length, MPI_Datatype* type) {
  opsByType.at(*type)->function(static_cast<char*>(input), static_cast<char*>(inout), *length);
}

MPI_Op dispatcher(bool commutative) {
  static MPI_Op made[2] = {MPI_OP_NULL, MPI_OP_NULL};
  MPI_Op& op = made[commutative ? 1 : 0];
  if (op == MPI_OP_NULL) check(MPI_Op_create(dispatch, commutative ? 1 : 0, &op));
  return op;
}

// In the order of lib/mpi/ops/predefined.ts.
const OnInit predefined([] {
  for (MPI_Op op : {MPI_MAX, MPI_MIN, MPI_SUM, MPI_PROD, MPI_LAND, MPI_BAND, MPI_LOR, MPI_BOR,
                    MPI_LXOR, MPI_BXOR, MPI_MAXLOC, MPI_MINLOC, MPI_REPLACE, MPI_NO_OP}) {
    table<Op>.add(std::make_shared<Op>(op));
  }
});

const OnFinalize freeAll([] { table<Op>.clear(); });

}  // namespace

Op::Op(std::shared_ptr<Type> privateType, bool commutative, Function function)
    : handle(dispatcher(commutative)),
      commutative(commutative),
      privateType(std::move(privateType)),
      function(std::move(function)) {
  opsByType[this->privateType->handle] = this;
}

Op::~Op() {
  if (privateType) opsByType.erase(privateType->handle);
}

void Reducer::foldItems(const Type& type, int64_t count, Keep& keep) {
  Op::Function inner = op.function;
  if (!inner) {
    inner = [handle = handle, datatype = datatype, extent = type.extent](const char* input,
                                                                         char* inout, int64_t n) {
      constexpr int64_t kStep = 1 << 24;
      for (int64_t at = 0; at < n; at += kStep) {
        const int step = static_cast<int>(std::min(kStep, n - at));
        MPI_Reduce_local(input + at * extent, inout + at * extent, step, datatype, handle);
      }
    };
  }
  const auto folded =
      std::make_shared<Op>(fold(type.handle, count), op.commutative,
                           [inner, count](const char* input, char* inout, int64_t n) {
                             inner(input, inout, n * count);
                           });
  keep.push_back(folded);
  handle = folded->handle;
  datatype = folded->privateType->handle;
}

}  // namespace node_mpi
