/*
 * A lag, der(x) = k (u - x) from x = u + offset, with y = 2 x + u, as FMI 1, 2 and 3 in one library.
 * The parameter "fault" makes it misbehave as real FMUs do. Functions that importers can do without
 * are left out on purpose.
 *
 * It is strict if resources/strict.txt names a file: each call that the standard's state machines
 * forbid is then written there, and answered with Error.
 */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { X, RATE, U, K, FAULT, Y, OFFSET, RESOURCE, STEPS, EVENTS, INSTANCES, PID, TOLERANCE, TIME, REALS };
enum { ARRAY = 20, SIZE = 30 };
enum {
  NONE, ABORT, SEGFAULT, EXIT, HANG, TERMINATE, DISCARD, ERROR, DIVERGE, FIXED_STEP, HANG_ON_RESTORE,
  FORGETFUL, STALE, NEGATIVE, RESET_AT_HALF, TICKS, STEP_EVENT, CHATTER, FORCED, SATURATED, TUNABLE,
  ASSERTS, ASSERTS_AND_GOES_ON, BOUNDED, PICKY, NEEDS_STOP, QUIET, CHATTY, ASKS_ONCE, SHRINKS,
  FAR_EVENT, BAD_END, EXPLODES, ALONE
};
enum {
  INSTANTIATED = 1, CONFIGURING = 2, INITIALIZING = 4, EVENT = 8, CONTINUOUS = 16, STEPPING = 32,
  STEP_FAILED = 64, TERMINATED = 128, FAILED = 256,
  RUNNING = EVENT | CONTINUOUS | STEPPING,
  READABLE = INITIALIZING | RUNNING | STEP_FAILED | TERMINATED
};

typedef void Logger(void *, const char *, int, const char *, const char *, ...);

typedef struct {
  double r[REALS], stop, array[8], shown, earliest, completed, next_event;
  int64_t whole[16];
  char text[64], bytes[8], breaches[512];
  size_t length;
  int version, mode;
  bool exchange, event_mode, early_return, logging, chatty;
  bool unstepped, settled, event_due, ending, restored, saturated;
  Logger *logger;
} Mock;

static int instances;

#define IS(fault) (m->r[FAULT] == fault)
#define SAY(status, ...)                                                                 \
  if (m->logger && m->version < 3) m->logger(NULL, "mock", status, "log", __VA_ARGS__)
#define REQUIRE(rule, ...) if (!(__VA_ARGS__) && breach(m, rule)) return fail(m)
#define IN(modes) REQUIRE(__func__, m->mode & (modes))

#ifdef HELPER
int helper(void);
#endif

static int fail(Mock *m) {
  m->mode = FAILED;
  return 3;
}

static bool breach(Mock *m, const char *rule) {
  FILE *out = m->breaches[0] ? fopen(m->breaches, "a") : NULL;
  if (!out) return false;
  fprintf(out, "%s, in mode %d of FMI %d at t = %g\n", rule, m->mode, m->version, m->r[TIME]);
  fclose(out);
  return true;
}

/* Naive on purpose: no escapes are decoded. */
static bool read_line(const char *folder, const char *between, const char *file, char *line) {
  char path[4096];
  snprintf(path, sizeof path, "%s%s%s", folder, between, file);
  FILE *in = fopen(path, "r");
  bool found = in && fgets(line, 512, in);
  if (in) fclose(in);
  return found;
}

static Mock *make(int version, const char *folder, const char *between, Logger *logger, bool logging) {
  char line[512];
  Mock *m = calloc(1, sizeof *m);
  m->version = version;
  m->mode = INSTANTIATED;
  m->logger = logger;
  m->logging = m->chatty = logging;
  m->stop = m->next_event = INFINITY;
  m->r[K] = 1;
  m->r[PID] = getpid();
  m->whole[0] = 3;
  instances++;
  read_line(folder, between, "strict.txt", m->breaches);
  /* The number is read in the process's locale. */
  if (read_line(folder, between, "k.txt", line)) m->r[RESOURCE] = strtod(line, NULL);
#ifdef HELPER
  m->r[RESOURCE] = helper();
#endif
  return m;
}

