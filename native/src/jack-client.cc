#include "jack-client.h"

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cstring>
#include <future>
#include <stdexcept>
#include <thread>

#include "real-time.h"

constexpr std::chrono::seconds kLongestClose{3};

JackClient::JackClient(const std::string& server, const std::string& name) {
  forgetLostPriority();
  int status = 0;
  const int options = LibJack::kNoStartServer | (server.empty() ? 0 : LibJack::kServerName);
  client = jack.client_open(name.c_str(), options, &status, server.c_str());
  if (!client) {
    if (!(status & LibJack::kServerFailed)) throw std::runtime_error("JACK refused the client '" + name + "'");
    throw std::runtime_error("no JACK server " + (server.empty() ? "" : "named '" + server + "' ") + "is running");
  }
  secondsPerFrame = 1.0 / sampleRate();
  jack.on_shutdown(client, [](void* self) { static_cast<JackClient*>(self)->shutDown = true; }, this);
  const auto countXrun = [](void* self) {
    static_cast<JackClient*>(self)->xruns++;
    return 0;
  };
  jack.set_xrun_callback(client, countXrun, this);
}

JackClient::~JackClient() { jack.client_close(client); }

void JackClient::close(std::unique_ptr<JackClient> client) {
  client->shutDown = true;
  std::packaged_task<void()> task([closing = std::move(client)]() mutable { closing.reset(); });
  const std::future<void> closed = task.get_future();
  std::thread(std::move(task)).detach();
  closed.wait_for(kLongestClose);
}

void JackClient::addPorts(int inputCount, int outputCount) {
  for (int i = 1; i <= inputCount; i++) inputs.push_back(addPort("in_" + std::to_string(i), LibJack::kIsInput));
  for (int i = 1; i <= outputCount; i++) outputs.push_back(addPort("out_" + std::to_string(i), LibJack::kIsOutput));
}

LibJack::Port* JackClient::addPort(const std::string& name, int flags) {
  LibJack::Port* port = jack.port_register(client, name.c_str(), LibJack::kAudioType, flags, 0);
  if (!port) throw std::runtime_error("JACK has no room for the port " + name);
  return port;
}

void JackClient::activate(const Exchange& shared) {
  exchange = shared;
  const auto callback = [](uint32_t frames, void* self) {
    static_cast<JackClient*>(self)->process(frames);
    return 0;
  };
  if (jack.set_process_callback(client, callback, this) != 0 || jack.activate(client) != 0) {
    throw std::runtime_error("JACK would not start the client");
  }
}

std::vector<std::string> JackClient::findPorts(const std::string& pattern, int flags) const {
  std::vector<std::string> names;
  const char** found = jack.get_ports(client, pattern.c_str(), LibJack::kAudioType, flags);
  if (!found) return names;
  for (const char** name = found; *name; name++) names.push_back(*name);
  jack.free(found);
  return names;
}

bool JackClient::connect(const std::string& source, const std::string& destination) {
  const int result = jack.connect(client, source.c_str(), destination.c_str());
  return result == 0 || result == EEXIST;
}

// JACK's thread.
void JackClient::process(uint32_t frames) {
  const bool computed = compute(frames);
  for (size_t i = 0; i < outputs.size(); i++) {
    void* buffer = jack.port_get_buffer(outputs[i], frames);
    if (computed) {
      std::memcpy(buffer, channel(inputs.size() + i), frames * sizeof(float));
    } else {
      std::memset(buffer, 0, frames * sizeof(float));
    }
  }
}

bool JackClient::compute(uint32_t frames) {
  if (shutDown || frames == 0 || frames > exchange.mostFrames || !exchange.handoff->isIdle()) return false;
  exchange.handoff->ringAlarm();
  // The cycle's start is steadier than the moment at which our turn comes.
  const uint32_t elapsed = std::min(jack.frames_since_cycle_start(client), frames);
  *exchange.time = secondsOn(CLOCK_REALTIME) - elapsed * secondsPerFrame;
  for (size_t i = 0; i < inputs.size(); i++) {
    std::memcpy(channel(i), jack.port_get_buffer(inputs[i], frames), frames * sizeof(float));
  }
  core.enter(exchange.handoff->audioThread(), elapsed > frames / 8);
  const long quarterPeriod = frames * secondsPerFrame * 0.25e9;
  const bool computed = exchange.handoff->compute(frames, core.isShared() ? quarterPeriod : 0);
  core.leave();
  return computed;
}
