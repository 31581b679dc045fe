#include "libraries.h"

#include <SC_Constants.h>
#include <dlfcn.h>

#include <atomic>
#include <cmath>
#include <cstdlib>
#include <map>
#include <mutex>

namespace {

constexpr int kMostDefinitions = 16384;
Definition* definitions[kMostDefinitions];
// Stored with release once a library has loaded, so that readers need no lock.
std::atomic<int> published{0};

// Guards all of the following.
std::mutex loading;
int defined = 0;
Build buildBeingLoaded;
std::map<std::string, std::string> outcomes;

int search(Kind kind, const char* name, int from, int to) {
  for (int i = from; i < to; i++)
    if (definitions[i]->kind == kind && definitions[i]->name == name) return i;
  return -1;
}

// As in scsynth, the first to take a name keeps it.
template <typename Fill> bool define(Kind kind, const char* name, Fill fill) {
  if (defined == kMostDefinitions || search(kind, name, 0, defined) >= 0) return false;
  fill(*(definitions[defined++] = new Definition{kind, name, buildBeingLoaded}));
  return true;
}

void offerDefinitions(InterfaceTable& table) {
  table.fDefineUnit = [](const char* name, size_t bytes, UnitCtorFunc construct, UnitDtorFunc destroy, uint32 flags) {
    return define(Kind::unit, name, [&](Definition& it) {
      it.unitBytes = bytes;
      it.construct = construct;
      it.destroy = destroy;
      it.flags = flags;
    });
  };
  table.fDefineUnitCmd = [](const char* unit, const char* name, UnitCmdFunc command) {
    const int number = search(Kind::unit, unit, published, defined);
    if (number < 0) return false;
    definitions[number]->commandNames.push_back(name);
    definitions[number]->commands.push_back(command);
    return true;
  };
  table.fDefinePlugInCmd = [](const char* name, PlugInCmdFunc command, void* userData) {
    return define(Kind::command, name, [&](Definition& it) {
      it.command = command;
      it.userData = userData;
    });
  };
  table.fDefineBufGen = [](const char* name, BufGenFunc fill) {
    return define(Kind::fill, name, [&](Definition& it) { it.fill = fill; });
  };
}

void offerWaves(InterfaceTable& table) {
  constexpr int kSize = 8192;
  // Around the cosecant's poles, so many points are marked as unusable.
  constexpr int kPoleWidth = 8;
  static float sine[kSize + 1], cosecant[kSize + 1], wavetable[2 * kSize];
  for (int i = 0; i <= kSize; i++) {
    sine[i] = std::sin(i * twopi / kSize);
    const int fromPole = std::abs((i + kSize / 4) % (kSize / 2) - kSize / 4);
    cosecant[i] = fromPole <= kPoleWidth ? kBadValue : 1. / sine[i];
  }
  for (int i = 0; i < kSize; i++) {
    const float here = sine[i], next = sine[(i + 1) % kSize];
    wavetable[2 * i] = 2 * here - next;
    wavetable[2 * i + 1] = next - here;
  }
  table.mSineSize = kSize;
  table.mSine = sine;
  table.mCosecant = cosecant;
  table.mSineWavetable = wavetable;
}

template <typename Function> Function* symbol(void* library, const char* name) {
  return reinterpret_cast<Function*>(dlsym(library, name));
}

std::string open(const std::string& path) {
  void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (!library) {
    const std::string reason = dlerror();
    return reason.rfind(path + ": ", 0) == 0 ? reason.substr(path.size() + 2) : reason;
  }
  const auto version = symbol<int()>(library, "api_version");
  const auto server = symbol<int()>(library, "server_type");
  const auto load = symbol<void(InterfaceTable*)>(library, "load");
  if (!version || !load) return "it is not a SuperCollider plug-in";
  if (version() != sc_api_version) {
    return "it is built for version " + std::to_string(version()) + " of the plug-in API, and this server has version " +
           std::to_string(sc_api_version);
  }
  // Faust's plug-ins tell only by their files' names.
  const bool isSupernova = server ? server() == sc_server_supernova : path.find("_supernova.so") != path.npos;
  buildBeingLoaded = isSupernova ? kSupernova : kScsynth;
  try {
    load(interfaceTable());
  } catch (...) {
    while (defined > published) delete definitions[--defined];
    return "it threw an exception while loading";
  }
  // Registered after the library's static objects, so it runs before they are destroyed.
  if (const auto unload = symbol<void()>(library, "unload")) std::atexit(unload);
  published.store(defined, std::memory_order_release);
  return "";
}

}  // namespace

InterfaceTable* interfaceTable() {
  static InterfaceTable table = [] {
    InterfaceTable made{};
    for (const auto offer : {offerDefinitions, offerWaves, offerServices, offerMemory, offerTasks}) offer(made);
    return made;
  }();
  return &table;
}

std::string loadLibrary(const std::string& path) {
  const std::lock_guard<std::mutex> lock(loading);
  const auto [outcome, isNew] = outcomes.try_emplace(path);
  if (isNew) outcome->second = open(path);
  return outcome->second;
}

int findDefinition(Kind kind, const char* name) {
  return search(kind, name, 0, published.load(std::memory_order_acquire));
}

const Definition& definitionAt(int number) { return *definitions[number]; }
