// The one file that includes node-addon-api, which takes longer to compile than any chapter.
#include "core/marshal.h"

#include <napi.h>

#include "core/entry.h"
#include "core/frame.h"

namespace node_mpi {

namespace {

napi_ref failFunction = nullptr;

// The arrays are private to lib/core/frame.ts and live as long as the process.
void connect(napi_env env, View numbers, napi_value onFault, View wideNumbers) {
  if (numbers.length != kFrameLength * sizeof(int)) {
    throw Napi::Error::New(env, "node-mpi's addon is out of date. Run: npx node-mpi build");
  }
  frame = reinterpret_cast<int*>(numbers.data);
  wide = reinterpret_cast<double*>(wideNumbers.data);
  napi_create_reference(env, onFault, 1, &failFunction);
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports, {{"connect", cold<connect>}});
});

void throwFault(napi_env env, const Fault& fault) {
  napi_value function = nullptr;
  napi_get_reference_value(env, failFunction, &function);
  const napi_value args[] = {stringValue(env, fault.code), stringValue(env, fault.detail)};
  napi_call_function(env, nullValue(env), function, 2, args, nullptr);
}

}  // namespace

void define(napi_env env, napi_value exports, std::initializer_list<Export> functions) {
  for (const Export& entry : functions) {
    napi_value function = nullptr;
    napi_create_function(env, entry.name, NAPI_AUTO_LENGTH, entry.callback, nullptr, &function);
    napi_set_named_property(env, exports, entry.name, function);
  }
}

void refuseReentry() {
  fail("MPI_ERR_OTHER", "MPI cannot be called from inside a user op or another callback of MPI.");
}

void reportException(napi_env env) noexcept {
  try {
    throw;
  } catch (const Fault& fault) {
    throwFault(env, fault);
  } catch (const Napi::Error& error) {
    napi_throw(env, error.Value());
  } catch (const std::bad_alloc&) {
    throwFault(env, Fault("MPI_ERR_NO_MEM", "out of memory."));
  } catch (const std::exception& error) {
    throwFault(env, Fault("MPI_ERR_INTERN", error.what()));
  }
}

double numberFrom(napi_env env, napi_value value) { return Napi::Number(env, value); }
bool boolFrom(napi_env env, napi_value value) { return Napi::Boolean(env, value); }
std::string stringFrom(napi_env env, napi_value value) { return Napi::String(env, value); }

bool isNullish(napi_env env, napi_value value) {
  const Napi::Value wrapped(env, value);
  return wrapped.IsNull() || wrapped.IsUndefined();
}

// To these two functions any view is a "buffer", and they skip the search for its element type.
View viewFrom(napi_env env, napi_value value) {
  bool isView = false;
  napi_is_buffer(env, value, &isView);
  if (!isView) fail("MPI_ERR_BUFFER", "the buffer is not a typed array.");
  void* data = nullptr;
  size_t length = 0;
  napi_get_buffer_info(env, value, &data, &length);
  return {static_cast<char*>(data), length};
}

std::vector<napi_value> itemsFrom(napi_env env, napi_value value) {
  const Napi::Array array(env, value);
  std::vector<napi_value> items(array.Length());
  for (uint32_t i = 0; i < items.size(); i++) items[i] = array.Get(i);
  return items;
}

napi_value numberValue(napi_env env, double number) { return Napi::Number::New(env, number); }
napi_value boolValue(napi_env env, bool flag) { return Napi::Boolean::New(env, flag); }
napi_value nullValue(napi_env env) { return Napi::Env(env).Null(); }

napi_value stringValue(napi_env env, const std::string& text) {
  return Napi::String::New(env, text);
}

napi_value arrayValue(napi_env env, const std::vector<napi_value>& items) {
  Napi::Array array = Napi::Array::New(env, items.size());
  for (uint32_t i = 0; i < items.size(); i++) array.Set(i, items[i]);
  return array;
}

}  // namespace node_mpi
