// What plug-ins send to the control thread: lines to print, and work that alternates between threads.
#pragma once

#include <SC_InterfaceTable.h>

#include <atomic>
#include <string>

#include "libraries.h"

// A bounded queue. Any thread posts without waiting; the control thread takes.
class Mailbox {
 public:
  static constexpr int kNoTask = -1;
  static constexpr size_t kTextBytes = 1016;

  // The audio thread looks at the flag after each block, and tells the control thread.
  explicit Mailbox(int32_t* flag) : flag(flag) {}
  bool post(int task, const char* text);
  bool take(int& task, std::string& text);

 private:
  static constexpr uint32_t kSlots = 512;
  struct Slot {
    // Twice the number of rounds that it has been through, plus 1 while it is full.
    std::atomic<uint32_t> turn{0};
    int task;
    char text[kTextBytes];
  };
  int32_t* const flag;
  std::atomic<uint64_t> posted{0};
  uint64_t taken = 0;
  Slot slots[kSlots];
};

enum class Place { nowhere, background, audio };

// An asynchronous command, or a FifoMsg. One thread has it at a time, as the control thread directs.
struct Task {
  enum Step { stage2, stage3, stage4, cleanup, perform, release, finished };

  Place place() const;
  void advance(World* world);

  Step step;
  Build build;
  AsyncStageFn stages[cleanup];
  AsyncFreeFn free;
  void* data;
  int client;
  char name[256];
  const char* completion;
  int completionBytes;
  bool completes, replies;
  FifoMsg message;
  bool toAudio;
};

struct Tasks {
  static constexpr int kMost = 256;
  Task all[kMost];
  std::atomic<bool> used[kMost] = {};
};
