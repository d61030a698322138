/* Loads shared libraries with dlopen() when they are first needed. libcurl, libgit2 and libarchive bring in
 * some forty others, and linking them would make every start several times slower. */
#pragma once

#include "index/base/error.h"

#include <stddef.h>

struct library {
    const char *soname;  /* of the version whose headers we were built with */
    const char *names;   /* of the functions to look up, with a space after each */
    void *functions;     /* a struct with a pointer for each name */
    void (*start)(void); /* optional; called once, after the library is loaded */
    bool is_loaded;
};

#define LIBRARY_POINTER(name) __typeof__(name) *(name);
#define LIBRARY_NAME(name) #name " "
/* Defines a struct `calls` with a pointer for each function that EACH(X) lists, and `calls`_library to pass
 * to library_load(). */
#define LIBRARY(calls, soname, EACH, start)                                                                  \
    static struct { EACH(LIBRARY_POINTER) }(calls);                                                          \
    static struct library calls##_library = {soname, EACH(LIBRARY_NAME), &(calls), start, false}

/* Loads a library and fills in its function pointers, unless that is done already. Any thread may call this.
 * A library is never unloaded. */
bool library_load(struct library *library, struct error *error);
