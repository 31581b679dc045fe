// Atomics.wait and Atomics.notify, straight on the kernel's futex. See src/atomics-sync/futex.ts.
#include "futex.h"

#include "call.h"

namespace {

const int32_t* wordAt(const Call& call) {
  const size_t index = static_cast<uint32_t>(call.integer(1));
  return call.array<int32_t>(0, napi_int32_array, index + 1).data + index;
}

napi_value wait(const Call& call) {
  futexWait(wordAt(call), call.integer(2), deadlineAfter(kLongestSleep));
  return nullptr;
}

napi_value notify(const Call& call) {
  futexWake(wordAt(call), call.integer(2));
  return nullptr;
}

}  // namespace

NAPI_MODULE_INIT() {
  define<wait>(env, exports, "wait");
  define<notify>(env, exports, "notify");
  return exports;
}
