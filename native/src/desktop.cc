#include "desktop.h"

#include <dlfcn.h>
#include <unistd.h>

#include <mutex>
#include <thread>

namespace {

constexpr int kPollMicroseconds = 10000;
constexpr unsigned kButton1Mask = 1 << 8;

struct Display;
using Window = unsigned long;

struct LibX11 {
  Display* (*OpenDisplay)(const char*);
  Window (*DefaultRootWindow)(Display*);
  int (*GetGeometry)(Display*, Window, Window* root, int* x, int* y, unsigned* width, unsigned* height,
                     unsigned* border, unsigned* depth);
  int (*QueryPointer)(Display*, Window, Window* root, Window* child, int* rootX, int* rootY, int* x, int* y,
                      unsigned* mask);
  int (*QueryKeymap)(Display*, char* keys);
  void* (*SetErrorHandler)(int (*)(Display*, void*));
  void* (*SetIOErrorHandler)(int (*)(Display*));

  bool load() {
    void* library = dlopen("libX11.so.6", RTLD_NOW);
#define FIND(name) (name = reinterpret_cast<decltype(name)>(dlsym(library, "X" #name)))
    return library && FIND(OpenDisplay) && FIND(DefaultRootWindow) && FIND(GetGeometry) && FIND(QueryPointer) &&
           FIND(QueryKeymap) && FIND(SetErrorHandler) && FIND(SetIOErrorHandler);
#undef FIND
  }
};

// The polling thread is the only writer.
std::mutex mutex;
Desktop latest;
DesktopStatus status = DesktopStatus::kConnecting;

void publish(DesktopStatus newStatus, const Desktop& desktop = {}) {
  const std::lock_guard lock(mutex);
  status = newStatus;
  latest = desktop;
}

// Xlib ends the process if this returns. The pointer stays where it was, and nothing stays pressed.
int onConnectionLost(Display*) {
  publish(DesktopStatus::kLost, {latest.x, latest.y, 0, {}});
  for (;;) pause();
}

void follow() {
  LibX11 x11;
  if (!x11.load()) return publish(DesktopStatus::kNoLibrary);
  x11.SetErrorHandler([](Display*, void*) { return 0; });
  x11.SetIOErrorHandler(onConnectionLost);
  Display* display = x11.OpenDisplay(nullptr);
  if (!display) return publish(DesktopStatus::kNoDisplay);
  const Window screen = x11.DefaultRootWindow(display);
  for (;; usleep(kPollMicroseconds)) {
    Window root, child;
    int x = 0, y = 0, ignored;
    unsigned width = 1, height = 1, mask = 0, unused;
    // The screen may be resized at any time.
    x11.GetGeometry(display, screen, &root, &ignored, &ignored, &width, &height, &unused, &unused);
    x11.QueryPointer(display, screen, &root, &child, &x, &y, &ignored, &ignored, &mask);
    Desktop desktop{float(x) / width, 1 - float(y) / height, (mask & kButton1Mask) != 0, {}};
    x11.QueryKeymap(display, desktop.keys);
    publish(DesktopStatus::kFollowing, desktop);
  }
}

}  // namespace

DesktopStatus readDesktop(Desktop& into) {
  static std::once_flag started;
  std::call_once(started, [] { std::thread(follow).detach(); });
  const std::lock_guard lock(mutex);
  into = latest;
  return status;
}
