/* The functions of FMI 3.0, for an FMU's sources. They are exported without a prefix. */
#ifndef fmi3Functions_h
#define fmi3Functions_h

#include <stdlib.h>

#include "fmi3FunctionTypes.h"

#define fmi3Version "3.0"
#define fmi3FullName(name) name

#ifndef FMI3_Export
#ifdef _WIN32
#define FMI3_Export __declspec(dllexport)
#else
#define FMI3_Export __attribute__((visibility("default")))
#endif
#endif

#ifdef __cplusplus
extern "C" {
#endif

#define OPTILOOP_FMI3_DECLARE(result, name, parameters) FMI3_Export result fmi3##name parameters;
OPTILOOP_FMI3(OPTILOOP_FMI3_DECLARE)

#ifdef __cplusplus
}
#endif

#endif
