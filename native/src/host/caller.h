// The call from the server that a plug-in is serving on this thread, and the way back into generated code.
#pragma once

#include <node_api.h>

#include <initializer_list>

#include "server.h"

// Thrown through the plug-in, of which few check what RTAlloc returns.
struct PoolExhausted {
  size_t bytes;
};

// A kernel has trapped, or the thread is being stopped.
struct Interrupted {};

// One thread's link to one server.
struct Link {
  napi_env env;
  std::shared_ptr<Server> server;
  // The thread's kernels by name, the names of the services, and those that have been looked up. All are weak.
  napi_ref kernels;
  std::vector<std::string> serviceNames;
  napi_ref services[int(Service::count)] = {};
};

// Callers nest when one unit pulls another.
class Caller {
 public:
  Caller(Link& link, bool plays, Hosted* unit = nullptr)
      : server(*link.server), plays(plays), unit(unit), link(link), outer(current) {
    current = this;
  }
  ~Caller() { current = outer; }

  // Calls a kernel. Small integers pass without allocating.
  int32_t ask(Service service, std::initializer_list<uint32_t> arguments) const;

  static inline thread_local Caller* current = nullptr;
  Server& server;
  // Whether the thread runs generated code, and so has the pool.
  const bool plays;
  Hosted* const unit;
  // While a constructor runs, what it has taken from the pool.
  struct Allocation* constructed = nullptr;
  bool constructing = false;
  // While a /b_gen runs, the one buffer that BufAlloc may change.
  SndBuf* filled = nullptr;

 private:
  Link& link;
  Caller* const outer;
};

inline Server& serverOf(World* world) { return *reinterpret_cast<Server*>(world->hw); }

int print(const char* format, ...) __attribute__((format(printf, 1, 2)));

// Ends a constructor's record of allocations, and gives them back if it has failed.
void settleAllocations(Caller& caller, bool failed);

// Returns 0, the kilobytes that the pool lacked, or -1 if the plug-in threw. `argument` depends on the request.
int serveUnit(Link& link, Request request, Hosted& hosted, int argument, const char* message, int messageBytes);
size_t unitBytes(const Definition& definition, int inputs, int outputs, int localBuffers);
