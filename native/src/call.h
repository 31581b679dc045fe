// Arguments and results of a call from JavaScript. Numbers and typed arrays allocate nothing on its heap.
#pragma once

#include <node_api.h>

#include <exception>
#include <stdexcept>
#include <string>
#include <vector>

template <typename T> struct Span {
  T* data;
  size_t length;
};

class Call {
 public:
  Call(napi_env env, napi_callback_info info) : env(env) {
    size_t count = kMostArguments;
    check(napi_get_cb_info(env, info, &count, arguments, nullptr, &data));
  }

  int integer(size_t index) const {
    int32_t value;
    check(napi_get_value_int32(env, arguments[index], &value));
    return value;
  }

  std::string text(size_t index) const {
    size_t length;
    check(napi_get_value_string_utf8(env, arguments[index], nullptr, 0, &length));
    std::string value(length, '\0');
    check(napi_get_value_string_utf8(env, arguments[index], value.data(), length + 1, nullptr));
    return value;
  }

  template <typename T> Span<T> array(size_t index, napi_typedarray_type wanted, size_t fewest) const {
    napi_typedarray_type type;
    size_t length;
    void* data;
    check(napi_get_typedarray_info(env, arguments[index], &type, &length, &data, nullptr, nullptr));
    if (type != wanted || length < fewest) check(napi_invalid_arg);
    return {static_cast<T*>(data), length};
  }

  // Takes two arguments: an Int32Array, and a place in it.
  int32_t* word(size_t index) const {
    const size_t place = static_cast<uint32_t>(integer(index + 1));
    return array<int32_t>(index, napi_int32_array, place + 1).data + place;
  }

  napi_value result(int value) const {
    napi_value made;
    check(napi_create_int32(env, value, &made));
    return made;
  }

  napi_value result(const std::string& value) const {
    napi_value made;
    check(napi_create_string_utf8(env, value.data(), value.size(), &made));
    return made;
  }

  template <typename T> napi_value result(const std::vector<T>& values) const {
    napi_value made;
    check(napi_create_array(env, &made));
    for (size_t i = 0; i < values.size(); i++) check(napi_set_element(env, made, i, result(values[i])));
    return made;
  }

  static void check(napi_status status) {
    if (status != napi_ok) throw std::invalid_argument("the native addon was called wrongly");
  }

  static constexpr size_t kMostArguments = 8;
  const napi_env env;
  napi_value arguments[kMostArguments];
  // What `define` was given.
  void* data;
};

// Adds a function to `exports`. Its C++ exceptions become JavaScript's.
template <napi_value (*body)(const Call&)>
void define(napi_env env, napi_value exports, const char* name, void* data = nullptr) {
  const napi_callback callback = [](napi_env env, napi_callback_info info) -> napi_value {
    try {
      return body(Call(env, info));
    } catch (const std::exception& error) {
      napi_throw_error(env, nullptr, error.what());
      return nullptr;
    }
  };
  napi_value function;
  napi_create_function(env, name, NAPI_AUTO_LENGTH, callback, data, &function);
  napi_set_named_property(env, exports, name, function);
}
