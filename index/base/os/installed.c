#include "index/base/os/installed.h"

#include "index/base/os/path.h"
#include "index/base/strings.h"

#include <limits.h>
#include <unistd.h>

char *installed_file(const char *relative, int mode) {
    char own[PATH_MAX] = "";
    if (readlink("/proc/self/exe", own, sizeof own - 1) < 0)
        return NULL;
    char *path = string_format("%.*s%s", (int)(path_name(own) - own), own, relative);
    path_normalize(path);
    if (access(path, mode) != 0)
        string_replace(&path, NULL);
    return path;
}
