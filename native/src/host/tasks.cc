#include <cstdarg>
#include <cstdio>

#include "caller.h"

bool Mailbox::post(int task, const char* text) {
  uint64_t place = posted.load();
  for (;;) {
    Slot& slot = slots[place % kSlots];
    const uint32_t empty = 2 * (place / kSlots);
    if (slot.turn.load(std::memory_order_acquire) != empty) {
      const uint64_t latest = posted.load();
      if (latest == place) return false;
      place = latest;
    } else if (posted.compare_exchange_strong(place, place + 1)) {
      slot.task = task;
      std::snprintf(slot.text, sizeof slot.text, "%s", text);
      slot.turn.store(empty + 1, std::memory_order_release);
      __atomic_store_n(flag, 1, __ATOMIC_SEQ_CST);
      return true;
    }
  }
}

bool Mailbox::take(int& task, std::string& text) {
  Slot& slot = slots[taken % kSlots];
  const uint32_t full = 2 * (taken / kSlots) + 1;
  if (slot.turn.load(std::memory_order_acquire) != full) return false;
  task = slot.task;
  text = slot.text;
  slot.turn.store(full + 1, std::memory_order_release);
  taken++;
  return true;
}

Place Task::place() const {
  if (step == finished) return Place::nowhere;
  const bool audio = step == stage3 || step == cleanup || step == (toAudio ? perform : release);
  return audio ? Place::audio : Place::background;
}

void Task::advance(World* world) {
  const Step now = step;
  // Where it goes on if the plug-in throws.
  step = now < cleanup ? cleanup : now == perform ? release : finished;
  if (now == perform) message.Perform();
  else if (now == release) message.Free();
  else if (now == cleanup) {
    if (free) free(world, data);
  } else if (!stages[now] || stages[now](world, data)) {
    step = Step(now + 1);
    completes |= now == stage3;
    replies = now == stage4 && name[0];
  }
}

namespace {

bool begin(World* world, Task& task) {
  Server& server = serverOf(world);
  task.build = server.buildOf(*world);
  for (int i = 0; i < Tasks::kMost; i++) {
    if (server.tasks.used[i].exchange(true, std::memory_order_acquire)) continue;
    server.tasks.all[i] = task;
    if (server.mail.post(i, "")) return true;
    server.tasks.used[i].store(false, std::memory_order_release);
    break;
  }
  return false;
}

template <bool toAudio> bool send(World* world, FifoMsg& message) {
  Task task{};
  task.step = Task::perform;
  task.message = message;
  task.toAudio = toAudio;
  return begin(world, task);
}

int beginCommand(World* world, void* replyAddress, const char* name, void* data, AsyncStageFn second,
                 AsyncStageFn third, AsyncStageFn fourth, AsyncFreeFn free, int completionBytes, void* completion) {
  Task task{};
  task.step = Task::stage2;
  task.stages[Task::stage2] = second;
  task.stages[Task::stage3] = third;
  task.stages[Task::stage4] = fourth;
  task.free = free;
  task.data = data;
  task.client = reinterpret_cast<intptr_t>(replyAddress);
  std::snprintf(task.name, sizeof task.name, "%s", name ? name : "");
  task.completion = static_cast<const char*>(completion);
  task.completionBytes = completion && completionBytes > 0 ? completionBytes : 0;
  if (begin(world, task)) return 0;
  print("%s was dropped: %d commands of plug-ins are under way already\n", task.name, Tasks::kMost);
  if (free) free(world, data);
  return 1;
}

}  // namespace

int print(const char* format, ...) {
  char text[Mailbox::kTextBytes];
  va_list values;
  va_start(values, format);
  const int length = std::vsnprintf(text, sizeof text, format, values);
  va_end(values);
  // A thread of the plug-in's own belongs to no server, and may block.
  if (Caller::current) Caller::current->server.mail.post(Mailbox::kNoTask, text);
  else std::fputs(text, stdout);
  return length;
}

void offerTasks(InterfaceTable& table) {
  table.fPrint = print;
  table.fSendMsgFromRT = send<false>;
  table.fSendMsgToRT = send<true>;
  table.fDoAsynchronousCommand = beginCommand;
  table.fNRTLock = [](World* world) { serverOf(world).slowLock.lock(); };
  table.fNRTUnlock = [](World* world) { serverOf(world).slowLock.unlock(); };
}
