/* The structures and signatures of FMI 2.0, for an FMU's sources. */
#ifndef fmi2FunctionTypes_h
#define fmi2FunctionTypes_h

#include <stddef.h>

#include "fmi2TypesPlatform.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { fmi2OK, fmi2Warning, fmi2Discard, fmi2Error, fmi2Fatal, fmi2Pending } fmi2Status;
typedef enum { fmi2ModelExchange, fmi2CoSimulation } fmi2Type;
typedef enum { fmi2DoStepStatus, fmi2PendingStatus, fmi2LastSuccessfulTime, fmi2Terminated } fmi2StatusKind;

typedef void (*fmi2CallbackLogger)(void *, fmi2String, fmi2Status, fmi2String, fmi2String, ...);
typedef void *(*fmi2CallbackAllocateMemory)(size_t, size_t);
typedef void (*fmi2CallbackFreeMemory)(void *);
typedef void (*fmi2StepFinished)(void *, fmi2Status);

typedef struct {
  fmi2CallbackLogger logger;
  fmi2CallbackAllocateMemory allocateMemory;
  fmi2CallbackFreeMemory freeMemory;
  fmi2StepFinished stepFinished;
  fmi2ComponentEnvironment componentEnvironment;
} fmi2CallbackFunctions;

typedef struct {
  fmi2Boolean newDiscreteStatesNeeded, terminateSimulation, nominalsOfContinuousStatesChanged,
      valuesOfContinuousStatesChanged, nextEventTimeDefined;
  fmi2Real nextEventTime;
} fmi2EventInfo;

/* Gives FUNCTION each function's result, name and parameters. */
#define OPTILOOP_FMI2_VALUES(FUNCTION, type) \
  FUNCTION(fmi2Status, Get##type, (void *, const unsigned *, size_t, fmi2##type *)) \
  FUNCTION(fmi2Status, Set##type, (void *, const unsigned *, size_t, const fmi2##type *)) \
  FUNCTION(fmi2Status, Get##type##Status, (void *, fmi2StatusKind, fmi2##type *))
#define OPTILOOP_FMI2(FUNCTION) \
  OPTILOOP_FMI2_VALUES(FUNCTION, Real) \
  OPTILOOP_FMI2_VALUES(FUNCTION, Integer) \
  OPTILOOP_FMI2_VALUES(FUNCTION, Boolean) \
  OPTILOOP_FMI2_VALUES(FUNCTION, String) \
  FUNCTION(const char *, GetTypesPlatform, (void)) \
  FUNCTION(const char *, GetVersion, (void)) \
  FUNCTION(void *, Instantiate, (fmi2String, fmi2Type, fmi2String, fmi2String, \
                                 const fmi2CallbackFunctions *, int, int)) \
  FUNCTION(void, FreeInstance, (void *)) \
  FUNCTION(fmi2Status, SetDebugLogging, (void *, int, size_t, const fmi2String *)) \
  FUNCTION(fmi2Status, SetupExperiment, (void *, int, double, double, int, double)) \
  FUNCTION(fmi2Status, EnterInitializationMode, (void *)) \
  FUNCTION(fmi2Status, ExitInitializationMode, (void *)) \
  FUNCTION(fmi2Status, Terminate, (void *)) \
  FUNCTION(fmi2Status, Reset, (void *)) \
  FUNCTION(fmi2Status, GetFMUstate, (void *, void **)) \
  FUNCTION(fmi2Status, SetFMUstate, (void *, void *)) \
  FUNCTION(fmi2Status, FreeFMUstate, (void *, void **)) \
  FUNCTION(fmi2Status, SerializedFMUstateSize, (void *, void *, size_t *)) \
  FUNCTION(fmi2Status, SerializeFMUstate, (void *, void *, char *, size_t)) \
  FUNCTION(fmi2Status, DeSerializeFMUstate, (void *, const char *, size_t, void **)) \
  FUNCTION(fmi2Status, GetDirectionalDerivative, (void *, const unsigned *, size_t, \
           const unsigned *, size_t, const double *, double *)) \
  FUNCTION(fmi2Status, EnterEventMode, (void *)) \
  FUNCTION(fmi2Status, NewDiscreteStates, (void *, fmi2EventInfo *)) \
  FUNCTION(fmi2Status, EnterContinuousTimeMode, (void *)) \
  FUNCTION(fmi2Status, CompletedIntegratorStep, (void *, int, int *, int *)) \
  FUNCTION(fmi2Status, SetTime, (void *, double)) \
  FUNCTION(fmi2Status, SetContinuousStates, (void *, const double *, size_t)) \
  FUNCTION(fmi2Status, GetDerivatives, (void *, double *, size_t)) \
  FUNCTION(fmi2Status, GetEventIndicators, (void *, double *, size_t)) \
  FUNCTION(fmi2Status, GetContinuousStates, (void *, double *, size_t)) \
  FUNCTION(fmi2Status, GetNominalsOfContinuousStates, (void *, double *, size_t)) \
  FUNCTION(fmi2Status, SetRealInputDerivatives, (void *, const unsigned *, size_t, \
           const int *, const double *)) \
  FUNCTION(fmi2Status, GetRealOutputDerivatives, (void *, const unsigned *, size_t, \
           const int *, double *)) \
  FUNCTION(fmi2Status, DoStep, (void *, double, double, int)) \
  FUNCTION(fmi2Status, CancelStep, (void *)) \
  FUNCTION(fmi2Status, GetStatus, (void *, fmi2StatusKind, fmi2Status *))

#define OPTILOOP_FMI2_TYPE(result, name, parameters) typedef result fmi2##name##TYPE parameters;
OPTILOOP_FMI2(OPTILOOP_FMI2_TYPE)

#ifdef __cplusplus
}
#endif

#endif
