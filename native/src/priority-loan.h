// V8, Node and malloc take mutexes that pass on no priority. On a busy machine, an ordinary thread can lose its
// core while it holds one that the audio thread needs, for many periods. There is no telling which thread that is.
#pragma once

#include <sys/types.h>

#include <cstddef>

// While it lives, the ordinary threads of this process have the lowest real-time priority. It does not allocate.
class PriorityLoan {
 public:
  PriorityLoan();
  ~PriorityLoan();

 private:
  void lendTo(pid_t thread);

  static constexpr size_t kMostThreads = 256;
  pid_t borrowers[kMostThreads];
  size_t count = 0;
};
