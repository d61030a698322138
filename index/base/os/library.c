#include "index/base/os/library.h"

#include "index/base/memory.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

static bool load(struct library *library, struct error *error) {
    void *handle = dlopen(library->soname, RTLD_LAZY), *found = handle;
    char *slot = library->functions;
    for (const char *at = library->names; found && *at; at = strchr(at, ' ') + 1, slot += sizeof found) {
        char *name = memory_copy(at, strcspn(at, " "));
        found = dlsym(handle, name);
        memcpy(slot, &found, sizeof found);
        free(name);
    }
    if (found && library->start)
        library->start();
    return found || error_set(error, ERROR_FAILED, "cannot load %s", dlerror());
}

bool library_load(struct library *library, struct error *error) {
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&mutex);
    bool is_loaded = library->is_loaded = library->is_loaded || load(library, error);
    pthread_mutex_unlock(&mutex);
    return is_loaded;
}
