#include "index/analyze/mentions.h"

#include "index/analyze/embedded/notebook.h"
#include "index/analyze/lang/dialect.h"
#include "index/analyze/lang/names.h"
#include "index/analyze/lang/syntax.h"
#include "index/analyze/text/words.h"
#include "index/base/strings.h"
#include "index/base/table.h"

enum { FIRST_CAPACITY = 2048 };

uint32_t mention_qualifier(const char *word, size_t length) {
    return (uint32_t)hash_bytes(word, length) | 1;
}

static uint64_t *find_slot(uint64_t *slots, size_t capacity, uint64_t key) {
    size_t at = (key >> 16) & (capacity - 1);
    while (slots[at] && slots[at] != key)
        at = (at + 1) & (capacity - 1);
    return &slots[at];
}

static void grow(struct mention_finder *finder) {
    size_t capacity = 4 * finder->seen_capacity;
    uint64_t *slots = memory_allocate(capacity, sizeof *slots);
    for (size_t i = 0; i < finder->seen_capacity; i++)
        if (finder->seen[i])
            *find_slot(slots, capacity, finder->seen[i]) = finder->seen[i];
    free(finder->seen);
    finder->seen = slots;
    finder->seen_capacity = capacity;
}

/* Records a name in one form and with one qualifier. Returns whether that is new. */
static bool see(struct mention_finder *finder, uint64_t name, enum mention_form form, uint32_t qualifier) {
    if (2 * finder->seen_count >= finder->seen_capacity)
        grow(finder);
    uint64_t key = (name + ((uint64_t)qualifier << 2 | form) * 0x9e3779b97f4a7c15) | 1;
    uint64_t *slot = find_slot(finder->seen, finder->seen_capacity, key);
    bool is_new = !*slot;
    *slot = key;
    finder->seen_count += is_new;
    return is_new;
}

static void see_own_symbols(struct mention_finder *finder, const struct symbols *symbols) {
    for (size_t i = 0; i < symbols->list.count; i++) {
        const struct symbol *symbol = &symbols->list.items[i];
        /* ctags takes a call of a macro, such as EXPORT(name), for a prototype. */
        if (symbol->kind == KIND_IMPORT || symbol->declaration)
            continue;
        uint64_t name = hash_bytes(symbol->name, strlen(symbol->name));
        see(finder, name, WRITTEN_BARE, 0);
        if (kind_is_type(symbol->kind))
            see(finder, name, WRITTEN_TAGGED, 0);
        else if (*symbol->container && !kind_is_local(symbol->kind))
            see(finder, name, kind_is_member(symbol->kind) ? WRITTEN_MEMBER : WRITTEN_SCOPED, 0);
    }
}

struct word {
    const char *start, *end;
};

static bool word_is(struct word word, const char *text) {
    return (size_t)(word.end - word.start) == strlen(text) && memcmp(word.start, text, strlen(text)) == 0;
}

/* Reads the form of `word` from what lies between it and `previous`, the word before it. */
static void add_word(struct mention_finder *finder, unsigned traits, struct word previous, struct word word) {
    const char *sign = word.start;
    while (sign > previous.end && (unsigned char)sign[-1] <= ' ')
        sign--;
    int last = sign - previous.end >= 1 ? sign[-1] : 0, before = sign - previous.end >= 2 ? sign[-2] : 0;
    enum mention_form form = WRITTEN_BARE;
    if ((last == '.' && before != '.') || (last == '>' && before == '-' && (traits & DIALECT_ARROW_MEMBERS)))
        form = WRITTEN_MEMBER;
    else if (last == ':' && before == ':')
        form = WRITTEN_SCOPED;
    else if (!last &&
             (word_is(previous, "struct") || word_is(previous, "enum") || word_is(previous, "union")))
        form = WRITTEN_TAGGED;
    bool is_qualified = (form == WRITTEN_MEMBER || form == WRITTEN_SCOPED) && previous.end > previous.start &&
                        sign - previous.end == (last == '.' ? 1 : 2);
    struct name_mention mention = {
        hash_bytes(word.start, (size_t)(word.end - word.start)),
        is_qualified ? mention_qualifier(previous.start, (size_t)(previous.end - previous.start)) : 0, form,
        false};
    mention.is_external = see(finder, mention.name, form, 0);
    if ((is_qualified && see(finder, mention.name, form, mention.qualifier)) || mention.is_external)
        vector_push(&finder->list, mention);
}

/* The end of the name at `at`. Most languages take the short way. */
static const char *skip_name(const struct name_rule *signs, const char *start, const char *at,
                             const char *end) {
    if (signs)
        return start + name_skip(signs, start, (size_t)(end - start), (size_t)(at - start));
    while (at < end && word_byte(*at))
        at++;
    return at;
}

/* `signs` is the language's name rule if that allows any sign in a name, else NULL. */
static void scan_code(struct mention_finder *finder, const struct dialect *dialect,
                      const struct name_rule *signs, const char *start, const char *end) {
    const char *at = start;
    for (struct word previous = {at, at}; at < end;) {
        struct word word = {at, *at == ' ' ? at : skip_name(signs, start, at, end)};
        at = MAXIMUM(word.end, at + 1);
        if (word.end == word.start)
            continue;
        /* The words of `#include <sys/time.h>` are a path, not names. */
        if (word.start > previous.end && word.start[-1] == '#' && word_is(word, "include")) {
            while (at < end && *at != '\n')
                at++;
        } else if (*word.start < '0' || *word.start > '9') {
            add_word(finder, dialect->traits, previous, word);
        }
        previous = word;
    }
}

void mentions_find(struct mention_finder *finder, const char *language, const struct buffer *text,
                   const struct symbols *symbols) {
    /* Clearing the set of a huge file for every small one would cost more than growing it again. */
    if (finder->seen_capacity == 0 || finder->seen_capacity > 4 * (size_t)FIRST_CAPACITY) {
        free(finder->seen);
        finder->seen = memory_allocate(finder->seen_capacity = FIRST_CAPACITY, sizeof *finder->seen);
    } else {
        memset(finder->seen, 0, finder->seen_capacity * sizeof *finder->seen);
    }
    finder->seen_count = finder->list.count = 0;
    see_own_symbols(finder, symbols);
    struct buffer mask = {0};
    char kernel[NOTEBOOK_LANGUAGE_SIZE];
    if (string_equal(language, NOTEBOOK_LANGUAGE)) {
        notebook_mask(text, &mask, kernel);
        text = &mask;
        language = kernel;
    }
    const struct dialect *dialect = dialect_of(language);
    const struct name_rule *names = name_rule_of(language),
                           *signs = name_rule_has_signs(names) ? names : NULL;
    struct lexer lexer;
    lexer_init(&lexer, syntax_of(language), buffer_text(text), text->length);
    while (lexer_next(&lexer))
        if (lexer.context == CONTEXT_CODE)
            scan_code(finder, dialect, signs, text->data + lexer.start, text->data + lexer.end);
    buffer_release(&mask);
}

void mention_finder_release(struct mention_finder *finder) {
    vector_release(&finder->list);
    free(finder->seen);
    *finder = (struct mention_finder){0};
}
