#include "libjack.h"

#include <dlfcn.h>

#include <stdexcept>
#include <string>

template <typename Function> static void find(void* library, const char* name, Function& function) {
  function = reinterpret_cast<Function>(dlsym(library, name));
  if (!function) throw std::runtime_error(std::string("libjack has no ") + name);
}

static LibJack load() {
  void* library = dlopen("libjack.so.0", RTLD_NOW);
  if (!library) throw std::runtime_error("JACK is not installed (libjack.so.0)");
  LibJack jack;
#define FIND(name) find(library, "jack_" #name, jack.name)
  FIND(client_open);
  FIND(client_close);
  FIND(activate);
  FIND(get_client_name);
  FIND(get_sample_rate);
  FIND(get_buffer_size);
  FIND(frames_since_cycle_start);
  FIND(client_real_time_priority);
  FIND(set_process_callback);
  FIND(set_xrun_callback);
  FIND(on_shutdown);
  FIND(port_register);
  FIND(port_get_buffer);
  FIND(get_ports);
  FIND(connect);
  FIND(free);
  FIND(set_error_function);
  FIND(set_info_function);
#undef FIND
  // Some clients take anything on standard error for a failed boot.
  jack.set_error_function([](const char*) {});
  jack.set_info_function([](const char*) {});
  return jack;
}

const LibJack& LibJack::get() {
  static const LibJack jack = load();
  return jack;
}
