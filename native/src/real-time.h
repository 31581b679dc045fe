// Settings of the calling thread and of the process. Those that can fail return "" or the reason.
#pragma once

#include <time.h>

#include <string>

double secondsOn(clockid_t clock);
void flushToZero();
std::string setPriority(int priority);
// `index` counts the cores that the process may use, and wraps around.
std::string pinToCore(int index);
std::string lockMemory();
