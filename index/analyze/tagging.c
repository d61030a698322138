#include "index/analyze/tagging.h"

#include "index/analyze/ctags/ascii_escape.h"
#include "index/analyze/ctags/locate.h"
#include "index/analyze/ctags/long_lines.h"
#include "index/analyze/ctags/patterns.h"
#include "index/analyze/lang/positions.h"
#include "index/analyze/macros/constant_header.h"
#include "index/analyze/macros/expanded_symbols.h"
#include "index/analyze/macros/preprocess.h"
#include "index/analyze/tree_sitter.h"
#include "index/base/os/log.h"

enum {
    BYTES_PER_TIMEOUT = 4 * 1024 * 1024, /* a text gets the timeout once more for each this many bytes */
    /* A syntax tree takes up to a hundred times the memory of its text, so a larger text goes to ctags. */
    MAX_TREE_SITTER_BYTES = 12 * 1024 * 1024,
    /* A smaller header costs ctags too little to be worth a second way of tagging. */
    MIN_CONSTANT_HEADER_BYTES = 16 * 1024,
};

/* The kinds that ctags rarely gives to anything but a definition, even in broken code. */
#define DEPENDABLE_KINDS                                                                                     \
    (KIND_BIT(KIND_CLASS) | KIND_BIT(KIND_INTERFACE) | KIND_BIT(KIND_STRUCT) | KIND_BIT(KIND_ENUM) |         \
     KIND_BIT(KIND_TYPE) | KIND_BIT(KIND_MODULE) | KIND_BIT(KIND_NAMESPACE) | KIND_BIT(KIND_FUNCTION) |      \
     KIND_BIT(KIND_METHOD))

struct taggers taggers_create(const char *scratch_folder) {
    return (struct taggers){tagger_create(scratch_folder), tagger_create(scratch_folder)};
}

void taggers_release(struct taggers *taggers) {
    tagger_destroy(taggers->ctags);
    tagger_destroy(taggers->tree_sitter);
}

bool tagging_suits_ctags(const struct tagging *tagging) {
    return tagging->language.ctags_name;
}

bool tagging_suits_preprocessing(const struct tagging *tagging) {
    return tagging_suits_ctags(tagging) && preprocess_suits(tagging->language.name);
}

bool tagging_suits_tree_sitter(const struct tagging *tagging) {
    return tree_sitter_file_name(tagging->language.name, tagging->file_name) && tree_sitter_program() &&
           tagging->text->length <= MAX_TREE_SITTER_BYTES;
}

static int64_t timeout_milliseconds(const struct tagging *tagging) {
    return (int64_t)(1000 * tagging->timeout * (1 + (double)tagging->text->length / BYTES_PER_TIMEOUT));
}

/* Tags `text`, which stands for the tagging's own. */
static bool run_ctags(struct tagging *tagging, const struct buffer *text, struct error *error) {
    struct buffer escaped = {0};
    struct tagger_request request = {"ctags",
                                     catalog_program(tagging->catalog),
                                     catalog_kind_options(tagging->catalog),
                                     tagging->language.ctags_name,
                                     ascii_escape_text(tagging->language.name, text, &escaped) ? &escaped
                                                                                               : text,
                                     timeout_milliseconds(tagging),
                                     tagging->cancel};
    struct tag_reader reader = {.symbols = &tagging->symbols};
    bool done = tagger_run(tagging->taggers->ctags, &request, &reader, error);
    if (escaped.length)
        ascii_unescape_symbols(&tagging->symbols);
    buffer_release(&escaped);
    if (!done)
        return false;
    language_settle(&tagging->language, reader.language);
    locate_symbols(&tagging->symbols, text, syntax_of(tagging->language.name));
    symbols_restore_prefixes(&tagging->symbols, text, name_rule_of(tagging->language.name));
    if (catalog_is_by_patterns(tagging->catalog, tagging->language.name))
        patterns_refine(tagging->language.name, text, &tagging->symbols);
    return true;
}

bool tag_with_ctags(struct tagging *tagging, struct error *error) {
    struct buffer broken = {0};
    source_map map = {0};
    bool is_broken = long_lines_break(tagging->language.name, tagging->text, &broken, &map);
    bool done = run_ctags(tagging, is_broken ? &broken : tagging->text, error);
    if (is_broken)
        symbols_map_back(&tagging->symbols, &broken, &map, tagging->text);
    buffer_release(&broken);
    vector_release(&map);
    return done;
}

bool tag_preprocessed(struct tagging *tagging, struct error *error) {
    const struct buffer *original = tagging->text;
    if (original->length >= MIN_CONSTANT_HEADER_BYTES &&
        string_ends_with(tagging->language.ctags_name, ".h") &&
        constant_header_tag(original, TAGGER_MAX_TAGS, &tagging->symbols))
        return true;
    struct preprocessed preprocessed;
    preprocess(tagging->language.name, original, &tagging->macros, &preprocessed, &tagging->used_macros);
    if (preprocessed.text.length)
        tagging->text = &preprocessed.text;
    bool done = tag_with_ctags(tagging, error);
    tagging->text = original;
    if (preprocessed.text.length)
        expanded_symbols_map_back(&tagging->symbols, &preprocessed, original);
    preprocessed_release(&preprocessed);
    return done;
}

bool tagging_add_from_ctags(struct tagging *tagging, const struct syntax_error *ranges, size_t count,
                            kind_set kinds, struct error *error) {
    struct tagging second = *tagging;
    second.symbols = (struct symbols){0};
    bool done = tag_with_ctags(&second, error);
    struct symbols *symbols = &tagging->symbols;
    size_t own_count = symbols->list.count, own = 0, range = 0;
    for (size_t i = 0; i < second.symbols.list.count; i++) {
        struct symbol symbol = second.symbols.list.items[i];
        while (range < count && ranges[range].end <= symbol.offset)
            range++;
        while (own < own_count && symbols->list.items[own].offset < symbol.offset)
            own++;
        if (range == count || symbol.offset < ranges[range].start || !(kinds & KIND_BIT(symbol.kind)) ||
            (own < own_count && symbols->list.items[own].offset == symbol.offset))
            continue;
        symbol.name = arena_copy_text(&symbols->names, symbol.name);
        symbol.container = arena_copy_text(&symbols->names, symbol.container);
        vector_push(&symbols->list, symbol);
    }
    symbols_release(&second.symbols);
    symbols_place(symbols, tagging->text);
    return done;
}

bool tag_with_tree_sitter(struct tagging *tagging, struct error *error) {
    struct tagger_request request = {"tree-sitter",
                                     tree_sitter_program(),
                                     &(string_list){(char *[]){TREE_SITTER_TAGGER_VERSION}, 1, 1},
                                     tree_sitter_file_name(tagging->language.name, tagging->file_name),
                                     tagging->text,
                                     timeout_milliseconds(tagging),
                                     tagging->cancel};
    struct tag_reader reader = {.symbols = &tagging->symbols};
    if (!tagger_run(tagging->taggers->tree_sitter, &request, &reader, error)) {
        if (error->code == ERROR_CANCELLED || !tagging_suits_ctags(tagging))
            return false;
        log_debug("tagger: %s: %s; ctags stands in", tagging->file_name, error->message);
        return tag_with_ctags(tagging, error);
    }
    symbols_place(&tagging->symbols, tagging->text);
    if (!reader.error_count || !tagging_suits_ctags(tagging) ||
        tagging_add_from_ctags(tagging, reader.errors, reader.error_count, DEPENDABLE_KINDS, error) ||
        error->code == ERROR_INVALID)
        return true;
    symbols_release(&tagging->symbols);
    return false;
}
