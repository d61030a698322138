#include "index/source/glob.h"

#include "index/base/strings.h"

#include <fnmatch.h>
#include <limits.h>
#include <string.h>
#include <strings.h>

static const char *next_name(const char *path) {
    const char *slash = strchrnul(path, '/');
    return *slash ? slash + 1 : slash;
}

static bool name_matches(const char *pattern, const char *path, enum glob_case letter_case) {
    char wanted[PATH_MAX], name[NAME_MAX + 1];
    size_t wanted_length = strcspn(pattern, "/"), length = strcspn(path, "/");
    if (wanted_length >= sizeof wanted || length >= sizeof name)
        return false;
    *(char *)mempcpy(wanted, pattern, wanted_length) = '\0';
    *(char *)mempcpy(name, path, length) = '\0';
    return fnmatch(wanted, name, letter_case == GLOB_ANY_CASE ? FNM_CASEFOLD : 0) == 0;
}

bool glob_match(const char *pattern, const char *path, enum glob_case letter_case) {
    /* Only the latest `**` ever needs another try, which keeps the work quadratic at worst. */
    const char *retry_pattern = NULL, *retry_path = NULL;
    while (*path) {
        if (pattern[0] == '*' && pattern[1] == '*' && (pattern[2] == '/' || !pattern[2])) {
            if (!pattern[2])
                return true;
            pattern += 3;
            retry_pattern = pattern;
            retry_path = path;
        } else if (*pattern && name_matches(pattern, path, letter_case)) {
            pattern = next_name(pattern);
            path = next_name(path);
        } else if (retry_pattern) {
            pattern = retry_pattern;
            retry_path = next_name(retry_path);
            path = retry_path;
        } else {
            return false;
        }
    }
    return !*pattern;
}

bool glob_match_anywhere(const char *pattern, const char *path) {
    bool anchored = *pattern == '/' || string_starts_with(pattern, "./");
    pattern += anchored ? strcspn(pattern, "/") + 1 : 0;
    if (anchored ? strncasecmp(path, pattern, strlen(pattern)) == 0 : strcasestr(path, pattern) != NULL)
        return true;
    if (!strpbrk(pattern, "*?["))
        return false;
    char *glob =
        string_format("%s%s%s**", anchored ? "" : "**/", pattern, string_ends_with(pattern, "/") ? "" : "/");
    bool matches = glob_match(glob, path, GLOB_ANY_CASE);
    glob[strlen(glob) - strlen("/**")] = '\0';
    matches = matches || (!string_ends_with(pattern, "/") && glob_match(glob, path, GLOB_ANY_CASE));
    free(glob);
    return matches;
}
