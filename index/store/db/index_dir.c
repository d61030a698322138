#include "index/store/db/index_dir.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/base/table.h"

#include <ctype.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#define GENERATION_PREFIX "g-"

char *index_dir_named_after(const char *folder, const char *root) {
    char name[33];
    snprintf(name, sizeof name, "%s", path_name(root));
    for (char *at = name; *at; at++)
        if (!isalnum((unsigned char)*at) && *at != '-')
            *at = '_';
    return string_format("%s/%s-%016" PRIx64, folder, name, hash_bytes(root, strlen(root)));
}

char *index_dir_path(const char *index_folder, const char *root) {
    char *folder = index_dir_named_after(index_folder, root),
         *index_dir = string_format("%s/v%d", folder, INDEX_FORMAT);
    free(folder);
    return index_dir;
}

char *index_dir_current(const char *index_dir) {
    char *link = path_join(index_dir, "current"), name[64] = "";
    bool found = readlink(link, name, sizeof name - 1) > 0 && string_starts_with(name, GENERATION_PREFIX) &&
                 !strchr(name, '/');
    free(link);
    return found ? path_join(index_dir, name) : NULL;
}

int generation_pin(const char *generation) {
    int descriptor = open(generation, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor >= 0)
        fcntl(descriptor, F_OFD_SETLK, &(struct flock){.l_type = F_RDLCK});
    return descriptor;
}

bool generation_is_pinned(const char *generation) {
    struct flock probe = {.l_type = F_WRLCK};
    int descriptor = open(generation, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    bool is_pinned =
        descriptor >= 0 && fcntl(descriptor, F_OFD_GETLK, &probe) == 0 && probe.l_type != F_UNLCK;
    if (descriptor >= 0)
        close(descriptor);
    return is_pinned;
}

char *index_dir_create_generation(const char *index_dir, struct error *error) {
    char *generation = path_join(index_dir, GENERATION_PREFIX "XXXXXX");
    if (mkdtemp(generation))
        return generation;
    error_format_system(error, "create a folder in", index_dir);
    free(generation);
    return NULL;
}

bool index_dir_publish(const char *index_dir, const char *generation, struct error *error) {
    char *next = path_join(index_dir, "next"), *current = path_join(index_dir, "current");
    unlink(next);
    bool done = (symlink(path_name(generation), next) == 0 && rename(next, current) == 0) ||
                error_set_system(error, "replace", current);
    free(next);
    free(current);
    return done;
}

void index_dir_sweep(const char *index_dir) {
    char *current = index_dir_current(index_dir);
    string_list names = folder_list(index_dir);
    for (size_t i = 0; i < names.count; i++) {
        char *path = path_join(index_dir, names.items[i]);
        if (string_starts_with(names.items[i], GENERATION_PREFIX) && !string_equal(path, current) &&
            !generation_is_pinned(path))
            folder_remove(path);
        free(path);
    }
    for (int format = INDEX_FORMAT - 1; format >= 0; format--) {
        char *path = string_format("%s/../v%d", index_dir, format);
        folder_remove(path);
        free(path);
    }
    string_list_release(&names);
    free(current);
}

void index_dir_remove(const char *index_dir) {
    /* The link goes first, so that no reader finds half a generation; the label last, so that a removal that
     * is interrupted can be finished. */
    static const char *const patterns[] = {"current",    "next",         (GENERATION_PREFIX "??????"),
                                           "queries.db", "queries.db-*", "moving.zip*",
                                           "lock.next",  "lock",         "root"};
    string_list names = folder_list(index_dir);
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        for (size_t j = 0; j < names.count; j++) {
            char *path = path_join(index_dir, names.items[j]);
            if (fnmatch(patterns[i], names.items[j], 0) == 0)
                folder_remove(path);
            free(path);
        }
    }
    char *folder = path_parent(index_dir);
    rmdir(index_dir);
    rmdir(folder);
    free(folder);
    string_list_release(&names);
}
