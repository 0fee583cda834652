// The two kinds of function that JavaScript can call.
//
// hot<f>: `void f(Call&)` finds its numbers in the frame and leaves its results there.
// cold<f>: `f` has ordinary parameters and a result (see marshal.h), after an optional napi_env.
#pragma once

#include <initializer_list>
#include <utility>

#include "core/marshal.h"
#include "core/module.h"

namespace node_mpi {

struct Export {
  const char* name;
  napi_callback callback;
};

void define(napi_env env, napi_value exports, std::initializer_list<Export> functions);

// Set while MPI has called back into JavaScript: MPI must not be entered again.
inline bool insideCallback = false;
[[noreturn]] void refuseReentry();

// Turns the exception being handled into a JavaScript one.
void reportException(napi_env env) noexcept;

// The arrays given to a hot call, fetched only if they are needed.
class Call {
 public:
  Call(napi_env env, napi_callback_info info) : env_(env), info_(info) {}

  napi_env env() const { return env_; }

  View view(size_t index) const { return viewFrom(env_, value(index)); }

  napi_value value(size_t index) const {
    napi_value args[4];
    size_t count = index + 1;
    napi_get_cb_info(env_, info_, &count, args, nullptr, nullptr);
    return args[index];
  }

 private:
  napi_env env_;
  napi_callback_info info_;
};

template <void (*Function)(Call&)>
napi_value hot(napi_env env, napi_callback_info info) {
  try {
    if (insideCallback) refuseReentry();
    Call call(env, info);
    Function(call);
  } catch (...) {
    reportException(env);
  }
  return nullptr;
}

template <class Result, class... Params, class Function, size_t... I>
napi_value callCold(napi_env env, napi_callback_info info, Function function,
                    std::index_sequence<I...> /*indices*/) {
  napi_value args[sizeof...(I) + 1];
  size_t count = sizeof...(I);
  napi_get_cb_info(env, info, &count, args, nullptr, nullptr);
  if constexpr (std::is_void_v<Result>) {
    function(fromJs<std::decay_t<Params>>(env, args[I])...);
    return nullptr;
  } else {
    return toJs(env, function(fromJs<std::decay_t<Params>>(env, args[I])...));
  }
}

template <class Result, class... Params>
napi_value callCold(napi_env env, napi_callback_info info, Result (*function)(Params...)) {
  return callCold<Result, Params...>(env, info, function, std::index_sequence_for<Params...>());
}

template <class Result, class... Params>
napi_value callCold(napi_env env, napi_callback_info info,
                    Result (*function)(napi_env, Params...)) {
  const auto bound = [&](auto&&... args) {
    return function(env, std::forward<decltype(args)>(args)...);
  };
  return callCold<Result, Params...>(env, info, bound, std::index_sequence_for<Params...>());
}

template <auto Function>
napi_value cold(napi_env env, napi_callback_info info) {
  try {
    if (insideCallback) refuseReentry();
    return callCold(env, info, Function);
  } catch (...) {
    reportException(env);
    return nullptr;
  }
}

}  // namespace node_mpi
