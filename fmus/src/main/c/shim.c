/*
 * Offers the FMI 2.0 Co-Simulation functions for whatever Optiloop exports, and forwards them
 * through JNI to the class Guest in resources/runtime.jar.
 */
#define _GNU_SOURCE
#include <jni.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "jvm.h"

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT __attribute__((visibility("default")))
#endif

enum { OK = 0, WARNING = 1, DISCARD = 2, FAILED = 3 };
enum { LAST_SUCCESSFUL_TIME = 2, TERMINATED = 3 };

/* The first and last members of fmi2CallbackFunctions are all that is used. */
typedef struct {
  void (*logger)(void *, const char *, int, const char *, const char *, ...);
  void *unused[3];
  void *environment;
} Callbacks;

typedef struct {
  Callbacks callbacks;
  char *name;
  JavaVM *vm;
  jobject loader;
  jobject guest;
  jmethodID call;
  jmethodID warning;
} Instance;

typedef struct {
  size_t count;
  double values[];
} Numbers;

/* The message is the format itself, since some hosts cannot fill one in. */
static int report(const Instance *self, int status, const char *message) {
  char format[4096];
  size_t length = 0;
  for (; *message && length + 2 < sizeof format; message++) {
    if (*message == '%' || *message == '#') format[length++] = *message;
    format[length++] = *message;
  }
  format[length] = 0;
  if (self && self->callbacks.logger) {
    self->callbacks.logger(self->callbacks.environment, self->name, status,
                           status == WARNING ? "logStatusWarning" : "logStatusError", format);
  }
  return status;
}

static int fail(const Instance *self, const char *message) { return report(self, FAILED, message); }

/* Logs and clears a pending exception, and says whether there was one. */
static int thrown(const Instance *self, JNIEnv *env) {
  jthrowable error = (*env)->ExceptionOccurred(env);
  if (!error) return 0;
  (*env)->ExceptionClear(env);
  jmethodID describe = (*env)->GetMethodID(env, (*env)->GetObjectClass(env, error), "getMessage",
                                           "()Ljava/lang/String;");
  jstring text = (*env)->CallObjectMethod(env, error, describe);
  (*env)->ExceptionClear(env);
  const char *chars = text ? (*env)->GetStringUTFChars(env, text, NULL) : NULL;
  fail(self, chars ? chars : "The plant failed.");
  if (chars) (*env)->ReleaseStringUTFChars(env, text, chars);
  return 1;
}

/* A host's thread is attached for one call only, since nothing tells us when it ends. */
static JNIEnv *enter(const Instance *self, int *attached) {
  JNIEnv *env = NULL;
  *attached = (*self->vm)->GetEnv(self->vm, (void **)&env, JNI_VERSION_1_8) != JNI_OK;
  if (*attached && (*self->vm)->AttachCurrentThread(self->vm, (void **)&env, NULL) != JNI_OK) {
    fail(self, "This thread cannot be attached to the Java runtime.");
    return NULL;
  }
  (*env)->PushLocalFrame(env, 32);
  return env;
}

static void leave(const Instance *self, JNIEnv *env, int attached) {
  (*env)->PopLocalFrame(env, NULL);
  if (attached) (*self->vm)->DetachCurrentThread(self->vm);
}

static Numbers *numbers(size_t count) {
  Numbers *made = malloc(sizeof(Numbers) + count * sizeof(double));
  if (made) made->count = count;
  return made;
}

/* Logs what the guest has to say after a call that has worked. */
static int warn(const Instance *self, JNIEnv *env) {
  jstring text = (*env)->CallObjectMethod(env, self->guest, self->warning);
  const char *chars = thrown(self, env) || !text ? NULL : (*env)->GetStringUTFChars(env, text, NULL);
  if (!chars) return OK;
  report(self, WARNING, chars);
  (*env)->ReleaseStringUTFChars(env, text, chars);
  return WARNING;
}

