#include "index/analyze/analyzer.h"

#include "index/analyze/ctags/locate.h"
#include "index/analyze/elf_listing.h"
#include "index/analyze/embedded/notebook.h"
#include "index/analyze/embedded/scripts.h"
#include "index/analyze/imports/modules.h"
#include "index/analyze/lang/positions.h"
#include "index/analyze/objective_cpp.h"
#include "index/analyze/tree_sitter.h"
#include "index/base/os/path.h"
#include "index/base/table.h"

/* Raise this whenever a file could get other symbols from the same taggers. Indexes are then rebuilt. */
enum { ANALYZER_VERSION = 2 };

static bool listing_claims(const struct tagging *tagging) {
    return string_equal(tagging->language.name, ELF_LISTING_LANGUAGE);
}

static bool listing_analyzes(struct tagging *tagging, struct error *error) {
    (void)error;
    elf_listing_read(tagging->text, &tagging->symbols);
    locate_symbols(&tagging->symbols, tagging->text, syntax_of(NULL));
    return true;
}

/* Tags the code that is embedded in a file as if it were a file called `file_name`. */
static bool tag_embedded(struct tagging *tagging, const char *file_name, const struct buffer *code,
                         const source_map *map, struct error *error) {
    struct tagging inner = *tagging;
    inner.file_name = file_name;
    inner.text = code;
    inner.language = language_detect(tagging->catalog, file_name, code);
    bool done = tagging_suits_tree_sitter(&inner)
                    ? tag_with_tree_sitter(&inner, error)
                    : !tagging_suits_ctags(&inner) || tag_with_ctags(&inner, error);
    symbols_map_back(&inner.symbols, code, map, tagging->text);
    tagging->symbols = inner.symbols;
    /* The user's own patterns for the outer language count too. */
    return done &&
           (!tagging_suits_ctags(tagging) ||
            tagging_add_from_ctags(tagging, &(struct syntax_error){0, SIZE_MAX}, 1, ~(kind_set)0, error));
}

static bool component_claims(const struct tagging *tagging) {
    return scripts_are_embedded_in(tagging->language.name);
}

static bool component_analyzes(struct tagging *tagging, struct error *error) {
    struct buffer code = {0};
    const char *file_name = scripts_extract(tagging->language.name, tagging->text, &code);
    bool done = tag_embedded(tagging, file_name, &code, &(source_map){0}, error);
    buffer_release(&code);
    return done;
}

static bool notebook_claims(const struct tagging *tagging) {
    return string_equal(tagging->language.name, NOTEBOOK_LANGUAGE);
}

static bool notebook_analyzes(struct tagging *tagging, struct error *error) {
    struct buffer code = {0};
    source_map map = {0};
    char kernel[NOTEBOOK_LANGUAGE_SIZE];
    const char *language = notebook_code(tagging->text, &code, &map, kernel) && tagging->catalog
                               ? catalog_language_of_interpreter(tagging->catalog, kernel)
                               : NULL,
               *file_name = language ? catalog_sample_name(tagging->catalog, language) : NULL;
    bool done = !file_name || !code.length || tag_embedded(tagging, file_name, &code, &map, error);
    /* No other file can import a notebook's names. */
    for (size_t i = 0; i < tagging->symbols.list.count; i++)
        tagging->symbols.list.items[i].file_scope = true;
    buffer_release(&code);
    vector_release(&map);
    return done;
}

/* The first analyzer that claims a file gets it. A file that none claims is plain text, with no symbols. */
static const struct {
    const char *name;
    bool (*claims)(const struct tagging *tagging);
    bool (*analyzes)(struct tagging *tagging, struct error *error);
} analyzers[] = {
    {"ELF symbols", listing_claims, listing_analyzes},
    {"embedded scripts", component_claims, component_analyzes},
    {"notebook cells", notebook_claims, notebook_analyzes},
    {"ctags", tagging_is_objective_cpp, tag_objective_cpp},
    {"tree-sitter", tagging_suits_tree_sitter, tag_with_tree_sitter},
    {"ctags with macro expansion", tagging_suits_preprocessing, tag_preprocessed},
    {"ctags", tagging_suits_ctags, tag_with_ctags},
};

const char *analyzer_describe(const struct catalog *catalog, const char *path, const struct buffer *text) {
    struct tagging tagging = {.catalog = catalog,
                              .file_name = path_name(path),
                              .text = text,
                              .language = language_detect(catalog, path_name(path), text)};
    for (size_t i = 0; i < COUNT_OF(analyzers); i++)
        if (analyzers[i].claims(&tagging))
            return analyzers[i].name;
    return catalog ? "none (text only)" : "none (ctags is missing)";
}

int64_t analyzer_fingerprint(void) {
    char *versions =
        string_format("%d %s", ANALYZER_VERSION, tree_sitter_program() ? TREE_SITTER_TAGGER_VERSION : "");
    uint64_t hash = hash_bytes(versions, strlen(versions));
    free(versions);
    return (int64_t)hash;
}

/* Reads the imports of a file, or of the scripts in it. */
static void read_imports(const struct analysis_request *request, struct analysis *analysis) {
    struct buffer code = {0};
    if (scripts_are_embedded_in(analysis->language))
        scripts_extract(analysis->language, request->text, &code);
    modules_read(request->path, analysis->language, code.length ? &code : request->text, &analysis->symbols,
                 &analysis->imports);
    buffer_release(&code);
}

bool analyzer_run(const struct analysis_request *request, struct analysis *analysis, struct error *error) {
    const char *file_name = path_name(request->path);
    struct tagging tagging = {.taggers = request->taggers,
                              .catalog = request->catalog,
                              .timeout = request->timeout,
                              .cancel = request->cancel,
                              .file_name = file_name,
                              .text = request->text,
                              .macros = {request->path, request->macros, request->predefined_macros},
                              .language = language_detect(request->catalog, file_name, request->text)};
    bool done = true;
    if (request->known) {
        tagging.language.name = request->known->language;
        tagging.symbols = request->known->symbols;
        tagging.used_macros = request->known->used_macros;
    }
    for (size_t i = 0; !request->known && request->text->length && i < COUNT_OF(analyzers); i++) {
        if (analyzers[i].claims(&tagging)) {
            done = analyzers[i].analyzes(&tagging, error);
            break;
        }
    }
    *analysis = (struct analysis){
        .language = string_copy(tagging.language.name),
        .file_class = !request->is_member        ? file_class_of(request->path, request->text)
                      : listing_claims(&tagging) ? FILE_CLASS_BINARY
                                                 : FILE_CLASS_ARCHIVED,
        .symbols = tagging.symbols,
        .used_macros = tagging.used_macros,
    };
    read_imports(request, analysis);
    prose_render(&analysis->prose, analysis->language, request->text, request->prose);
    return done;
}

void analysis_release(struct analysis *analysis) {
    free(analysis->language);
    symbols_release(&analysis->symbols);
    imports_release(&analysis->imports);
    prose_release(&analysis->prose);
    vector_release(&analysis->used_macros);
    *analysis = (struct analysis){0};
}
