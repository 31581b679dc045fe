// The functions that JavaScript sees. src/server/native.ts declares and explains them.
#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <map>
#include <memory>
#include <thread>

#include "call.h"
#include "desktop.h"
#include "jack-client.h"
#include "real-time.h"

namespace {

struct OpenClient {
  std::unique_ptr<JackClient> client;
  // Keeps the exchange's memory alive while JACK's thread may touch it.
  napi_ref memory = nullptr;
};

// The clients of one JavaScript thread, by number. They are closed when it ends.
using Clients = std::map<int, OpenClient>;

Clients& clientsOf(const Call& call) {
  void* data;
  Call::check(napi_get_instance_data(call.env, &data));
  return *static_cast<Clients*>(data);
}

OpenClient& openClient(const Call& call) {
  const auto found = clientsOf(call).find(call.integer(0));
  if (found == clientsOf(call).end()) throw std::invalid_argument("the JACK client is closed");
  return found->second;
}

Handoff* handoffAt(const Call& call, size_t index) {
  return call.array<Handoff>(index, napi_int32_array, sizeof(Handoff) / sizeof(int32_t)).data;
}

napi_value readClock(const Call& call) {
  double* seconds = call.array<double>(0, napi_float64_array, 2).data;
  seconds[0] = secondsOn(CLOCK_MONOTONIC);
  seconds[1] = secondsOn(CLOCK_REALTIME);
  return nullptr;
}

napi_value flush(const Call&) {
  flushToZero();
  return nullptr;
}

/** Adds to what V8 counts as held by this thread outside its heap, and returns the sum. */
int64_t charge(const Call& call, int64_t bytes) {
  int64_t counted;
  Call::check(napi_adjust_external_memory(call.env, bytes, &counted));
  return counted;
}

/**
 * Returns how much may be taken off V8's count. What was discounted comes off a second time when it is freed, and
 * after Node 22 a count below zero aborts the process. There the sum is charged first, which costs one collection.
 */
int64_t openCredit(const Call& call) {
  constexpr int64_t kCredit = int64_t{1} << 32;
  const napi_node_version* node;
  Call::check(napi_get_node_version(call.env, &node));
  if (node->major <= 22) return INT64_MAX;
  charge(call, kCredit);
  return kCredit;
}

napi_value discountMemory(const Call& call) {
  static thread_local int64_t credit = openCredit(call);
  static thread_local int64_t lowest = INT64_MAX;
  const int64_t counted = charge(call, 0);
  const int64_t discount = counted > lowest ? std::min(counted - lowest, credit) : 0;
  credit -= discount;
  lowest = charge(call, -discount);
  return nullptr;
}

napi_value prioritise(const Call& call) { return call.result(setPriority(call.integer(0))); }

napi_value lock(const Call& call) {
  const Span<int32_t> words = call.array<int32_t>(0, napi_int32_array, 0);
  return call.result(lockMemory(words.data, words.length * sizeof(int32_t)));
}

napi_value huge(const Call& call) {
  const Span<int32_t> words = call.array<int32_t>(0, napi_int32_array, 0);
  preferHugePages(words.data, words.length * sizeof(int32_t));
  return nullptr;
}

napi_value exitWithin(const Call& call) {
  std::thread([seconds = call.integer(0), status = call.integer(1)] {
    std::this_thread::sleep_for(std::chrono::seconds(seconds));
    std::_Exit(status);
  }).detach();
  return nullptr;
}

napi_value desktop(const Call& call) {
  Desktop* into = call.array<Desktop>(0, napi_int32_array, sizeof(Desktop) / sizeof(int32_t)).data;
  return call.result(static_cast<int>(readDesktop(*into)));
}

napi_value awaitPeriod(const Call& call) {
  Handoff* handoff = handoffAt(call, 0);
  handoff->setAlarm(call.word(1), call.integer(3));
  return call.result(handoff->await());
}

napi_value finishPeriod(const Call& call) {
  handoffAt(call, 0)->finish();
  return nullptr;
}

napi_value closeHandoff(const Call& call) {
  handoffAt(call, 0)->close();
  return nullptr;
}

napi_value jackOpen(const Call& call) {
  static std::atomic<int> opened{0};
  auto client = std::make_unique<JackClient>(call.text(0), call.text(1));
  client->addPorts(call.integer(2), call.integer(3));
  const int number = ++opened;
  clientsOf(call)[number].client = std::move(client);
  return call.result(number);
}

napi_value jackName(const Call& call) { return call.result(openClient(call).client->name()); }

napi_value jackState(const Call& call) {
  const JackClient& client = *openClient(call).client;
  if (client.isShutDown()) return nullptr;
  return call.result(std::vector{client.sampleRate(), client.period(), client.priority(), client.xrunCount()});
}

napi_value jackActivate(const Call& call) {
  OpenClient& open = openClient(call);
  const size_t stride = call.integer(4);
  const uint32_t mostFrames = call.integer(5);
  if (open.memory || mostFrames > stride) Call::check(napi_invalid_arg);
  const Exchange exchange{
      handoffAt(call, 1),
      call.array<double>(2, napi_float64_array, 1).data,
      call.array<float>(3, napi_float32_array, open.client->channelCount() * stride).data,
      stride,
      mostFrames,
  };
  Call::check(napi_create_reference(call.env, call.arguments[1], 1, &open.memory));
  open.client->activate(exchange);
  return nullptr;
}

napi_value jackPorts(const Call& call) {
  return call.result(openClient(call).client->findPorts(call.text(1), call.integer(2)));
}

napi_value jackConnect(const Call& call) {
  return call.result(openClient(call).client->connect(call.text(1), call.text(2)));
}

napi_value jackClose(const Call& call) {
  const napi_ref memory = openClient(call).memory;
  JackClient::close(std::move(openClient(call).client));
  clientsOf(call).erase(call.integer(0));
  if (memory) napi_delete_reference(call.env, memory);
  return nullptr;
}

}  // namespace

NAPI_MODULE_INIT() {
  const napi_finalize closeAll = [](napi_env, void* clients, void*) { delete static_cast<Clients*>(clients); };
  napi_set_instance_data(env, new Clients, closeAll, nullptr);
  define<readClock>(env, exports, "readClock");
  define<flush>(env, exports, "flushToZero");
  define<discountMemory>(env, exports, "discountMemory");
  define<prioritise>(env, exports, "setPriority");
  define<huge>(env, exports, "preferHugePages");
  define<lock>(env, exports, "lockMemory");
  define<exitWithin>(env, exports, "exitWithin");
  define<desktop>(env, exports, "readDesktop");
  define<awaitPeriod>(env, exports, "awaitPeriod");
  define<finishPeriod>(env, exports, "finishPeriod");
  define<closeHandoff>(env, exports, "closeHandoff");
  define<jackOpen>(env, exports, "jackOpen");
  define<jackName>(env, exports, "jackName");
  define<jackState>(env, exports, "jackState");
  define<jackActivate>(env, exports, "jackActivate");
  define<jackPorts>(env, exports, "jackPorts");
  define<jackConnect>(env, exports, "jackConnect");
  define<jackClose>(env, exports, "jackClose");
  return exports;
}
