// A JACK client whose process callback has the audio thread compute each period, within that period.
#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <vector>

#include "handoff.h"
#include "libjack.h"
#include "shared-core.h"

// Views of the memory that is shared with the audio thread. It must last until the client is closed.
struct Exchange {
  Handoff* handoff;
  double* time;
  // The inputs, then the outputs, `stride` floats apart.
  float* samples;
  size_t stride;
  uint32_t mostFrames;
};

// Control thread, apart from `process`. Failures throw.
class JackClient {
 public:
  // An empty `server` means the default one. No server is ever started.
  JackClient(const std::string& server, const std::string& name);
  ~JackClient();
  // Closing waits for the server's answer. If none comes soon, this returns and the client lingers, silent.
  static void close(std::unique_ptr<JackClient> client);

  std::string name() const { return jack.get_client_name(client); }
  int sampleRate() const { return jack.get_sample_rate(client); }
  int period() const { return jack.get_buffer_size(client); }
  // Negative if the server does not run in real time.
  int priority() const { return jack.client_real_time_priority(client); }
  int xrunCount() const { return xruns; }
  bool isShutDown() const { return shutDown; }
  size_t channelCount() const { return inputs.size() + outputs.size(); }

  void addPorts(int inputCount, int outputCount);
  void activate(const Exchange& shared);
  std::vector<std::string> findPorts(const std::string& pattern, int flags) const;
  bool connect(const std::string& source, const std::string& destination);

 private:
  LibJack::Port* addPort(const std::string& name, int flags);
  void process(uint32_t frames);
  bool compute(uint32_t frames);
  float* channel(size_t index) const { return exchange.samples + index * exchange.stride; }

  const LibJack& jack = LibJack::get();
  LibJack::Client* client;
  std::vector<LibJack::Port*> inputs, outputs;
  Exchange exchange{};
  SharedCore core;
  double secondsPerFrame;
  std::atomic<bool> shutDown{false};
  std::atomic<int> xruns{0};
};
