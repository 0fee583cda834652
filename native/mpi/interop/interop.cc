// What other code in the process shares with the binding: names, Fortran handles, error classes.
#include "core/entry.h"
#include "core/types.h"
#include "core/weak.h"
#include "mpi/caching/naming.h"
#include "mpi/communicators/communicators.h"
#include "mpi/communicators/constructing.h"
#include "vendors/fortran_handles.h"

namespace node_mpi {
namespace {

DECLARE_WEAK(MPI_Remove_error_class);
DECLARE_WEAK(MPI_Remove_error_code);
DECLARE_WEAK(MPI_Remove_error_string);

int commToFortran(const Comm& comm) { return fortran::ofComm(comm.handle); }
int groupToFortran(const Group& group) { return fortran::ofGroup(group.handle); }
int typeToFortran(const Type& type) { return fortran::ofType(type.handle); }

template <class Handle>
Handle known(std::optional<Handle> handle, const char* code, int number) {
  if (!handle) fail(code, std::to_string(number) + " is not the Fortran handle of such an object.");
  return *handle;
}

// One of the binding's own is shared, and lasts until both handles are freed. Any other is
// borrowed.
std::optional<int> commFromFortran(int number) {
  const MPI_Comm handle = known(fortran::toComm(number), Comm::kError, number);
  const int own = table<Comm>.find([&](const Comm& comm) { return comm.handle == handle; });
  if (own >= 0) return table<Comm>.add(table<Comm>.share(own));
  return adoptComm(handle, false);
}

std::optional<int> groupFromFortran(int number) {
  const MPI_Group handle = known(fortran::toGroup(number), Group::kError, number);
  if (handle == MPI_GROUP_NULL) return std::nullopt;
  return newGroup(MPI_Group_union, handle, MPI_GROUP_EMPTY);
}

std::optional<int> typeFromFortran(int number) {
  const MPI_Datatype handle = known(fortran::toType(number), Type::kError, number);
  if (handle == MPI_DATATYPE_NULL) return std::nullopt;
  const int own = findPredefinedType(handle);
  if (own >= 0) return own;
  MPI_Datatype copy = MPI_DATATYPE_NULL;
  check(MPI_Type_dup(handle, &copy));
  return adoptType(copy);
}

int addErrorClass(const std::string& name) {
  int errorClass = 0;
  check(MPI_Add_error_class(&errorClass));
  nameErrorClass(errorClass, name);
  return errorClass;
}

int addErrorCode(int errorClass) {
  int code = 0;
  check(MPI_Add_error_code(errorClass, &code));
  return code;
}

void addErrorString(int code, const std::string& text) {
  check(MPI_Add_error_string(code, text.c_str()));
}

void removeErrorClass(int errorClass) { check(WEAK(MPI_Remove_error_class)(errorClass)); }
void removeErrorCode(int code) { check(WEAK(MPI_Remove_error_code)(code)); }
void removeErrorString(int code) { check(WEAK(MPI_Remove_error_string)(code)); }

std::string errorString(int code) {
  char text[2048] = {};  // above every library's limit, whichever header this was built with
  int length = 0;
  check(MPI_Error_string(code, text, &length));
  return text;
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"commSetName", cold<setName<Comm, MPI_Comm_set_name>>},
             {"commGetName", cold<getName<Comm, MPI_Comm_get_name>>},
             {"typeSetName", cold<setName<Type, MPI_Type_set_name>>},
             {"typeGetName", cold<getName<Type, MPI_Type_get_name>>},
             {"commToFortran", cold<commToFortran>},
             {"groupToFortran", cold<groupToFortran>},
             {"typeToFortran", cold<typeToFortran>},
             {"commFromFortran", cold<commFromFortran>},
             {"groupFromFortran", cold<groupFromFortran>},
             {"typeFromFortran", cold<typeFromFortran>},
             {"addErrorClass", cold<addErrorClass>},
             {"errorClassNamed", cold<errorClassNamed>},
             {"addErrorCode", cold<addErrorCode>},
             {"addErrorString", cold<addErrorString>},
             {"removeErrorClass", cold<removeErrorClass>},
             {"removeErrorCode", cold<removeErrorCode>},
             {"removeErrorString", cold<removeErrorString>},
             {"errorString", cold<errorString>},
         });
});

}  // namespace
}  // namespace node_mpi
