/* Libraries that are loaded when they are first needed. libcurl, libgit2 and libarchive bring in some forty
 * others, and linking them would make every start several times slower. */
#pragma once

#include "index/base/error.h"

#include <stddef.h>

struct library {
    const char *soname;  /* that of the library whose headers we were built with */
    const char *names;   /* with a space after each */
    void *functions;     /* a struct with a pointer for each name */
    void (*start)(void); /* optional; called once it is loaded */
    bool is_loaded;
};

#define LIBRARY_POINTER(name) __typeof__(name) *(name);
#define LIBRARY_NAME(name) #name " "
/* Defines `calls`, with a member for each function that EACH(X) lists, and `calls`_library to load it by. */
#define LIBRARY(calls, soname, EACH, start)                                                                  \
    static struct { EACH(LIBRARY_POINTER) }(calls);                                                          \
    static struct library calls##_library = {soname, EACH(LIBRARY_NAME), &(calls), start, false}

/* For any thread. A library stays loaded. */
bool library_load(struct library *library, struct error *error);
