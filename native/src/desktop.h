// The pointer and the keys under X11. libX11 is loaded at run time, so building needs no X.
#pragma once

#include <cstdint>

// As in src/memory/desktop.ts.
struct Desktop {
  float x, y;
  int32_t button;
  char keys[32];
};

enum class DesktopStatus { kConnecting, kFollowing, kNoLibrary, kNoDisplay, kLost };

// Copies the latest reading. The first call starts a thread that polls $DISPLAY, so no call waits for X.
DesktopStatus readDesktop(Desktop& into);
