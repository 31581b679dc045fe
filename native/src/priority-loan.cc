#include "priority-loan.h"

#include <dirent.h>
#include <fcntl.h>
#include <sched.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdlib>

// Threads that a borrower starts must not keep the priority. Only a privileged process could clear that flag again.
static bool setPolicy(pid_t thread, int policy, int priority) {
  sched_param parameters{};
  parameters.sched_priority = priority;
  return sched_setscheduler(thread, policy | SCHED_RESET_ON_FORK, &parameters) == 0;
}

PriorityLoan::PriorityLoan() {
  const int folder = open("/proc/self/task", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder < 0) return;
  alignas(dirent64) char entries[4096];
  for (long bytes; (bytes = syscall(SYS_getdents64, folder, entries, sizeof entries)) > 0;) {
    for (long at = 0; at < bytes;) {
      const auto* entry = reinterpret_cast<const dirent64*>(entries + at);
      lendTo(std::atoi(entry->d_name));
      at += entry->d_reclen;
    }
  }
  close(folder);
}

PriorityLoan::~PriorityLoan() {
  for (size_t i = 0; i < count; i++) {
    // A helper that was starting may have taken its own priority meanwhile.
    sched_param now;
    if (sched_getparam(borrowers[i], &now) == 0 && now.sched_priority == 1) setPolicy(borrowers[i], SCHED_OTHER, 0);
  }
}

void PriorityLoan::lendTo(pid_t thread) {
  if (thread == 0 || count == kMostThreads) return;
  if ((sched_getscheduler(thread) & ~SCHED_RESET_ON_FORK) != SCHED_OTHER) return;
  if (setPolicy(thread, SCHED_RR, 1)) borrowers[count++] = thread;
}
