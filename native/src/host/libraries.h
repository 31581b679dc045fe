// The plug-ins that the process has loaded, and what they define. Nothing is ever unloaded.
#pragma once

#include <SC_InterfaceTable.h>

#include <string>
#include <vector>

static_assert(sc_api_version == 3, "the host is written for version 3 of the plug-in interface");

// The server that a library was built for, which decides the size of a SndBuf.
enum Build { kScsynth, kSupernova, kBuilds };

enum class Kind { unit, command, fill };

struct Definition {
  Kind kind;
  std::string name;
  Build build;
  size_t unitBytes = 0;
  uint32 flags = 0;
  UnitCtorFunc construct = nullptr;
  UnitDtorFunc destroy = nullptr;
  std::vector<std::string> commandNames{};
  std::vector<UnitCmdFunc> commands{};
  PlugInCmdFunc command = nullptr;
  void* userData = nullptr;
  BufGenFunc fill = nullptr;
};

// Returns why the library is refused, or "". It blocks, so no thread that plays may call it.
std::string loadLibrary(const std::string& path);

// A definition's number, or -1. Any thread: a library's definitions show all at once, and then never change.
int findDefinition(Kind kind, const char* name);
const Definition& definitionAt(int number);

// Each file fills in its own part of the table.
InterfaceTable* interfaceTable();
void offerServices(InterfaceTable& table);
void offerMemory(InterfaceTable& table);
void offerTasks(InterfaceTable& table);
