#include "index/analyze/macros/expanded_symbols.h"

#include "index/analyze/lang/positions.h"
#include "index/base/strings.h"
#include "index/base/table.h"

static const struct expanded_word *word_at(const struct preprocessed *preprocessed, size_t offset) {
    size_t index;
    SEEK_FIRST(index, preprocessed->words.count, preprocessed->words.items[index].offset >= offset);
    return index < preprocessed->words.count && preprocessed->words.items[index].offset == offset
               ? &preprocessed->words.items[index]
               : NULL;
}

static bool is_helper(const struct symbol *symbol, const struct expanded_word *word) {
    if (word->origin == PP_ARGUMENT)
        return false;
    if (kind_is_local(symbol->kind) || strstr(symbol->name, "__LINE__") ||
        strstr(symbol->name, "__COUNTER__"))
        return true;
    /* Every use of a header's macro would define the names in its body again. Members have their type to tell
     * them apart. */
    if (word->origin == PP_BODY)
        return !word->is_own && !kind_is_member(symbol->kind) && symbol->kind != KIND_NAMESPACE;
    /* The standards reserve such names for the implementation. */
    if (symbol->kind == KIND_VARIABLE && symbol->file_scope)
        return *symbol->name == '_' || strstr(symbol->name, "__");
    return string_starts_with(symbol->name, "__") && (symbol->kind == KIND_VARIABLE || symbol->declaration);
}

static void remove_helpers(struct symbols *symbols, const struct preprocessed *preprocessed) {
    struct table defined = {0};
    for (size_t i = 0; preprocessed->words.count && i < symbols->list.count; i++) {
        const struct symbol *symbol = &symbols->list.items[i];
        if (!symbol->declaration && (symbol->kind == KIND_FUNCTION || symbol->kind == KIND_VARIABLE))
            table_put(&defined, symbol->name, strlen(symbol->name), &defined);
    }
    size_t kept = 0;
    for (size_t i = 0; i < symbols->list.count; i++) {
        const struct symbol *symbol = &symbols->list.items[i];
        const struct expanded_word *word = word_at(preprocessed, symbol->offset);
        /* A macro that exports or checks a name declares it once more. */
        if (!word || !(is_helper(symbol, word) ||
                       (symbol->declaration && table_get(&defined, symbol->name, strlen(symbol->name)))))
            symbols->list.items[kept++] = *symbol;
    }
    symbols->list.count = kept;
    table_release(&defined);
}

/* Of the symbols with one place, kind and name, the one with the shortest container stays. */
static void remove_repeats(struct symbols *symbols) {
    size_t kept = 0;
    for (size_t i = 0; i < symbols->list.count; i++) {
        struct symbol *symbol = &symbols->list.items[i], *last = kept ? &symbols->list.items[kept - 1] : NULL;
        if (!last || last->offset != symbol->offset || last->kind != symbol->kind ||
            strcmp(last->name, symbol->name) != 0)
            symbols->list.items[kept++] = *symbol;
        else if (symbol->declaration != last->declaration
                     ? last->declaration
                     : strlen(symbol->container) < strlen(last->container))
            *last = *symbol;
    }
    symbols->list.count = kept;
}

void expanded_symbols_map_back(struct symbols *symbols, const struct preprocessed *preprocessed,
                               const struct buffer *original) {
    remove_helpers(symbols, preprocessed);
    symbols_map_back(symbols, &preprocessed->text, &preprocessed->map, original);
    remove_repeats(symbols);
}
