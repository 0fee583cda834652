#pragma once

#include <functional>

#include "core/types.h"
#include "vendors/mended_ops.h"

namespace node_mpi {

// A predefined op, or one that the addon carries out on one datatype.
//
// MPI gives an op's function no context but the datatype. So all of ours share two MPI_Ops, each
// has a private copy of its datatype, and the function finds the op by that.
struct Op : Owner {
  static constexpr const char* kError = "MPI_ERR_OP";
  using Function = std::function<void(const char* input, char* inout, int64_t count)>;

  explicit Op(MPI_Op predefined) : handle(predefined) {}
  Op(std::shared_ptr<Type> privateType, bool commutative, Function function);
  ~Op();

  MPI_Op handle;
  bool commutative = true;
  std::shared_ptr<Type> privateType;
  std::shared_ptr<Type> userType;  // the type for which a user op was made
  Function function;
};

// What to pass to MPI for the op with handle `id` on items of `type`.
struct Reducer {
  Reducer(int id, Type& type) : op(table<Op>[id]), handle(op.handle), datatype(type.handle) {
    if (id <= kProd) {
      handle = rightArithmetic(static_cast<Arithmetic>(id), handle, type);
    } else if (op.privateType) {
      if (op.userType.get() != &type) fail("MPI_ERR_OP", "the op was made for another type.");
      datatype = op.privateType->handle;
    }
  }

  bool isLibrarysOwn() const { return !op.privateType && handle == op.handle; }

  // Makes this the reducer of single items that each stand for `count` of the present ones.
  void foldItems(const Type& type, int64_t count, Keep& keep);

  const Op& op;
  MPI_Op handle;
  MPI_Datatype datatype;
};

}  // namespace node_mpi