static double rate(Mock *m) {
  if (IS(NEGATIVE)) return -m->r[K] * pow(m->r[X], 1.5);
  if (IS(CHATTER)) return m->saturated ? -1 : 1;
  if (IS(FORCED)) return m->r[K] * (cos(m->r[TIME]) - m->r[X]);
  if (IS(ASKS_ONCE)) return m->r[EVENTS];
  if (IS(SATURATED) && m->saturated) return m->r[K] * (m->r[U] - 0.5 - 3 * (m->r[X] - 0.5));
  return m->r[K] * (m->r[U] - m->r[X]);
}

static int readable(Mock *m) {
  REQUIRE("a get", m->mode & (READABLE | (m->version == 3 ? INSTANTIATED | CONFIGURING : 0)));
  REQUIRE("a get after a set, with no step between", !m->unstepped);
  return 0;
}

static int settable(Mock *m, bool input, bool tunable, bool continuous) {
  int modes = INITIALIZING | (input && m->version == 2 ? 0 : INSTANTIATED);
  if (input || tunable) modes |= EVENT | STEPPING;
  if (input && continuous) modes |= CONTINUOUS;
  REQUIRE("a set", m->mode & modes);
  REQUIRE("a discrete input set outside Event Mode", continuous || !m->event_mode || m->mode != STEPPING);
  m->unstepped = m->mode == STEPPING;
  m->settled = false;
  return 0;
}

static int get(Mock *m, const unsigned *refs, size_t n, double *values) {
  if (readable(m)) return 3;
  if (m->mode == INITIALIZING) m->r[X] = m->r[U] + m->r[OFFSET];
  m->r[RATE] = rate(m);
  m->r[Y] = IS(STALE) ? m->shown : 2 * m->r[X] + m->r[U];
  m->r[INSTANCES] = instances;
  for (size_t i = 0; i < n; i++) {
    if (refs[i] != ARRAY) *values++ = m->r[refs[i]];
    for (int j = 0; refs[i] == ARRAY && j < m->whole[0]; j++) *values++ = m->array[j];
  }
  return 0;
}

static int set(Mock *m, const unsigned *refs, size_t n, const double *values) {
  for (size_t i = 0; i < n; i++) {
    bool input = refs[i] == U || refs[i] == ARRAY;
    if (settable(m, input, (refs[i] == K || refs[i] == OFFSET) && IS(TUNABLE), input)) return 3;
    if (refs[i] == U && IS(ERROR) && *values < 0) return fail(m);
    if (refs[i] == U && IS(PICKY) && *values > 1.5) return 2;
    REQUIRE("u outside its bounds", refs[i] != U || !IS(BOUNDED) || (*values >= 0 && *values <= 2));
    if (refs[i] != ARRAY) m->r[refs[i]] = *values++;
    for (int j = 0; refs[i] == ARRAY && j < m->whole[0]; j++) m->array[j] = *values++;
  }
  return 0;
}

static int set_up(Mock *m, double tolerance, double start, bool has_stop, double stop) {
  IN(INSTANTIATED);
  /* As 20-sim does, it forgets a parameter that was set before this. */
  if (m->version == 2) m->r[K] = 1;
  m->r[TOLERANCE] = tolerance;
  m->r[TIME] = m->earliest = m->completed = start;
  m->stop = has_stop ? stop : INFINITY;
  return 0;
}

static int begin(Mock *m) {
  IN(INITIALIZING);
  if (IS(NEEDS_STOP) && isinf(m->stop)) SAY(3, "a stop time is needed");
  if (IS(QUIET) && m->logging) SAY(3, "#r3# must exceed ##5, unlike #i31# and #r77#");
  if ((IS(NEEDS_STOP) && isinf(m->stop)) || IS(QUIET)) return fail(m);
  /* The environment is the whole process's, however many copies of this library it has. */
  if (IS(ALONE) && (getenv("MOCK_IS_TAKEN") || setenv("MOCK_IS_TAKEN", "yes", 1))) return fail(m);
  m->r[X] = m->r[U] + m->r[OFFSET];
  m->mode = m->exchange || m->event_mode ? EVENT : STEPPING;
  m->settled = false;
  return 0;
}

