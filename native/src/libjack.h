// The part of JACK's C interface that we use. It is loaded at run time, so building needs no JACK.
#pragma once

#include <cstdint>

struct LibJack {
  struct Client;
  struct Port;

  enum Option { kNoStartServer = 1, kServerName = 4 };
  enum Status { kServerFailed = 0x10 };
  enum PortFlag { kIsInput = 1, kIsOutput = 2 };
  static constexpr const char* kAudioType = "32 bit float mono audio";

  // Throws if the library is not installed.
  static const LibJack& get();

  Client* (*client_open)(const char* name, int options, int* status, ...);
  int (*client_close)(Client*);
  int (*activate)(Client*);
  char* (*get_client_name)(Client*);
  uint32_t (*get_sample_rate)(Client*);
  uint32_t (*get_buffer_size)(Client*);
  uint32_t (*frames_since_cycle_start)(const Client*);
  int (*client_real_time_priority)(Client*);
  int (*set_process_callback)(Client*, int (*)(uint32_t frames, void*), void*);
  int (*set_xrun_callback)(Client*, int (*)(void*), void*);
  void (*on_shutdown)(Client*, void (*)(void*), void*);
  Port* (*port_register)(Client*, const char* name, const char* type, unsigned long flags, unsigned long bytes);
  void* (*port_get_buffer)(Port*, uint32_t frames);
  const char** (*get_ports)(Client*, const char* namePattern, const char* typePattern, unsigned long flags);
  int (*connect)(Client*, const char* source, const char* destination);
  void (*free)(void*);
  void (*set_error_function)(void (*)(const char*));
  void (*set_info_function)(void (*)(const char*));
};
