#include "index/analyze/tree_sitter.h"

#include "index/base/os/path.h"
#include "index/base/strings.h"

#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

/* The first row that fits a file counts. tagger/main.c knows the same file names. */
static const struct {
    const char *language, *extension, *file_name;
} grammars[] = {
    {"TypeScript", ".tsx", "input.tsx"},
    {"TypeScript", "", "input.ts"},
    {"JavaScript", "", "input.js"},
    {"Java", "", "input.java"},
    {"C#", "", "input.cs"},
    {"PHP", "", "input.php"},
    {"Ruby", "", "input.rb"},
    {"Rust", "", "input.rs"},
};

const char tree_sitter_languages[] = "TypeScript, JavaScript, Java, C#, PHP, Ruby and Rust";

static char program[PATH_MAX];

static void find_program(void) {
    static const char *const folders[] = {".", "../libexec/tagseek"};
    char own[PATH_MAX] = "";
    if (readlink("/proc/self/exe", own, sizeof own - 1) < 0)
        return;
    for (size_t i = 0; i < COUNT_OF(folders); i++) {
        int length = snprintf(program, sizeof program, "%.*s%s/" TREE_SITTER_TAGGER_NAME,
                              (int)(path_name(own) - own), own, folders[i]);
        path_normalize(program);
        if (length < PATH_MAX && access(program, X_OK) == 0)
            return;
    }
    *program = '\0';
}

const char *tree_sitter_program(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, find_program);
    return *program ? program : NULL;
}

const char *tree_sitter_file_name(const char *language, const char *file_name) {
    for (size_t i = 0; i < COUNT_OF(grammars); i++)
        if (string_equal(language, grammars[i].language) &&
            string_ends_with(file_name, grammars[i].extension))
            return grammars[i].file_name;
    return NULL;
}