/* Calls Guest.call. If result is not NULL, it receives memory that the caller frees. */
static int forward(Instance *self, const char *function, const unsigned *references, size_t n,
                   const double *values, size_t count, Numbers **result) {
  int attached;
  JNIEnv *env = self ? enter(self, &attached) : NULL;
  if (!env) return FAILED;
  int status = FAILED;
  jstring name = (*env)->NewStringUTF(env, function);
  jintArray indexes = name ? (*env)->NewIntArray(env, (jsize)n) : NULL;
  jdoubleArray given = indexes ? (*env)->NewDoubleArray(env, (jsize)count) : NULL;
  jdoubleArray answer = NULL;
  if (given) {
    if (n) (*env)->SetIntArrayRegion(env, indexes, 0, (jsize)n, (const jint *)references);
    if (count) (*env)->SetDoubleArrayRegion(env, given, 0, (jsize)count, values);
    answer = (*env)->CallObjectMethod(env, self->guest, self->call, name, indexes, given);
  }
  if (!thrown(self, env)) {
    jsize length = (*env)->GetArrayLength(env, answer);
    if (result && (*result = numbers((size_t)length))) {
      (*env)->GetDoubleArrayRegion(env, answer, 0, length, (*result)->values);
    }
    status = result && !*result ? fail(self, "Out of memory.") : warn(self, env);
  }
  leave(self, env, attached);
  return status;
}

static jobject invoke(JNIEnv *env, jobject target, const char *name, const char *signature,
                      jobject argument) {
  if (!target || (*env)->ExceptionCheck(env)) return NULL;
  jmethodID method = (*env)->GetMethodID(env, (*env)->GetObjectClass(env, target), name, signature);
  return method ? (*env)->CallObjectMethod(env, target, method, argument) : NULL;
}

static jobject construct(JNIEnv *env, jclass type, const char *signature, jobject first,
                         jobject second) {
  if (!type || (*env)->ExceptionCheck(env)) return NULL;
  jmethodID method = (*env)->GetMethodID(env, type, "<init>", signature);
  return method ? (*env)->NewObject(env, type, method, first, second) : NULL;
}

/* Each instance has a class loader of its own, so that FMUs of different versions can share a JVM. */
static void load_guest(Instance *self, JNIEnv *env, const char *resources, const char *guid) {
  const char *two_strings = "(Ljava/lang/String;Ljava/lang/String;)V";
  jclass url_type = (*env)->FindClass(env, "java/net/URL");
  jclass loader_type = (*env)->FindClass(env, "java/net/URLClassLoader");
  jstring folder = (*env)->NewStringUTF(env, resources);
  jstring token = (*env)->NewStringUTF(env, guid ? guid : "");
  jstring guest_name = (*env)->NewStringUTF(env, "io.optiloop.fmus.internal.packaging.Guest");
  jobject jar = construct(env, (*env)->FindClass(env, "java/io/File"), two_strings, folder,
                          (*env)->NewStringUTF(env, "runtime.jar"));
  jobject uri = invoke(env, jar, "toURI", "()Ljava/net/URI;", NULL);
  jobject url = invoke(env, uri, "toURL", "()Ljava/net/URL;", NULL);
  if ((*env)->ExceptionCheck(env)) return;
  jobject loader = construct(env, loader_type, "([Ljava/net/URL;Ljava/lang/ClassLoader;)V",
                             (*env)->NewObjectArray(env, 1, url_type, url), NULL);
  jclass type = invoke(env, loader, "loadClass", "(Ljava/lang/String;)Ljava/lang/Class;", guest_name);
  jobject guest = construct(env, type, two_strings, folder, token);
  if ((*env)->ExceptionCheck(env)) return;
  self->call = (*env)->GetMethodID(env, type, "call", "(Ljava/lang/String;[I[D)[D");
  self->warning = (*env)->GetMethodID(env, type, "warning", "()Ljava/lang/String;");
  self->loader = (*env)->NewGlobalRef(env, loader);
  self->guest = (*env)->NewGlobalRef(env, guest);
}

