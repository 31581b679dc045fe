// The host of compiled SuperCollider plug-ins. src/server/plugins/native-addon.ts describes each function.
#include <sc_msg_iter.h>

#include <cstring>

#include "../call.h"
#include "caller.h"

namespace {

// The threads of one server find each other by a number in its memory, whose address a later server may have.
std::shared_ptr<Server> serverAt(char* memory, double sampleRate, const Facts& facts) {
  static std::mutex mutex;
  static auto& servers = *new std::vector<std::weak_ptr<Server>>(1);
  const std::lock_guard<std::mutex> lock(mutex);
  int32_t& number = *reinterpret_cast<int32_t*>(memory + facts.serverNumber);
  auto server = servers.at(number).lock();
  if (server) return server;
  number = servers.size();
  servers.push_back(server = std::make_shared<Server>(memory, sampleRate, facts));
  return server;
}

Link& linkOf(const Call& call) { return *static_cast<Link*>(call.data); }
Server& serverOf(const Call& call) { return *linkOf(call).server; }

// Plug-in code outside a unit. There is no synth to end, so an exception is only reported.
template <typename Work> void guarded(const char* name, Work work) {
  try {
    work();
  } catch (const Interrupted&) {
  } catch (...) {
    print("The plug-in command %s threw an exception\n", name);
  }
}

napi_value bytes(const Call& call, const void* data, size_t length) {
  napi_value made;
  Call::check(napi_create_buffer_copy(call.env, length, length ? data : "", nullptr, &made));
  return made;
}

napi_value list(const Call& call, std::initializer_list<napi_value> values) {
  napi_value made;
  Call::check(napi_create_array(call.env, &made));
  uint32_t index = 0;
  for (const napi_value value : values) Call::check(napi_set_element(call.env, made, index++, value));
  return made;
}

napi_value load(const Call& call) {
  const Caller caller(linkOf(call), false);
  return call.result(loadLibrary(call.text(0)));
}

napi_value find(const Call& call) {
  const int number = findDefinition(Kind(call.integer(0)), call.text(1).c_str());
  if (number >= 0) serverOf(call).open();
  return call.result(number);
}

napi_value describeUnit(const Call& call) {
  const Definition& it = definitionAt(call.integer(0));
  return list(call, {call.result(it.build == kSupernova), call.result(!(it.flags & kUnitDef_CantAliasInputsToOutputs)),
                     call.result(it.destroy != nullptr), call.result(it.commandNames)});
}

napi_value measureUnit(const Call& call) {
  const size_t size = unitBytes(definitionAt(call.integer(0)), call.integer(1), call.integer(2), call.integer(3));
  if (size > 1 << 30) throw std::length_error("it takes more than 1 GB");
  return call.result(size);
}

napi_value callUnit(const Call& call) {
  Server& server = serverOf(call);
  return call.result(serveUnit(linkOf(call), Request(call.integer(0)), *server.at<Hosted>(call.integer(1)),
                               call.integer(2), server.at<char>(call.integer(3)), call.integer(4)));
}

napi_value bufferChanged(const Call& call) {
  serverOf(call).bufferChanged(call.integer(0));
  return nullptr;
}

napi_value command(const Call& call) {
  const Caller caller(linkOf(call), true);
  Server& server = caller.server;
  sc_msg_iter arguments(call.integer(1), server.at<char>(call.integer(0)));
  const char* name = arguments.gets();
  const int number = name && server.isOpen() ? findDefinition(Kind::command, name) : -1;
  if (number < 0) return nullptr;
  const Definition& it = definitionAt(number);
  void* replyAddress = reinterpret_cast<void*>(intptr_t(call.integer(2)));
  guarded(name, [&] { it.command(&server.world(server.audioStation(), it.build), it.userData, &arguments, replyAddress); });
  return nullptr;
}

napi_value fill(const Call& call) {
  Caller caller(linkOf(call), false);
  Server& server = caller.server;
  const Definition& it = definitionAt(call.integer(0));
  World& world = server.world(server.backgroundStation(), it.build);
  const auto message = call.array<char>(2, napi_uint8_array, 1);
  WideBuffer buffer{};
  static_cast<SndBuf&>(buffer) = bufferAt(world.mSndBufs, it.build, call.integer(1));
  const float* old = buffer.data;
  sc_msg_iter arguments(message.length, message.data);
  caller.filled = &buffer;
  guarded(it.name.c_str(), [&] { it.fill(&world, &buffer, &arguments); });
  if (buffer.data == old || !buffer.data || server.holds(buffer.data)) return nullptr;
  const std::unique_ptr<float, void (*)(void*)> fresh(buffer.data, std::free);
  napi_value sampleRate;
  Call::check(napi_create_double(call.env, buffer.samplerate, &sampleRate));
  return list(call, {bytes(call, buffer.data, buffer.samples * sizeof(float)), call.result(buffer.channels), sampleRate});
}

napi_value post(const Call& call) {
  serverOf(call).mail.post(Mailbox::kNoTask, call.text(0).c_str());
  return nullptr;
}

napi_value takeMail(const Call& call) {
  int number;
  std::string text;
  if (!serverOf(call).mail.take(number, text)) return nullptr;
  if (number == Mailbox::kNoTask) return call.result(text);
  const Task& task = serverOf(call).tasks.all[number];
  return list(call, {call.result(number), call.result(task.name), call.result(task.client),
                     bytes(call, task.completion, task.completionBytes)});
}

napi_value placeOfStep(const Call& call) { return call.result(int(serverOf(call).tasks.all[call.integer(0)].place())); }

napi_value step(const Call& call) {
  Server& server = serverOf(call);
  Task& task = server.tasks.all[call.integer(0)];
  const bool plays = task.place() == Place::audio;
  const Caller caller(linkOf(call), plays);
  World& world = server.world(plays ? server.audioStation() : server.backgroundStation(), task.build);
  guarded(task.name, [&] { task.advance(&world); });
  return nullptr;
}

napi_value finishTask(const Call& call) {
  Tasks& tasks = serverOf(call).tasks;
  const int number = call.integer(0);
  const napi_value outcome = list(call, {call.result(tasks.all[number].completes), call.result(tasks.all[number].replies)});
  tasks.used[number].store(false, std::memory_order_release);
  return outcome;
}

void forget(napi_env env, void* data, void*) {
  const std::unique_ptr<Link> link(static_cast<Link*>(data));
  napi_delete_reference(env, link->kernels);
  for (const napi_ref service : link->services)
    if (service) napi_delete_reference(env, service);
}

napi_value attach(const Call& call) {
  const napi_env env = call.env;
  char* memory = call.array<char>(0, napi_uint8_array, 1).data;
  const auto words = call.array<int32_t>(2, napi_int32_array, 1);
  const Facts& facts = *reinterpret_cast<Facts*>(words.data);
  if (words.length * sizeof(int32_t) != sizeof(Facts) || facts.hostedBytes != sizeof(Hosted))
    throw std::invalid_argument("the addon is left over from another version");
  double sampleRate;
  Call::check(napi_get_value_double(env, call.arguments[1], &sampleRate));
  Link* link = new Link{env, serverAt(memory, sampleRate, facts), nullptr, {}};
  for (uint32_t i = 0; i < uint32_t(Service::count); i++) {
    napi_value value;
    char name[64];
    Call::check(napi_get_element(env, call.arguments[4], i, &value));
    Call::check(napi_get_value_string_utf8(env, value, name, sizeof name, nullptr));
    link->serviceNames.push_back(name);
  }
  Call::check(napi_create_reference(env, call.arguments[3], 0, &link->kernels));

  napi_value host;
  Call::check(napi_create_object(env, &host));
  Call::check(napi_wrap(env, host, link, forget, nullptr, nullptr));
#define OFFER(name) define<name>(env, host, #name, link)
  OFFER(load), OFFER(find), OFFER(describeUnit), OFFER(measureUnit), OFFER(callUnit), OFFER(bufferChanged);
  OFFER(command), OFFER(fill), OFFER(post), OFFER(takeMail), OFFER(placeOfStep), OFFER(step), OFFER(finishTask);
  return host;
}

}  // namespace

NAPI_MODULE_INIT() {
  define<attach>(env, exports, "attach");
  return exports;
}
