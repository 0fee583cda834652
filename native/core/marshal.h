// Conversions between JavaScript values and the parameters and results of cold calls.
#pragma once

#include <node_api.h>

#include <cstdint>
#include <optional>
#include <string>
#include <tuple>
#include <type_traits>
#include <vector>

#include "core/handles.h"

namespace node_mpi {

// The memory of a typed array or DataView. Valid until JavaScript next runs.
struct View {
  char* data;
  size_t length;
};

double numberFrom(napi_env env, napi_value value);
bool boolFrom(napi_env env, napi_value value);
std::string stringFrom(napi_env env, napi_value value);
View viewFrom(napi_env env, napi_value value);
std::vector<napi_value> itemsFrom(napi_env env, napi_value value);
bool isNullish(napi_env env, napi_value value);

napi_value numberValue(napi_env env, double number);
napi_value boolValue(napi_env env, bool flag);
napi_value stringValue(napi_env env, const std::string& text);
napi_value arrayValue(napi_env env, const std::vector<napi_value>& items);
napi_value nullValue(napi_env env);

template <class T>
int lengthOf(const std::vector<T>& list) {
  return static_cast<int>(list.size());
}

template <class T, template <class...> class Kind>
constexpr bool kIs = false;
template <template <class...> class Kind, class... Args>
constexpr bool kIs<Kind<Args...>, Kind> = true;

template <class T, class = void>
constexpr bool kIsHandle = false;
template <class T>
constexpr bool kIsHandle<T, std::void_t<decltype(T::kError)>> = true;

// A handle arrives as a reference, a pointer or a shared_ptr to its table's entry. A class with a
// constructor from (napi_env, napi_value) converts itself.
template <class T>
decltype(auto) fromJs(napi_env env, napi_value value) {
  if constexpr (std::is_same_v<T, napi_value>) {
    return T{value};
  } else if constexpr (std::is_same_v<T, bool>) {
    return boolFrom(env, value);
  } else if constexpr (std::is_arithmetic_v<T>) {
    return static_cast<T>(numberFrom(env, value));
  } else if constexpr (std::is_same_v<T, std::string>) {
    return stringFrom(env, value);
  } else if constexpr (std::is_same_v<T, View>) {
    return viewFrom(env, value);
  } else if constexpr (kIsHandle<T>) {
    return table<T>[static_cast<int>(numberFrom(env, value))];
  } else if constexpr (std::is_pointer_v<T>) {
    return &fromJs<std::remove_cv_t<std::remove_pointer_t<T>>>(env, value);
  } else if constexpr (kIs<T, std::shared_ptr>) {
    return T(table<typename T::element_type>.share(static_cast<int>(numberFrom(env, value))));
  } else if constexpr (kIs<T, std::optional>) {
    return isNullish(env, value) ? T() : T(fromJs<typename T::value_type>(env, value));
  } else if constexpr (kIs<T, std::vector>) {
    const std::vector<napi_value> values = itemsFrom(env, value);
    T items;
    items.reserve(values.size() + 1);  // MPI refuses a null pointer even for an empty list
    for (napi_value item : values) items.push_back(fromJs<typename T::value_type>(env, item));
    return items;
  } else {
    return T(env, value);
  }
}

// A vector or a tuple becomes an array, and an empty optional null.
template <class T>
napi_value toJs(napi_env env, const T& value) {
  if constexpr (std::is_same_v<T, napi_value>) {
    return value;
  } else if constexpr (std::is_same_v<T, bool>) {
    return boolValue(env, value);
  } else if constexpr (std::is_arithmetic_v<T>) {
    return numberValue(env, static_cast<double>(value));
  } else if constexpr (kIs<T, std::optional>) {
    return value ? toJs(env, *value) : nullValue(env);
  } else if constexpr (kIs<T, std::vector>) {
    std::vector<napi_value> items;
    items.reserve(value.size());
    for (const auto& item : value) items.push_back(toJs(env, item));
    return arrayValue(env, items);
  } else if constexpr (kIs<T, std::tuple>) {
    return std::apply([&](const auto&... item) { return arrayValue(env, {toJs(env, item)...}); },
                      value);
  } else {
    return stringValue(env, value);
  }
}

}  // namespace node_mpi