/* Takes file:/a, file:///a, file://localhost/a and plain paths, with or without escapes. */
static void to_path(const char *uri, char *path, size_t size) {
  const char *from = strncmp(uri, "file:", 5) ? uri : uri + 5;
  if (!strncmp(from, "//localhost/", 12)) from += 11;
  if (!strncmp(from, "///", 3)) from += 2;
  if (from[0] == '/' && from[1] && from[2] == ':') from++;
  size_t length = 0;
  for (; *from && length + 1 < size; from++) {
    unsigned code = (unsigned char)*from;
    if (code == '%' && strspn(from + 1, "0123456789abcdefABCDEF") >= 2) {
      sscanf(from + 1, "%2x", &code);
      from += 2;
    }
    path[length++] = (char)code;
  }
  path[length] = 0;
}

EXPORT void fmi2FreeInstance(Instance *self) {
  int attached;
  if (!self) return;
  if (self->guest) forward(self, "reset", NULL, 0, NULL, 0, NULL);
  JNIEnv *env = self->guest ? enter(self, &attached) : NULL;
  if (env) {
    jclass type = (*env)->GetObjectClass(env, self->loader);
    (*env)->CallVoidMethod(env, self->loader, (*env)->GetMethodID(env, type, "close", "()V"));
    thrown(self, env);
    (*env)->DeleteGlobalRef(env, self->guest);
    (*env)->DeleteGlobalRef(env, self->loader);
    leave(self, env, attached);
  }
  free(self->name);
  free(self);
}

EXPORT Instance *fmi2Instantiate(const char *name, int kind, const char *guid, const char *location,
                                 const Callbacks *callbacks, int visible, int logging) {
  char resources[LONGEST_PATH];
  int attached;
  Instance *self = calloc(1, sizeof *self);
  if (!self) return NULL;
  if (callbacks) self->callbacks = *callbacks;
  self->name = strdup(name ? name : "");
  to_path(location ? location : "", resources, sizeof resources);
  if (kind != 1 || !location) {
    fail(self, "This FMU is for Co-Simulation, and needs the location of its resources.");
  } else if (!(self->vm = find_jvm(resources))) {
    fail(self, "This FMU needs Java 17 or later. Install it, or point JAVA_HOME at it.");
  } else {
    JNIEnv *env = enter(self, &attached);
    if (env) {
      load_guest(self, env, resources, guid);
      thrown(self, env);
      leave(self, env, attached);
    }
  }
  if (self->guest) return self;
  fmi2FreeInstance(self);
  return NULL;
}

EXPORT const char *fmi2GetTypesPlatform(void) { return "default"; }
EXPORT const char *fmi2GetVersion(void) { return "2.0"; }
EXPORT int fmi2SetDebugLogging(Instance *self, int on, size_t n, const char **names) { return OK; }
EXPORT int fmi2Terminate(Instance *self) { return forward(self, "terminate", NULL, 0, NULL, 0, NULL); }

EXPORT int fmi2EnterInitializationMode(Instance *self) {
  return forward(self, "initialize", NULL, 0, NULL, 0, NULL);
}

EXPORT int fmi2SetupExperiment(Instance *self, int has_tolerance, double tolerance, double start,
                               int has_stop, double stop) {
  double times[] = {start, has_stop ? stop : INFINITY};
  return forward(self, "setup", NULL, 0, times, 2, NULL);
}

EXPORT int fmi2ExitInitializationMode(Instance *self) {
  return forward(self, "start", NULL, 0, NULL, 0, NULL);
}

EXPORT int fmi2Reset(Instance *self) { return forward(self, "reset", NULL, 0, NULL, 0, NULL); }

EXPORT int fmi2SetReal(Instance *self, const unsigned *references, size_t n, const double *values) {
  return forward(self, "set", references, n, values, n, NULL);
}

