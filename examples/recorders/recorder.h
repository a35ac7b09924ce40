/* Writes run.trace for `envbench pick`, from C or C++. Include it in as many files as you like.
 *
 * In C, keep an envtrace_id in each environment and call these functions. In C++, give each environment a Traced
 * member, which also prints its drop. Make the outermost scope before you start any thread. */

#ifndef ENVTRACE_H
#define ENVTRACE_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef long envtrace_id;

/* The linker keeps one copy of these, however many files include the header. */
#ifdef _MSC_VER
#include <intrin.h>
#define ENVTRACE_SHARED __declspec(selectany)
#define ENVTRACE_NEXT_ID() _InterlockedIncrement(&envtrace_made)
#else
#define ENVTRACE_SHARED __attribute__((weak))
#define ENVTRACE_NEXT_ID() __atomic_add_fetch(&envtrace_made, 1, __ATOMIC_RELAXED)
#endif
ENVTRACE_SHARED FILE *envtrace_file = NULL;
ENVTRACE_SHARED envtrace_id envtrace_made = 0;

/* A line is written in one call, so that no other thread can come between its parts. */
static inline void envtrace_print(const char *verb, envtrace_id id, envtrace_id from, const char *const *names,
                                  size_t count) {
  size_t size = 64, used, i;
  char *line;
  for (i = 0; i < count; i++) size += 2 + 4 * strlen(names[i]);
  if (!envtrace_file && (envtrace_file = fopen("run.trace", "w"))) fputs("envtrace 3\n", envtrace_file);
  if (!envtrace_file || !(line = (char *)malloc(size))) {
    perror("run.trace");
    exit(EXIT_FAILURE);
  }
  used = (size_t)snprintf(line, size, "%s %ld", verb, id);
  if (from) used += (size_t)snprintf(line + used, size - used, " %ld", from);
  for (i = 0; i < count; i++) {
    const unsigned char *c = (const unsigned char *)names[i];
    line[used++] = ' ';
    if (!*c) line[used++] = '\\';
    for (; *c; c++) {
      /* White space would split a name in two. */
      if (*c <= ' ' || *c == '\\') used += (size_t)snprintf(line + used, size - used, "\\%d;", *c);
      else line[used++] = (char)*c;
    }
  }
  line[used++] = '\n';
  fwrite(line, 1, used, envtrace_file);
  free(line);
}

/* A scope inside `parent`, or the outermost one if that is 0. */
static inline envtrace_id envtrace_scope(envtrace_id parent) {
  envtrace_id id = ENVTRACE_NEXT_ID();
  envtrace_print(parent ? "scope" : "new", id, parent, NULL, 0);
  return id;
}

/* A closure with these free variables. */
static inline envtrace_id envtrace_capture(envtrace_id parent, const char *const *names, size_t count) {
  envtrace_id id = ENVTRACE_NEXT_ID();
  envtrace_print("capture", id, parent, names, count);
  return id;
}

static inline void envtrace_add(envtrace_id id, const char *name) { envtrace_print("add", id, 0, &name, 1); }

/* Call these once for each read and each assignment, on the scope that the code is running in. */
static inline void envtrace_lookup(envtrace_id id, const char *name) { envtrace_print("lookup", id, 0, &name, 1); }
static inline void envtrace_assign(envtrace_id id, const char *name) { envtrace_print("assign", id, 0, &name, 1); }

/* Leave it out under a garbage collector. */
static inline void envtrace_drop(envtrace_id id) { envtrace_print("drop", id, 0, NULL, 0); }

#ifdef __cplusplus
#include <memory>
#include <string>

/* Its copies are the same scope, which is dropped with the last of them. */
class Traced {
 public:
  explicit Traced(const Traced *parent = nullptr)
      : id(new envtrace_id(envtrace_scope(parent ? *parent->id : 0)), [](envtrace_id *own) {
          envtrace_drop(*own);
          delete own;
        }) {}

  void add(const std::string &name) const { envtrace_add(*id, name.c_str()); }
  void lookup(const std::string &name) const { envtrace_lookup(*id, name.c_str()); }
  void assign(const std::string &name) const { envtrace_assign(*id, name.c_str()); }

 private:
  std::shared_ptr<envtrace_id> id;
};
#endif

#endif
