// Settings of the calling thread and of the process. Those that can fail return "" or the reason.
#pragma once

#include <sched.h>
#include <time.h>

#include <string>

double secondsOn(clockid_t clock);
void flushToZero();
std::string setPriority(int priority);
// `index` counts the cores that the process may use, and wraps around.
std::string pinToCore(int index);
std::string lockMemory();

// While it lives, the calling thread stays on its present core, and `partner` runs only there. Two threads that
// take turns then pass that core between them; left alone, Linux would wake an idle core for each turn.
class SharedCore {
 public:
  explicit SharedCore(pid_t partner);
  ~SharedCore();

 private:
  cpu_set_t allowed;
  bool pinned = false;
};
