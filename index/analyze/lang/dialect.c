#include "index/analyze/lang/dialect.h"

#include "index/base/os/path.h"
#include "index/base/strings.h"
#include "index/base/table.h"

#include <string.h>

enum { LIKE_JAVA = DIALECT_BRACES | DIALECT_BARE_MEMBERS };

static const struct dialect dialects[] = {
    {"", "", 0, "", ""},
    {"C C++ CUDA ObjectiveC Asm YACC LdScript",
     ".c .h .cc .hh .cpp .hpp .cxx .hxx .c++ .h++ .inc .inl .ipp .tcc .def .cu .cuh .m .mm .s .y .l .lds",
     LIKE_JAVA | DIALECT_PREPROCESSOR | DIALECT_SEMICOLONS | DIALECT_ARROW_MEMBERS, "", ""},
    {"Python Jupyter", ".py .pyi .pyw .pyx .pxd .ipynb", DIALECT_ASSIGNMENT_BINDS | DIALECT_FILE_MODULES,
     "for as lambda", ""},
    {"JavaScript TypeScript Vue Svelte Astro", ".js .jsx .mjs .cjs .ts .tsx .mts .cts .vue .svelte .astro",
     DIALECT_BRACES | DIALECT_FAT_LAMBDAS | DIALECT_PLAIN_METHODS | DIALECT_FILE_MODULES, "let const var",
     ""},
    {"Go", ".go", DIALECT_BRACES | DIALECT_SHORT_DECLARATIONS, "var const", ""},
    {"Rust", ".rs", DIALECT_BRACES | DIALECT_SEMICOLONS | DIALECT_FAT_LAMBDAS | DIALECT_PATTERNS, "let for",
     ""},
    {"Java Kotlin Scala Groovy", ".java .kt .kts .scala .sc .groovy", LIKE_JAVA | DIALECT_THIN_LAMBDAS,
     "val var", "private"},
    {"C#", ".cs", LIKE_JAVA | DIALECT_FAT_LAMBDAS | DIALECT_SEMICOLONS, "var", ""},
    {"Swift", ".swift", LIKE_JAVA, "let var for", "private fileprivate"},
    {"Dart D", ".dart .d", LIKE_JAVA | DIALECT_FAT_LAMBDAS | DIALECT_SEMICOLONS, "var final auto", ""},
    {"Zig", ".zig", LIKE_JAVA | DIALECT_SEMICOLONS, "var const", ""},
    {"PHP", ".php", DIALECT_ARROW_MEMBERS | DIALECT_ASSIGNMENT_BINDS | DIALECT_BRACES | DIALECT_SEMICOLONS,
     "", "private"},
    {"Perl Perl6 Raku", ".pl .pm", DIALECT_ARROW_MEMBERS | DIALECT_BRACES | DIALECT_SEMICOLONS, "my", ""},
    {"Sh Zsh", ".sh .bash .zsh", DIALECT_BRACES, "local", ""},
    {"Protobuf Awk PowerShell R Tcl", "", LIKE_JAVA, "", ""},
    {"CSS SCSS", ".css .scss", DIALECT_BRACES | DIALECT_SEMICOLONS, "", ""},
    {"Ruby", ".rb .rake", DIALECT_BARE_MEMBERS | DIALECT_ASSIGNMENT_BINDS, "", ""},
    {"Lua", ".lua", 0, "local for", "local"},
    {"Lisp EmacsLisp Scheme Clojure", ".el .lisp .scm .clj", 0, "", ""},
    {"Cobol", ".cob .cbl", 0, "", ""},
    {"Fortran", ".f .for .f77 .f90 .f95 .f03 .f08", 0, "", ""},
    {"Ada", ".adb .ads", 0, "", ""},
    {"JSON", "", DIALECT_PROSE | DIALECT_BRACES, "", ""},
    {"Markdown ReStructuredText Asciidoc Text Man Tex Pod Diff HTML XML SVG Yaml TOML Iniconf ELF", "",
     DIALECT_PROSE, "", ""},
};

const struct dialect *dialect_of(const char *language) {
    for (size_t i = 1; language && *language && i < COUNT_OF(dialects); i++)
        if (string_among(dialects[i].languages, language, strlen(language)))
            return &dialects[i];
    return &dialects[0];
}

bool dialect_covers(const struct dialect *dialect, const char *own_path, const char *other_path) {
    const char *extension = path_extension(other_path);
    return strcmp(extension, path_extension(own_path)) == 0 ||
           (*extension && string_among(dialect->extensions, extension, strlen(extension)));
}

uint32_t dialect_hash(const struct dialect *dialect, const char *language) {
    /* A dialect without extensions only gathers languages that have the same traits. */
    const char *name = *dialect->extensions ? dialect->extensions : language ? language : "";
    return (uint32_t)hash_bytes(name, strlen(name)) | 1;
}
