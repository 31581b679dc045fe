// Settings of the calling thread and of the process. Those that can fail return "" or the reason.
#pragma once

#include <sys/types.h>
#include <time.h>

#include <string>

double secondsOn(clockid_t clock);
void flushToZero();
std::string setPriority(int priority);
// glibc remembers a thread's priority, and libjack's threads start with that, even if chrt has since taken it away.
void forgetLostPriority();
void preferHugePages(void* start, size_t bytes);
// 0 stands for the calling thread.
bool isRealTime(pid_t thread);
// Locks this memory, and the code of the program and its libraries.
std::string lockMemory(const void* start, size_t bytes);