static int terminate(Mock *m) {
  IN(RUNNING | STEP_FAILED);
  if (IS(BAD_END)) SAY(3, "the balance does not close");
  m->mode = TERMINATED;
  return IS(BAD_END) ? fail(m) : 0;
}

static void decay(Mock *m, double size) {
  m->r[X] += (m->r[U] - m->r[X]) * -expm1(-m->r[K] * size);
  m->r[TIME] += size;
}

static int step(Mock *m, double time, double size) {
  IN(STEPPING);
  REQUIRE("a step that does not begin where the last ended", fabs(time - m->r[TIME]) <= 1e-9);
  REQUIRE("a step that does not go forward", size > 0);
  REQUIRE("a step past the stop time", time + size <= m->stop);
  REQUIRE("a step past a time event", time + size <= m->next_event + 1e-9);
  REQUIRE("a step in place of an event, or of the end", !m->event_due && !m->ending);
  REQUIRE("a step that is not the fixed one", !IS(FIXED_STEP) || fabs(size - 1.0 / 60) <= 1e-15);
  m->r[TIME] = time;
  m->unstepped = false;
  while (IS(HANG_ON_RESTORE) && m->restored) sleep(1);
  for (int i = 0; i < 4000 && IS(CHATTY) && m->chatty; i++, m->r[EVENTS]++) SAY(0, "all is well");
  if (time + size > 2.5 && (IS(TERMINATE) || IS(DISCARD))) {
    if (m->version < 3 || IS(TERMINATE)) decay(m, 2.5 - time);
    m->ending = IS(TERMINATE);
    m->mode = m->version < 3 ? STEP_FAILED : STEPPING;
    return m->version == 3 && m->ending ? 0 : 2;
  }
  if (time >= 3 && m->r[FAULT] >= ABORT && m->r[FAULT] <= ERROR) {
    SAY(3, "%s is %g, %d%% of %.2f (%s %s %ld)", "level", -0.25, 5, 7.0, "a", "b", 1L << 40);
    if (IS(ABORT)) abort();
    if (IS(SEGFAULT)) *(volatile int *)8 = 0;
    if (IS(EXIT)) exit(7);
    while (IS(HANG)) sleep(1);
    return fail(m);
  }
  /* With Event Mode it stops where x passes a half, if it may. */
  double crossing = log((m->r[U] - m->r[X]) / (m->r[U] - 0.5)) / m->r[K] + 1e-12;
  m->event_due = m->event_mode && IS(RESET_AT_HALF) && crossing < size;
  decay(m, m->event_due && m->early_return ? crossing : size);
  m->event_due |= m->r[TIME] >= m->next_event - 1e-9;
  if (time >= 3 && IS(DIVERGE)) m->r[X] = INFINITY;
  if (IS(EXPLODES)) m->r[X] = pow(1e20, m->r[TIME]);
  m->r[STEPS]++;
  return 0;
}

static int restore(Mock *m, Mock *saved) {
  double x = m->r[X];
  *m = *saved;
  if (IS(FORGETFUL)) m->r[X] = x;
  m->restored = true;
  return 0;
}

static int enter_event(Mock *m) {
  IN(m->exchange ? CONTINUOUS | (m->version == 2 ? EVENT : 0) : m->event_mode ? STEPPING : 0);
  REQUIRE("an event after the end", !m->ending);
  if (IS(ASKS_ONCE) && m->event_due) m->r[EVENTS] = 1;
  m->mode = EVENT;
  m->earliest = m->r[TIME];
  m->settled = m->event_due = m->unstepped = false;
  return 0;
}

