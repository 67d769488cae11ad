/* The functions of FMI 2.0, for an FMU's sources. They are exported without a prefix. */
#ifndef fmi2Functions_h
#define fmi2Functions_h

#include <stdlib.h>

#include "fmi2FunctionTypes.h"

#define fmi2Version "2.0"
#define fmi2FullName(name) name

#ifndef FMI2_Export
#ifdef _WIN32
#define FMI2_Export __declspec(dllexport)
#else
#define FMI2_Export __attribute__((visibility("default")))
#endif
#endif

#ifdef __cplusplus
extern "C" {
#endif

#define OPTILOOP_FMI2_DECLARE(result, name, parameters) FMI2_Export result fmi2##name parameters;
OPTILOOP_FMI2(OPTILOOP_FMI2_DECLARE)

#ifdef __cplusplus
}
#endif

#endif
