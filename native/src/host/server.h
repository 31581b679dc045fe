// One server as plug-ins see it: mirrors of its state in scsynth's structures.
#pragma once

#include <SC_World.h>

#include <atomic>
#include <cstdlib>
#include <memory>
#include <mutex>

#include "libraries.h"
#include "records.h"
#include "tasks.h"

// For a few instructions' worth of work on threads that play.
class SpinLock {
 public:
  void lock() {
    while (taken.test_and_set(std::memory_order_acquire));
  }
  void unlock() { taken.clear(std::memory_order_release); }

 private:
  std::atomic_flag taken = ATOMIC_FLAG_INIT;
};

// What a supernova build expects after the fields that both builds know.
struct WideBuffer : SndBuf {
  bool isLocal;
  uint32_t lock;
};

struct WideWorld : World {
  void* audioBusLocks;
  void* controlBusLock;
};

inline SndBuf& bufferAt(SndBuf* first, Build build, size_t index) {
  return build == kSupernova ? static_cast<WideBuffer*>(first)[index] : first[index];
}

class Server {
 public:
  Server(char* memory, double sampleRate, const Facts& facts);

  template <typename T> T* at(Address address) const { return reinterpret_cast<T*>(memory + address); }
  Address addressOf(const void* pointer) const { return static_cast<const char*>(pointer) - memory; }
  bool holds(const void* pointer) const {
    return reinterpret_cast<uintptr_t>(pointer) - reinterpret_cast<uintptr_t>(memory) <= UINT32_MAX;
  }

  // Makes the worlds. It precedes any use of a definition, on a thread that may block.
  void open();
  bool isOpen() const { return opened.load(std::memory_order_acquire); }

  // A station has buses of its own, and one thread at a time. The last two serve commands.
  World& world(int station, Build build);
  Build buildOf(const World& world) const { return world.mSndBufs == buffers[kScsynth] ? kScsynth : kSupernova; }
  int audioStation() const { return facts.stations; }
  int backgroundStation() const { return facts.stations + 1; }

  // Describes the `Buffer` record at an address.
  void describe(SndBuf& mirror, Address record) const;
  int32_t& coordinatesOf(Address record) const { return *at<int32_t>(record + facts.coordinates); }
  // Audio thread, between blocks.
  void bufferChanged(int index);
  // Hands a change of a global buffer's coordinates to the side that has not seen it.
  void reconcile(int index, Build build);

  // The address of a text in the area at `texts`, as `readText` wants it; or 0 if that is full.
  Address intern(Address texts, const char* text);

  const double sampleRate;
  const Facts facts;
  Mailbox mail;
  Tasks tasks;
  std::mutex slowLock;

 private:
  // Pages that are not touched cost nothing.
  template <typename T> T* zeroed(size_t count) {
    blocks.emplace_back(std::calloc(count + 1, sizeof(T)), std::free);
    if (!blocks.back()) throw std::bad_alloc();
    return static_cast<T*>(blocks.back().get());
  }

  char* const memory;
  std::vector<std::unique_ptr<void, void (*)(void*)>> blocks;
  std::mutex opening;
  std::atomic<bool> opened{false};
  WideWorld* worlds = nullptr;
  SndBuf* buffers[kBuilds];
  // The coordinates that a buffer's record and its mirror last agreed on.
  int32_t* agreed[kBuilds];
  SpinLock agreeing, interning;
  Address textBytesUsed = 0;
};

// Fills in the shape of a buffer, and what follows from it.
void shapeBuffer(SndBuf& buffer, float* data, int channels, int frames, double sampleRate);