static int update(Mock *m, bool *nominals, bool *moved, bool *timed, double *next) {
  IN(EVENT);
  *nominals = IS(SHRINKS) && m->r[TIME] >= 1 && !m->r[EVENTS];
  *moved = *nominals || (IS(RESET_AT_HALF) && m->r[X] > 0.5);
  if (*moved) m->r[X] = *nominals ? 1e-12 : 0;
  m->r[EVENTS] += *moved || (IS(TICKS) && fabs(m->r[TIME] - 0.75 * (m->r[EVENTS] + 1)) < 1e-12);
  if (IS(STEP_EVENT) && m->r[X] > 0.5) m->r[EVENTS] = 1;
  m->saturated = m->r[X] > 0.5;
  *timed = IS(TICKS) || IS(FAR_EVENT) || (IS(SHRINKS) && !m->r[EVENTS]);
  *next = IS(FAR_EVENT) ? 1e30 : IS(SHRINKS) ? 1 : 0.75 * (m->r[EVENTS] + 1);
  m->next_event = *timed ? *next : INFINITY;
  m->settled = true;
  return 0;
}

static int leave_event(Mock *m, int mode) {
  IN(EVENT);
  REQUIRE("the end of an event before the discrete states rest", m->settled);
  REQUIRE("a mode of the other kind", m->exchange == (mode == CONTINUOUS));
  m->mode = mode;
  return 0;
}

static int set_time(Mock *m, double time) {
  IN(CONTINUOUS);
  REQUIRE("a time before the last event, or the last step but one", time >= m->earliest);
  REQUIRE("a time past the stop time", time <= m->stop + 1e-6);
  REQUIRE("a step in place of an event", !m->event_due || time == m->r[TIME]);
  m->r[TIME] = time;
  return 0;
}

static int complete(Mock *m, bool *event) {
  IN(CONTINUOUS);
  REQUIRE("a completed step past a time event", m->r[TIME] <= m->next_event + 1e-9);
  m->earliest = fmax(m->earliest, m->completed);
  m->completed = m->r[TIME];
  m->shown = 2 * m->r[X] + m->r[U];
  *event = !m->r[EVENTS] && (IS(ASKS_ONCE) ? !m->event_due : IS(STEP_EVENT) && m->r[X] > 0.5);
  m->event_due |= *event;
  return 0;
}

static int rates(Mock *m, double *values) {
  IN(m->exchange ? READABLE : 0);
  *values = rate(m);
  m->shown = -1;
  if (m->r[X] >= 0) return 0;
  if (IS(ASSERTS) || IS(ASSERTS_AND_GOES_ON)) SAY(3, "x is negative");
  return IS(NEGATIVE) ? 2 : IS(ASSERTS) ? fail(m) : IS(ASSERTS_AND_GOES_ON) ? 3 : 0;
}

static int derivative(Mock *m, const unsigned *knowns, size_t n, const double *seeds, double *result) {
  IN(READABLE);
  *result = 0;
  for (size_t i = 0; i < n; i++) *result += (knowns[i] == U ? 1 : -1) * m->r[K] * seeds[i];
  return 0;
}

static int set_logging(Mock *m, bool on, size_t n) {
  if (!n) m->chatty = on;
  m->logging = on;
  return 0;
}

#define BOTH(name, parameters, ...) EITHER(fmi2##name, fmi3##name, parameters, __VA_ARGS__)
#define EITHER(two, three, parameters, ...) \
  int two parameters { __VA_ARGS__; } \
  int three parameters { __VA_ARGS__; }
#define VALUES(type) (Mock *m, const unsigned *refs, size_t n, type *values)
#define READING if (readable(m)) return 3
#define WRITING if (settable(m, true, false, false)) return 3

BOTH(FreeInstance, (Mock *m), free(m); return 0)
BOTH(Terminate, (Mock *m), return terminate(m))
BOTH(Reset, (Mock *m), abort())
BOTH(SetDebugLogging, (Mock *m, bool on, size_t n), return set_logging(m, on, n))
BOTH(ExitInitializationMode, (Mock *m), return begin(m))
BOTH(EnterEventMode, (Mock *m), return enter_event(m))
BOTH(EnterContinuousTimeMode, (Mock *m), return leave_event(m, CONTINUOUS))
BOTH(SetTime, (Mock *m, double time), return set_time(m, time))
BOTH(SetContinuousStates, (Mock *m, double *x), IN(CONTINUOUS);
     if (IS(BOUNDED) && *x < -5) return fail(m); m->r[X] = *x; return 0)
