#include "index/analyze/tree_sitter.h"

#include "index/base/os/installed.h"
#include "index/base/strings.h"

#include <pthread.h>
#include <unistd.h>

/* The first row that fits a file counts. tagger/main.c knows the same file names. Cython has no grammar. */
static const struct {
    const char *language, *extension, *file_name;
} grammars[] = {
    {"TypeScript", ".tsx", "input.tsx"},
    {"TypeScript", "", "input.ts"},
    {"JavaScript", "", "input.js"},
    {"Java", "", "input.java"},
    {"C#", "", "input.cs"},
    {"PHP", "", "input.php"},
    {"Python", ".pyx", NULL},
    {"Python", ".pxd", NULL},
    {"Python", ".pxi", NULL},
    {"Python", "", "input.py"},
    {"Ruby", "", "input.rb"},
    {"Rust", "", "input.rs"},
};

const char tree_sitter_languages[] = "TypeScript, JavaScript, Python, Java, C#, PHP, Ruby and Rust";

static char *program;

static void find_program(void) {
    program = installed_file(TREE_SITTER_TAGGER_NAME, X_OK);
    if (!program)
        program = installed_file(INSTALLED_HELPERS TREE_SITTER_TAGGER_NAME, X_OK);
}

const char *tree_sitter_program(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, find_program);
    return program;
}

const char *tree_sitter_file_name(const char *language, const char *file_name) {
    for (size_t i = 0; i < COUNT_OF(grammars); i++)
        if (string_equal(language, grammars[i].language) &&
            string_ends_with(file_name, grammars[i].extension))
            return grammars[i].file_name;
    return NULL;
}
