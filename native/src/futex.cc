// Atomics.wait and Atomics.notify, straight on the kernel's futex. See src/atomics-sync/futex.ts.
#include "futex.h"

#include "call.h"

namespace {

napi_value wait(const Call& call) {
  futexWait(call.word(0), call.integer(2), deadlineAfter(kLongestSleep));
  return nullptr;
}

napi_value notify(const Call& call) {
  futexWake(call.word(0), call.integer(2));
  return nullptr;
}

}  // namespace

NAPI_MODULE_INIT() {
  define<wait>(env, exports, "wait");
  define<notify>(env, exports, "notify");
  return exports;
}