BOTH(GetContinuousStates, (Mock *m, double *x), IN(READABLE); *x = m->r[X]; return 0)
BOTH(GetNominalsOfContinuousStates, (Mock *m, double *x), IN(READABLE | INSTANTIATED);
     *x = IS(SHRINKS) && m->r[EVENTS] ? 1e-12 : 1; return 0)
BOTH(GetEventIndicators, (Mock *m, double *z), IN(READABLE);
     *z = IS(RESET_AT_HALF) || IS(CHATTER) || IS(SATURATED) ? m->r[X] - 0.5 : 1; return 0)
EITHER(fmi2GetDerivatives, fmi3GetContinuousStateDerivatives, (Mock *m, double *values), return rates(m, values))
EITHER(fmi2GetReal, fmi3GetFloat64, VALUES(double), return get(m, refs, n, values))
EITHER(fmi2SetReal, fmi3SetFloat64, VALUES(double), return set(m, refs, n, values))
EITHER(fmi2GetFMUstate, fmi3GetFMUState, (Mock *m, Mock **state), IN(~FAILED);
       *state = memcpy(malloc(sizeof *m), m, sizeof *m); return 0)
EITHER(fmi2SetFMUstate, fmi3SetFMUState, (Mock *m, Mock *state), return restore(m, state))
EITHER(fmi2FreeFMUstate, fmi3FreeFMUState, (Mock *m, Mock **state), free(*state); return 0)
BOTH(GetString, VALUES(char *), READING; *values = m->text; return 0)
BOTH(SetString, VALUES(char *), WRITING; snprintf(m->text, sizeof m->text, "%s", *values); return 0)

#define WHOLE(getter, setter, type) \
  int getter VALUES(type) { READING; while (n--) *values++ = (type)m->whole[*refs++ - SIZE]; return 0; } \
  int setter VALUES(type) { \
    if (*refs == SIZE) { IN(CONFIGURING); } else { WRITING; } \
    while (n--) m->whole[*refs++ - SIZE] = (int64_t)*values++; \
    return 0; \
  }

WHOLE(fmi2GetInteger, fmi2SetInteger, int)
WHOLE(fmi2GetBoolean, fmi2SetBoolean, int)
WHOLE(fmi3GetBoolean, fmi3SetBoolean, bool)
WHOLE(fmi3GetFloat32, fmi3SetFloat32, float)
WHOLE(fmi3GetInt8, fmi3SetInt8, int8_t)
WHOLE(fmi3GetUInt16, fmi3SetUInt16, uint16_t)
WHOLE(fmi3GetInt32, fmi3SetInt32, int32_t)
WHOLE(fmi3GetInt64, fmi3SetInt64, int64_t)
WHOLE(fmi3GetUInt64, fmi3SetUInt64, uint64_t)

void *fmi2Instantiate(char *name, int kind, char *guid, char *uri, Logger **callbacks, int visible, int logging) {
  Mock *m = make(2, uri + strlen("file://"), "/", *callbacks, logging);
  m->exchange = kind == 0;
  return m;
}
int fmi2SetupExperiment(Mock *m, int has_tolerance, double tolerance, double start, int has_stop, double stop) {
  return set_up(m, has_tolerance ? tolerance : 0, start, has_stop, stop);
}
int fmi2EnterInitializationMode(Mock *m) { IN(INSTANTIATED); m->mode = INITIALIZING; return 0; }
int fmi2DoStep(Mock *m, double time, double size) { return step(m, time, size); }
int fmi2GetBooleanStatus(Mock *m, int kind, int *value) { IN(STEPPING | STEP_FAILED); *value = kind == 3 && m->ending; return 0; }
int fmi2GetRealStatus(Mock *m, int kind, double *value) { IN(STEPPING | STEP_FAILED); *value = kind == 2 ? m->r[TIME] : -1; return 0; }
int fmi2CompletedIntegratorStep(Mock *m, int final, int *event) {
  bool asked = false;
  int status = complete(m, &asked);
  *event = asked;
  return status;
}
int fmi2NewDiscreteStates(Mock *m, struct { int again, end, nominals, moved, timed; double next; } *info) {
  bool nominals, moved, timed;
  int status = update(m, &nominals, &moved, &timed, &info->next);
  info->nominals = nominals;
  info->moved = moved;
  info->timed = timed;
  return status;
}
int fmi2GetDirectionalDerivative(Mock *m, void *unknowns, size_t count, unsigned *knowns, size_t n,
                                 double *seeds, double *result) {
  return derivative(m, knowns, n, seeds, result);
}

