// What a unit may ask of the server: done actions, replies, and other nodes.
#include <SC_Graph.h>

#include <algorithm>
#include <chrono>

#include "caller.h"

int32_t Caller::ask(Service service, std::initializer_list<uint32_t> arguments) const {
  const auto check = [](napi_status status) {
    if (status != napi_ok) throw Interrupted{};
  };
  const napi_env env = link.env;
  napi_ref& kept = link.services[int(service)];
  napi_value function, values[6], result;
  if (!kept) {
    check(napi_get_reference_value(env, link.kernels, &result));
    check(napi_get_named_property(env, result, link.serviceNames[int(service)].c_str(), &function));
    check(napi_create_reference(env, function, 0, &kept));
  }
  check(napi_get_reference_value(env, kept, &function));
  size_t count = 0;
  for (const uint32_t argument : arguments) check(napi_create_int32(env, argument, &values[count++]));
  check(napi_call_function(env, function, function, count, values, &result));
  // It stays 0 after a kernel without a result.
  int32_t answer = 0;
  napi_get_value_int32(env, result, &answer);
  return answer;
}

namespace {

enum OwnAction { kPauseSelf = 1, kFreeSelf = 2 };

// These requests go into the log of the job that runs the unit. From anywhere else they are ignored.
const Caller* inUnit() { return Caller::current && Caller::current->unit ? Caller::current : nullptr; }

void doneAction(int action, Unit*) {
  if (const Caller* caller = inUnit()) caller->ask(Service::doneAction, {caller->unit->frame, uint32_t(action)});
}

void reply(Node*, int id, const char* address, int count, const float* values) {
  const Caller* caller = inUnit();
  const Address text = caller && count >= 0 ? caller->server.intern(caller->unit->texts, address) : 0;
  if (!text) return;
  const Address room = caller->ask(Service::reply, {caller->unit->frame, uint32_t(id), text, uint32_t(count)});
  if (room) std::copy_n(values, count, caller->server.at<float>(room));
}

void move(Node* node, NodeMove how) {
  const Caller* caller = inUnit();
  if (!caller || !node) return;
  if (node->mID != caller->unit->nodeId)
    caller->ask(Service::moveNode, {caller->unit->frame, uint32_t(how), uint32_t(node->mID)});
  else if (how != NodeMove::resume) doneAction(how == NodeMove::free ? kFreeSelf : kPauseSelf, nullptr);
}

// A stand-in that holds only the ID, which is enough for NodeRun and NodeEnd.
Node* findNode(World* world, int id) {
  thread_local Node nodes[16];
  thread_local size_t next = 0;
  const Caller* caller = inUnit();
  if (!caller || !caller->ask(Service::findNode, {uint32_t(id)})) return nullptr;
  Node& node = nodes[next++ % std::size(nodes)];
  node.mID = id;
  node.mWorld = world;
  return &node;
}

void clearOutputs(Unit* unit, int count) {
  for (uint32 i = 0; i < unit->mNumOutputs; i++) std::fill_n(unit->mOutBuf[i], std::min(count, unit->mBufLength), 0.f);
}

int32 seed() {
  static std::atomic<uint32_t> count{0};
  return std::chrono::system_clock::now().time_since_epoch().count() ^ Hash(int32(count++));
}

void refuse(const char* function, std::atomic_flag& said) {
  if (!said.test_and_set()) print("A plug-in called %s, which this server does not offer\n", function);
}

#define REFUSING(name, result)                       \
  [](auto...) {                                      \
    static std::atomic_flag said = ATOMIC_FLAG_INIT; \
    refuse(name, said);                              \
    return result;                                   \
  }

}  // namespace

void offerServices(InterfaceTable& table) {
  table.fRanSeed = seed;
  table.fClearUnitOutputs = clearOutputs;
  table.fDoneAction = doneAction;
  table.fSendNodeReply = reply;
  table.fSendTrigger = [](Node* node, int id, float value) { reply(node, id, "/tr", 1, &value); };
  table.fNodeRun = [](Node* node, int run) { move(node, run ? NodeMove::resume : NodeMove::pause); };
  table.fNodeEnd = [](Node* node) { move(node, NodeMove::free); };
  table.fGetNode = findNode;

  table.fGetGraph = REFUSING("SC_GetGraph", static_cast<Graph*>(nullptr));
  table.fGroup_DeleteAll = REFUSING("GroupDeleteAll", void());
  table.fSndFileFormatInfoFromStrings = REFUSING("SndFileFormatInfoFromStrings", 1);
  table.fGetScopeBuffer = [](World*, int, int, int, ScopeBufferHnd& handle) {
    handle = {};
    return REFUSING("fGetScopeBuffer", false)();
  };
  table.fPushScopeBuffer = [](World*, ScopeBufferHnd&, int) {};
  table.fReleaseScopeBuffer = [](World*, ScopeBufferHnd&) {};
}
