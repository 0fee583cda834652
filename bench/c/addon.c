// Gives a Node rank probePlacement(pauses), and the C loops on its own arrays: timeLoop(name, send,
// recv, count, blocks, iterations). One call runs a whole slice, so this glue is outside the clock.
#include <node_api.h>
#include <stdint.h>

#include "bench.h"

static napi_value time_loop_from_node(napi_env env, napi_callback_info info) {
  napi_value args[6];
  size_t arg_count = sizeof args / sizeof args[0];
  char name[64];
  void* send = NULL;
  void* recv = NULL;
  int32_t count = 0;
  int32_t blocks = 0;
  int64_t iterations = 0;
  if (napi_get_cb_info(env, info, &arg_count, args, NULL, NULL) != napi_ok ||
      napi_get_value_string_utf8(env, args[0], name, sizeof name, NULL) != napi_ok ||
      napi_get_typedarray_info(env, args[1], NULL, NULL, &send, NULL, NULL) != napi_ok ||
      napi_get_typedarray_info(env, args[2], NULL, NULL, &recv, NULL, NULL) != napi_ok ||
      napi_get_value_int32(env, args[3], &count) != napi_ok ||
      napi_get_value_int32(env, args[4], &blocks) != napi_ok ||
      napi_get_value_int64(env, args[5], &iterations) != napi_ok) {
    napi_throw_type_error(env, NULL, "timeLoop takes a name, two arrays and three integers");
    return NULL;
  }
  napi_value seconds = NULL;
  napi_create_double(env, time_loop(name, send, recv, count, blocks, iterations), &seconds);
  return seconds;
}

static napi_value probe_from_node(napi_env env, napi_callback_info info) {
  napi_value value = NULL;
  size_t arg_count = 1;
  bool pauses = false;
  napi_get_cb_info(env, info, &arg_count, &value, NULL, NULL);
  napi_get_value_bool(env, value, &pauses);
  napi_create_double(env, probe_placement(pauses), &value);
  return value;
}

NAPI_MODULE_INIT() {
  napi_value function = NULL;
  napi_create_function(env, "timeLoop", NAPI_AUTO_LENGTH, time_loop_from_node, NULL, &function);
  napi_set_named_property(env, exports, "timeLoop", function);
  napi_create_function(env, "probePlacement", NAPI_AUTO_LENGTH, probe_from_node, NULL, &function);
  napi_set_named_property(env, exports, "probePlacement", function);
  return exports;
}
