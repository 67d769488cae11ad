/*
 * A host without Java for an unpacked Williams-Otto FMU: host LIBRARY RESOURCE_URI GUID FB T STATE...
 * takes value references, and prints the states after ten minutes, then again from a serialized state
 * in a second instance on another thread.
 */
#include <dlfcn.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static void *library;
static char **given;
static unsigned references[32];
static size_t states, size;
static char bytes[4096];

#define CALL(name, types, ...) \
  if (((int(*) types)dlsym(library, "fmi2" name))(__VA_ARGS__)) exit(printf("%s failed\n", name))

static void logger(void *environment, const char *name, int status, const char *category,
                   const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vprintf(format, arguments);
  va_end(arguments);
}

static void *start(void) {
  static void *callbacks[5] = {logger, calloc, free};
  void *(*instantiate)(const char *, int, const char *, const char *, void *, int, int) =
      dlsym(library, "fmi2Instantiate");
  void *fmu = instantiate("plant", 1, given[3], given[2], callbacks, 0, 0);
  if (!fmu) exit(1);
  CALL("SetupExperiment", (void *, int, double, double, int, double), fmu, 0, 0, 0, 0, 0);
  CALL("EnterInitializationMode", (void *), fmu);
  CALL("ExitInitializationMode", (void *), fmu);
  return fmu;
}

static void finish(void *fmu) {
  double values[32];
  for (int k = 1; k < 5; k++) CALL("DoStep", (void *, double, double, int), fmu, 120.0 * k, 120, 1);
  CALL("GetReal", (void *, void *, size_t, void *), fmu, references + 2, states, values);
  for (size_t i = 0; i < states; i++) printf("%.17g ", values[i]);
  printf("\n");
  CALL("Terminate", (void *), fmu);
  ((void (*)(void *))dlsym(library, "fmi2FreeInstance"))(fmu);
}

static void *resume(void *unused) {
  void *fmu = start(), *state = NULL;
  CALL("DeSerializeFMUstate", (void *, void *, size_t, void *), fmu, bytes, size, &state);
  CALL("SetFMUstate", (void *, void *), fmu, state);
  CALL("FreeFMUstate", (void *, void *), fmu, &state);
  finish(fmu);
  return NULL;
}

int main(int count, char **arguments) {
  given = arguments;
  if (!(library = dlopen(given[1], RTLD_NOW))) return puts(dlerror()), 1;
  for (int i = 4; i < count; i++) references[i - 4] = atoi(given[i]);
  states = count - 6;
  double inputs[] = {293.55, 89.98};
  void *fmu = start(), *state = NULL;
  CALL("SetReal", (void *, void *, size_t, void *), fmu, references, 2, inputs);
  CALL("DoStep", (void *, double, double, int), fmu, 0, 120, 0);
  CALL("GetFMUstate", (void *, void *), fmu, &state);
  CALL("SerializedFMUstateSize", (void *, void *, void *), fmu, state, &size);
  CALL("SerializeFMUstate", (void *, void *, void *, size_t), fmu, state, bytes, sizeof bytes);
  finish(fmu);
  pthread_t thread;
  pthread_create(&thread, NULL, resume, NULL);
  return pthread_join(thread, NULL);
}