EXPORT int fmi2GetReal(Instance *self, const unsigned *references, size_t n, double *values) {
  Numbers *result = NULL;
  int status = forward(self, "get", references, n, NULL, 0, &result);
  if (result && n) memcpy(values, result->values, n * sizeof(double));
  free(result);
  return status;
}

EXPORT int fmi2DoStep(Instance *self, double time, double size, int no_rollback) {
  double span[] = {time, time + size};
  return forward(self, "step", NULL, 0, span, 2, NULL);
}

EXPORT int fmi2GetRealStatus(Instance *self, int kind, double *value) {
  Numbers *result = NULL;
  if (kind != LAST_SUCCESSFUL_TIME) return DISCARD;
  int status = forward(self, "time", NULL, 0, NULL, 0, &result);
  if (result) *value = result->values[0];
  free(result);
  return status;
}

EXPORT int fmi2GetBooleanStatus(Instance *self, int kind, int *value) {
  if (kind != TERMINATED) return DISCARD;
  *value = 0;
  return OK;
}

EXPORT int fmi2FreeFMUstate(Instance *self, Numbers **state) {
  if (state) {
    free(*state);
    *state = NULL;
  }
  return OK;
}

EXPORT int fmi2GetFMUstate(Instance *self, Numbers **state) {
  fmi2FreeFMUstate(self, state);
  return forward(self, "save", NULL, 0, NULL, 0, state);
}

EXPORT int fmi2SetFMUstate(Instance *self, const Numbers *state) {
  if (!state) return fail(self, "The state is NULL.");
  return forward(self, "restore", NULL, 0, state->values, state->count, NULL);
}

EXPORT int fmi2SerializedFMUstateSize(Instance *self, const Numbers *state, size_t *size) {
  if (!state) return fail(self, "The state is NULL.");
  *size = state->count * sizeof(double);
  return OK;
}

EXPORT int fmi2SerializeFMUstate(Instance *self, const Numbers *state, char *bytes, size_t size) {
  if (!state || size < state->count * sizeof(double)) return fail(self, "The state does not fit.");
  memcpy(bytes, state->values, state->count * sizeof(double));
  return OK;
}

EXPORT int fmi2DeSerializeFMUstate(Instance *self, const char *bytes, size_t size, Numbers **state) {
  if (size % sizeof(double)) return fail(self, "These bytes are not a state.");
  if (!(*state = numbers(size / sizeof(double)))) return fail(self, "Out of memory.");
  memcpy((*state)->values, bytes, size);
  return OK;
}

/* The standard wants every function exported, even one that has nothing to do. */
#define NO_VARIABLES(function)                                                           \
  EXPORT int function(Instance *self, const unsigned *references, size_t n, void *values) { \
    return n ? fail(self, #function ": all variables are Real.") : OK;                   \
  }
#define NOT_OFFERED(function, status) \
  EXPORT int function(Instance *self) { return status; }

NO_VARIABLES(fmi2GetInteger)
NO_VARIABLES(fmi2SetInteger)
NO_VARIABLES(fmi2GetBoolean)
NO_VARIABLES(fmi2SetBoolean)
NO_VARIABLES(fmi2GetString)
NO_VARIABLES(fmi2SetString)
NOT_OFFERED(fmi2GetDirectionalDerivative, fail(self, "Directional derivatives are not offered."))
NOT_OFFERED(fmi2SetRealInputDerivatives, fail(self, "Inputs are not interpolated."))
NOT_OFFERED(fmi2GetRealOutputDerivatives, fail(self, "Output derivatives are not offered."))
NOT_OFFERED(fmi2CancelStep, fail(self, "Steps are not asynchronous."))
NOT_OFFERED(fmi2GetStatus, DISCARD)
NOT_OFFERED(fmi2GetIntegerStatus, DISCARD)
NOT_OFFERED(fmi2GetStringStatus, DISCARD)
