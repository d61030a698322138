/* tagseek-tagger: tags files with tree-sitter. It runs as a child of tagseek, in the filter mode of ctags: it
 * reads file names, one a line, and answers each with tags and a terminator. A grammar that hangs or crashes
 * then costs only this process. */
#include "index/analyze/ctags/tags.h"
#include "index/analyze/tree_sitter.h"
#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "tagger/grammar.h"

#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

static const struct {
    const char *extension;
    const struct grammar *grammar;
} grammars[] = {
    {".ts", &typescript_grammar}, {".tsx", &tsx_grammar},   {".js", &javascript_grammar},
    {".java", &java_grammar},     {".cs", &csharp_grammar}, {".php", &php_grammar},
    {".py", &python_grammar},     {".rb", &ruby_grammar},   {".rs", &rust_grammar},
};

static bool answer(const char *path) {
    struct buffer text = {0}, output = {0};
    int descriptor = file_open(path, FILE_FOLLOW_LINKS, &(struct stat){0});
    bool done = descriptor >= 0 && file_read_until(descriptor, &text, INT32_MAX);
    for (size_t i = 0; done && i < COUNT_OF(grammars); i++)
        if (string_equal(path_extension(path), grammars[i].extension))
            grammar_tag(grammars[i].grammar, &text, &output);
    buffer_append_text(&output, TAGS_END_OF_FILE "\n");
    done = done && file_write_all(STDOUT_FILENO, output.data, output.length);
    if (!done)
        perror(path);
    if (descriptor >= 0)
        close(descriptor);
    buffer_release(&text);
    buffer_release(&output);
    return done;
}

/* A syntax tree can take hundreds of times the memory of its text. Past this limit the tagger ends, and ctags
 * gets the file. The sanitizers reserve far more address space than that. */
static void limit_memory(void) {
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
    enum { MAX_MEMORY = 1 << 30 };
    struct rlimit limit;
    if (getrlimit(RLIMIT_DATA, &limit) == 0 && limit.rlim_cur > MAX_MEMORY)
        setrlimit(RLIMIT_DATA, &(struct rlimit){MAX_MEMORY, limit.rlim_max});
#endif
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
}

int main(int count, char **arguments) {
    if (!string_equal(arguments[count - 1], TREE_SITTER_TAGGER_VERSION)) {
        fputs(TREE_SITTER_TAGGER_NAME " is run by the tagseek of the same version, as\n"
                                      "  echo FILE | " TREE_SITTER_TAGGER_NAME " " TREE_SITTER_TAGGER_VERSION
                                      "\n",
              stderr);
        return 2;
    }
    limit_memory();
    char path[4096];
    while (fgets(path, sizeof path, stdin)) {
        path[strcspn(path, "\n")] = '\0';
        if (!answer(path))
            return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
