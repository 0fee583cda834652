// Stands for a native library, such as a solver, that shares communicators with node-mpi.
#include <mpi.h>
#include <node_api.h>

#ifdef MPI_ABI_VERSION
#define MPI_Comm_c2f MPI_Comm_toint
#define MPI_Comm_f2c MPI_Comm_fromint
#define MPI_Type_c2f MPI_Type_toint
#define MPI_Type_f2c MPI_Type_fromint
#define MPI_Group_f2c MPI_Group_fromint
#endif

static int argument(napi_env env, napi_callback_info info) {
  size_t count = 1;
  napi_value value = NULL;
  int number = 0;
  napi_get_cb_info(env, info, &count, &value, NULL, NULL);
  napi_get_value_int32(env, value, &number);
  return number;
}

static napi_value result(napi_env env, int number) {
  napi_value value = NULL;
  napi_create_int32(env, number, &value);
  return value;
}

static napi_value sumOfRanks(napi_env env, napi_callback_info info) {
  MPI_Comm comm = MPI_Comm_f2c(argument(env, info));
  int sum = 0;
  MPI_Comm_rank(comm, &sum);
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_INT, MPI_SUM, comm);
  return result(env, sum);
}

static napi_value reversed(napi_env env, napi_callback_info info) {
  MPI_Comm comm = MPI_Comm_f2c(argument(env, info));
  MPI_Comm made = MPI_COMM_NULL;
  int rank = 0;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_split(comm, 0, -rank, &made);
  return result(env, MPI_Comm_c2f(made));
}

static napi_value freeComm(napi_env env, napi_callback_info info) {
  MPI_Comm comm = MPI_Comm_f2c(argument(env, info));
  return result(env, MPI_Comm_free(&comm));
}

static napi_value everyOther(napi_env env, napi_callback_info info) {
  MPI_Datatype made = MPI_DATATYPE_NULL;
  MPI_Type_vector(2, 1, 2, MPI_Type_f2c(argument(env, info)), &made);
  return result(env, MPI_Type_c2f(made));
}

static napi_value freeType(napi_env env, napi_callback_info info) {
  MPI_Datatype type = MPI_Type_f2c(argument(env, info));
  return result(env, MPI_Type_free(&type));
}

static napi_value groupSize(napi_env env, napi_callback_info info) {
  int size = 0;
  MPI_Group_size(MPI_Group_f2c(argument(env, info)), &size);
  return result(env, size);
}

NAPI_MODULE_INIT() {
  const napi_property_descriptor functions[] = {
      {.utf8name = "sumOfRanks", .method = sumOfRanks},
      {.utf8name = "reversed", .method = reversed},
      {.utf8name = "freeComm", .method = freeComm},
      {.utf8name = "everyOther", .method = everyOther},
      {.utf8name = "freeType", .method = freeType},
      {.utf8name = "groupSize", .method = groupSize},
  };
  napi_define_properties(env, exports, sizeof functions / sizeof *functions, functions);
  return exports;
}