void *fmi3InstantiateCoSimulation(char *name, char *token, char *path, bool visible, bool logging,
                                  bool event_mode, bool early_return) {
  Mock *m = make(3, path, "", NULL, logging);
  m->event_mode = event_mode;
  m->early_return = early_return;
  return m;
}
void *fmi3InstantiateModelExchange(char *name, char *token, char *path, bool visible, bool logging) {
  Mock *m = make(3, path, "", NULL, logging);
  m->exchange = true;
  return m;
}
int fmi3EnterConfigurationMode(Mock *m) { IN(INSTANTIATED); m->mode = CONFIGURING; return 0; }
int fmi3ExitConfigurationMode(Mock *m) { IN(CONFIGURING); m->mode = INSTANTIATED; return 0; }
int fmi3EnterStepMode(Mock *m) { return leave_event(m, STEPPING); }
int fmi3EnterInitializationMode(Mock *m, bool has_tolerance, double tolerance, double start, bool has_stop, double stop) {
  return fmi2SetupExperiment(m, has_tolerance, tolerance, start, has_stop, stop) ? 3 : fmi2EnterInitializationMode(m);
}
int fmi3DoStep(Mock *m, double time, double size, bool final, bool *event, bool *end, bool *early,
               double *reached) {
  int status = step(m, time, size);
  /* After a discard they are undefined, so these are lies. */
  *event = m->event_due;
  *end = m->ending || status == 2;
  *early = m->early_return && m->r[TIME] < time + size - 1e-13;
  *reached = status == 2 ? time + size / 2 : m->r[TIME];
  return status;
}
int fmi3CompletedIntegratorStep(Mock *m, bool final, bool *event) { return complete(m, event); }
int fmi3UpdateDiscreteStates(Mock *m, bool *again, bool *end, bool *nominals, bool *moved, bool *timed,
                             double *next) {
  return update(m, nominals, moved, timed, next);
}
int fmi3GetDirectionalDerivative(Mock *m, void *unknowns, size_t count, unsigned *knowns, size_t n,
                                 double *seeds, size_t seed_count, double *result) {
  return derivative(m, knowns, n, seeds, result);
}
int fmi3GetBinary(Mock *m, void *refs, size_t n, size_t *sizes, char **values) {
  READING;
  *sizes = m->length;
  *values = m->bytes;
  return 0;
}
int fmi3SetBinary(Mock *m, void *refs, size_t n, size_t *sizes, char **values) {
  WRITING;
  memcpy(m->bytes, *values, m->length = *sizes);
  return 0;
}

typedef struct { Logger *logger; void *(*allocate)(size_t, size_t), (*release)(void *), *done; } Callbacks;

void *mock_fmiInstantiateSlave(char *name, char *guid, char *uri, char *type, double timeout, char visible,
                               char interactive, Callbacks callbacks, char logging) {
  callbacks.release(callbacks.allocate(1, 8));
  return make(1, uri + strlen("file://"), "/resources/", callbacks.logger, logging);
}
int mock_fmiInitializeSlave(Mock *m, double start, char has_stop, double stop) {
  return set_up(m, 0, start, has_stop, stop) || fmi2EnterInitializationMode(m) ? 3 : begin(m);
}
int mock_fmiDoStep(Mock *m, double time, double size) { return step(m, time, size); }
int mock_fmiGetReal VALUES(double) { return get(m, refs, n, values); }
int mock_fmiSetReal VALUES(double) { return set(m, refs, n, values); }
int mock_fmiTerminateSlave(Mock *m) { return terminate(m); }

#define IDLE(name) int mock_fmi##name(void) { return 0; }
IDLE(SetDebugLogging) IDLE(GetInteger) IDLE(GetBoolean) IDLE(GetString) IDLE(SetInteger)
IDLE(SetBoolean) IDLE(SetString) IDLE(FreeSlaveInstance) IDLE(ResetSlave) IDLE(CancelStep)
