// A JACK client that measures another from outside, and so treats every server alike. It listens to the port
// named by its argument, so JACK runs it just after that port's client; it then notes how much of the cycle has
// gone. Until its input ends, it prints ten lines a second: JACK's load, the xruns so far, and those times in frames.
#include <poll.h>

#include <atomic>
#include <cstdint>
#include <cstdio>

struct Client;
extern "C" {
Client* jack_client_open(const char* name, int options, int* status, ...);
int jack_client_close(Client*);
int jack_activate(Client*);
int jack_set_process_callback(Client*, int (*)(uint32_t, void*), void*);
int jack_set_xrun_callback(Client*, int (*)(void*), void*);
void* jack_port_register(Client*, const char* name, const char* type, unsigned long flags, unsigned long bytes);
int jack_connect(Client*, const char* source, const char* destination);
uint32_t jack_frames_since_cycle_start(const Client*);
uint32_t jack_last_frame_time(const Client*);
float jack_cpu_load(Client*);
}

constexpr int kNoStartServer = 1, kIsInput = 1;
constexpr uint32_t kRoom = 1 << 16;

static Client* client;
static uint32_t times[kRoom];
static std::atomic<uint32_t> written, xruns;

static int process(uint32_t frames, void*) {
  static uint32_t expected = jack_last_frame_time(client);
  const uint32_t cycle = jack_last_frame_time(client);
  // A server that overruns ends its work in a later cycle than the one that began it.
  times[written % kRoom] = jack_frames_since_cycle_start(client) + (int32_t(cycle - expected) > 0 ? cycle - expected : 0);
  expected = cycle + frames;
  written++;
  return 0;
}

int main(int count, char** arguments) {
  client = jack_client_open("probe", kNoStartServer, nullptr);
  if (!client) return 1;
  jack_set_xrun_callback(client, [](void*) { return xruns++, 0; }, nullptr);
  // With no port to follow it stays out of the cycle, and adds nothing to the load.
  const bool follows = count > 1;
  if (follows) jack_set_process_callback(client, process, nullptr);
  if (follows) jack_port_register(client, "in", "32 bit float mono audio", kIsInput, 0);
  if (jack_activate(client) != 0 || (follows && jack_connect(client, arguments[1], "probe:in") != 0)) return 1;

  pollfd input{0, POLLIN, 0};
  for (uint32_t read = written; poll(&input, 1, 100) == 0; std::fflush(stdout)) {
    std::printf("%f %u", jack_cpu_load(client), xruns.load());
    while (read != written) std::printf(" %u", times[read++ % kRoom]);
    std::putchar('\n');
  }
  return jack_client_close(client);
}
