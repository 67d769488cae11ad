/* The structures and signatures of FMI 3.0, for an FMU's sources. */
#ifndef fmi3FunctionTypes_h
#define fmi3FunctionTypes_h

#include <stddef.h>

#include "fmi3PlatformTypes.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { fmi3OK, fmi3Warning, fmi3Discard, fmi3Error, fmi3Fatal } fmi3Status;
typedef enum {
  fmi3Independent, fmi3Constant, fmi3Fixed, fmi3Tunable, fmi3Discrete, fmi3Dependent
} fmi3DependencyKind;
typedef enum { fmi3IntervalNotYetKnown, fmi3IntervalUnchanged, fmi3IntervalChanged } fmi3IntervalQualifier;

typedef void (*fmi3LogMessageCallback)(void *, fmi3Status, fmi3String, fmi3String);
typedef void (*fmi3IntermediateUpdateCallback)(void *, double, bool, bool, bool, bool, bool *, double *);
typedef void (*fmi3ClockUpdateCallback)(void *);
typedef void (*fmi3LockPreemptionCallback)(void);
typedef void (*fmi3UnlockPreemptionCallback)(void);

/* Gives FUNCTION each function's result, name and parameters. */
#define OPTILOOP_FMI3_VALUES(FUNCTION, type) \
  FUNCTION(fmi3Status, Get##type, (void *, const uint32_t *, size_t, fmi3##type *, size_t)) \
  FUNCTION(fmi3Status, Set##type, (void *, const uint32_t *, size_t, const fmi3##type *, size_t))
#define OPTILOOP_FMI3(FUNCTION) \
  OPTILOOP_FMI3_VALUES(FUNCTION, Float32) \
  OPTILOOP_FMI3_VALUES(FUNCTION, Float64) \
  OPTILOOP_FMI3_VALUES(FUNCTION, Int8) \
  OPTILOOP_FMI3_VALUES(FUNCTION, UInt8) \
  OPTILOOP_FMI3_VALUES(FUNCTION, Int16) \
  OPTILOOP_FMI3_VALUES(FUNCTION, UInt16) \
  OPTILOOP_FMI3_VALUES(FUNCTION, Int32) \
  OPTILOOP_FMI3_VALUES(FUNCTION, UInt32) \
  OPTILOOP_FMI3_VALUES(FUNCTION, Int64) \
  OPTILOOP_FMI3_VALUES(FUNCTION, UInt64) \
  OPTILOOP_FMI3_VALUES(FUNCTION, Boolean) \
  OPTILOOP_FMI3_VALUES(FUNCTION, String) \
  FUNCTION(const char *, GetVersion, (void)) \
  FUNCTION(void *, InstantiateModelExchange, (fmi3String, fmi3String, fmi3String, bool, bool, \
           void *, fmi3LogMessageCallback)) \
  FUNCTION(void *, InstantiateCoSimulation, (fmi3String, fmi3String, fmi3String, bool, bool, \
           bool, bool, const uint32_t *, size_t, void *, fmi3LogMessageCallback, \
           fmi3IntermediateUpdateCallback)) \
  FUNCTION(void *, InstantiateScheduledExecution, (fmi3String, fmi3String, fmi3String, bool, bool, \
           void *, fmi3LogMessageCallback, fmi3ClockUpdateCallback, fmi3LockPreemptionCallback, \
           fmi3UnlockPreemptionCallback)) \
  FUNCTION(void, FreeInstance, (void *)) \
  FUNCTION(fmi3Status, SetDebugLogging, (void *, bool, size_t, const fmi3String *)) \
  FUNCTION(fmi3Status, EnterInitializationMode, (void *, bool, double, double, bool, double)) \
  FUNCTION(fmi3Status, ExitInitializationMode, (void *)) \
  FUNCTION(fmi3Status, EnterEventMode, (void *)) \
  FUNCTION(fmi3Status, Terminate, (void *)) \
  FUNCTION(fmi3Status, Reset, (void *)) \
  FUNCTION(fmi3Status, GetBinary, (void *, const uint32_t *, size_t, size_t *, fmi3Binary *, size_t)) \
  FUNCTION(fmi3Status, SetBinary, (void *, const uint32_t *, size_t, const size_t *, \
           const fmi3Binary *, size_t)) \
  FUNCTION(fmi3Status, GetClock, (void *, const uint32_t *, size_t, bool *)) \
  FUNCTION(fmi3Status, SetClock, (void *, const uint32_t *, size_t, const bool *)) \
  FUNCTION(fmi3Status, GetNumberOfVariableDependencies, (void *, uint32_t, size_t *)) \
  FUNCTION(fmi3Status, GetVariableDependencies, (void *, uint32_t, size_t *, uint32_t *, size_t *, \
           fmi3DependencyKind *, size_t)) \
  FUNCTION(fmi3Status, GetFMUState, (void *, void **)) \
  FUNCTION(fmi3Status, SetFMUState, (void *, void *)) \
  FUNCTION(fmi3Status, FreeFMUState, (void *, void **)) \
  FUNCTION(fmi3Status, SerializedFMUStateSize, (void *, void *, size_t *)) \
  FUNCTION(fmi3Status, SerializeFMUState, (void *, void *, uint8_t *, size_t)) \
  FUNCTION(fmi3Status, DeserializeFMUState, (void *, const uint8_t *, size_t, void **)) \
  FUNCTION(fmi3Status, GetDirectionalDerivative, (void *, const uint32_t *, size_t, \
           const uint32_t *, size_t, const double *, size_t, double *, size_t)) \
  FUNCTION(fmi3Status, GetAdjointDerivative, (void *, const uint32_t *, size_t, \
           const uint32_t *, size_t, const double *, size_t, double *, size_t)) \
  FUNCTION(fmi3Status, EnterConfigurationMode, (void *)) \
  FUNCTION(fmi3Status, ExitConfigurationMode, (void *)) \
  FUNCTION(fmi3Status, GetIntervalDecimal, (void *, const uint32_t *, size_t, double *, \
           fmi3IntervalQualifier *)) \
  FUNCTION(fmi3Status, GetIntervalFraction, (void *, const uint32_t *, size_t, uint64_t *, \
           uint64_t *, fmi3IntervalQualifier *)) \
  FUNCTION(fmi3Status, GetShiftDecimal, (void *, const uint32_t *, size_t, double *)) \
  FUNCTION(fmi3Status, GetShiftFraction, (void *, const uint32_t *, size_t, uint64_t *, uint64_t *)) \
  FUNCTION(fmi3Status, SetIntervalDecimal, (void *, const uint32_t *, size_t, const double *)) \
  FUNCTION(fmi3Status, SetIntervalFraction, (void *, const uint32_t *, size_t, const uint64_t *, \
           const uint64_t *)) \
  FUNCTION(fmi3Status, SetShiftDecimal, (void *, const uint32_t *, size_t, const double *)) \
  FUNCTION(fmi3Status, SetShiftFraction, (void *, const uint32_t *, size_t, const uint64_t *, \
           const uint64_t *)) \
  FUNCTION(fmi3Status, EvaluateDiscreteStates, (void *)) \
  FUNCTION(fmi3Status, UpdateDiscreteStates, (void *, bool *, bool *, bool *, bool *, bool *, double *)) \
  FUNCTION(fmi3Status, EnterContinuousTimeMode, (void *)) \
  FUNCTION(fmi3Status, CompletedIntegratorStep, (void *, bool, bool *, bool *)) \
  FUNCTION(fmi3Status, SetTime, (void *, double)) \
  FUNCTION(fmi3Status, SetContinuousStates, (void *, const double *, size_t)) \
  FUNCTION(fmi3Status, GetContinuousStateDerivatives, (void *, double *, size_t)) \
  FUNCTION(fmi3Status, GetEventIndicators, (void *, double *, size_t)) \
  FUNCTION(fmi3Status, GetContinuousStates, (void *, double *, size_t)) \
  FUNCTION(fmi3Status, GetNominalsOfContinuousStates, (void *, double *, size_t)) \
  FUNCTION(fmi3Status, GetNumberOfEventIndicators, (void *, size_t *)) \
  FUNCTION(fmi3Status, GetNumberOfContinuousStates, (void *, size_t *)) \
  FUNCTION(fmi3Status, EnterStepMode, (void *)) \
  FUNCTION(fmi3Status, GetOutputDerivatives, (void *, const uint32_t *, size_t, const int32_t *, \
           double *, size_t)) \
  FUNCTION(fmi3Status, DoStep, (void *, double, double, bool, bool *, bool *, bool *, double *)) \
  FUNCTION(fmi3Status, ActivateModelPartition, (void *, uint32_t, double))

#define OPTILOOP_FMI3_TYPE(result, name, parameters) typedef result fmi3##name##TYPE parameters;
OPTILOOP_FMI3(OPTILOOP_FMI3_TYPE)

#ifdef __cplusplus
}
#endif

#endif
