/* Finds the JVM of this process, or starts one. It is never stopped: JNI cannot start a second. */
#include <locale.h>

#define LONGEST_PATH 4096

#ifdef _WIN32
#include <windows.h>
#define JVM_LIBRARY "bin/server/jvm.dll"
#define JAVA_PROGRAM "java.exe"
#define PATH_SEPARATOR ";"
#define realpath(path, resolved) _fullpath(resolved, path, LONGEST_PATH)
#define open_library(path) LoadLibraryExA(path, NULL, LOAD_WITH_ALTERED_SEARCH_PATH)
#define find_symbol(library, name) ((void *)GetProcAddress(library, name))
#define LOADED GetModuleHandleA("jvm.dll")
#else
#include <dlfcn.h>
#ifdef __APPLE__
#define JVM_LIBRARY "lib/server/libjvm.dylib"
#else
#define JVM_LIBRARY "lib/server/libjvm.so"
#endif
#define JAVA_PROGRAM "java"
#define PATH_SEPARATOR ":"
#define open_library(path) dlopen(path, RTLD_NOW | RTLD_GLOBAL)
#define find_symbol(library, name) dlsym(library, name)
#define LOADED RTLD_DEFAULT
#endif

static FILE *open_file(const char *folder, const char *name) {
  char path[LONGEST_PATH + 32];
  snprintf(path, sizeof path, "%s/%s", folder, name);
  return fopen(path, "r");
}

/* Loads the JVM of an installation, if it is new enough. */
static void *load_from(const char *home) {
  char text[LONGEST_PATH + 32];
  int version = 0;
  FILE *release = home ? open_file(home, "release") : NULL;
  if (!release) return NULL;
  while (!version && fgets(text, sizeof text, release)) {
    sscanf(text, "JAVA_VERSION=\"%d", &version);
  }
  fclose(release);
  snprintf(text, sizeof text, "%s/" JVM_LIBRARY, home);
  return version >= 17 ? open_library(text) : NULL;
}

static void *load_from_path(void) {
  char program[LONGEST_PATH];
  char home[LONGEST_PATH];
  void *library = NULL;
  for (const char *rest = getenv("PATH"); rest && *rest && !library;) {
    int length = (int)strcspn(rest, PATH_SEPARATOR);
    snprintf(program, sizeof program, "%.*s/" JAVA_PROGRAM, length, rest);
    if (realpath(program, home) && strlen(home) > strlen("/bin/" JAVA_PROGRAM)) {
      home[strlen(home) - strlen("/bin/" JAVA_PROGRAM)] = 0;
      library = load_from(home);
    }
    rest += length + (rest[length] != 0);
  }
  return library;
}

static void *load_exporting(const char *resources) {
  char home[LONGEST_PATH];
  FILE *note = open_file(resources, "java-home.txt");
  if (!note) return NULL;
  int found = fgets(home, sizeof home, note) != NULL;
  fclose(note);
  return found ? load_from(home) : NULL;
}

static JavaVM *running_jvm(void *library) {
  jint (*created)(JavaVM **, jsize, jsize *) = find_symbol(library, "JNI_GetCreatedJavaVMs");
  JavaVM *vm = NULL;
  jsize count = 0;
  return created && created(&vm, 1, &count) == JNI_OK && count > 0 ? vm : NULL;
}

static JavaVM *find_jvm(const char *resources) {
  JavaVM *vm = running_jvm(LOADED);
  if (vm) return vm;
  void *library = load_from(getenv("JAVA_HOME"));
  if (!library) library = load_from_path();
  if (!library) library = load_exporting(resources);
  if (!library) return NULL;

  /* -Xrs leaves Ctrl-C to the host. */
  JavaVMOption options[] = {{"-Xrs", NULL}, {"-XX:+UseSerialGC", NULL}, {"-XX:-UsePerfData", NULL}};
  JavaVMInitArgs arguments = {JNI_VERSION_1_8, 3, options, JNI_TRUE};
  jint (*create)(JavaVM **, void **, void *) = find_symbol(library, "JNI_CreateJavaVM");
  void *env;
  /* The JVM sets the locale of the whole process. */
  char *locale = strdup(setlocale(LC_ALL, NULL));
  int created = create && create(&vm, &env, &arguments) == JNI_OK;
  setlocale(LC_ALL, locale);
  free(locale);
  if (!created) return running_jvm(library);
  (*vm)->DetachCurrentThread(vm);
  return vm;
}
