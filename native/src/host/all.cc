// The host's files as one unit of translation, so that the headers are read once.
#include "addon.cc"
#include "libraries.cc"
#include "memory.cc"
#include "server.cc"
#include "services.cc"
#include "tasks.cc"
#include "units.cc"
