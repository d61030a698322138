/* Completion: offers locals, then the file's own symbols, then the workspace's as a symbol search ranks
 * them. */
#include "index/nav/code/scope.h"
#include "index/nav/resolve/site.h"

#include <ctype.h>
#include <strings.h>

enum { MAX_COMPLETIONS = 100, SEARCHED = 300, MAX_LEXEMES_BACK = 20000 };

struct completer {
    struct navigator *navigator;
    struct symbol_hits *hits;
    const char *typed;
    size_t start; /* the byte offset of `typed` in the text */
    bool wants_member;
    struct table listed;
};

static void offer(struct completer *completer, struct symbol_hit hit) {
    const struct name_rule *rule = completer->navigator->subject->lexemes.names;
    hit.name += rule->sigils && strchr(rule->sigils, *hit.name) && *hit.name;
    size_t length = strlen(hit.name);
    if (!length || name_skip(rule, hit.name, length, 0) < length ||
        completer->hits->list.count >= MAX_COMPLETIONS ||
        table_get(&completer->listed, hit.name, strlen(hit.name)))
        return;
    struct arena *arena = &completer->hits->arena;
    hit.name = arena_copy_text(arena, hit.name);
    hit.path = arena_copy_text(arena, hit.path);
    hit.container = arena_copy_text(arena, hit.container);
    hit.language = "";
    table_put(&completer->listed, hit.name, strlen(hit.name), completer);
    vector_push(&completer->hits->list, hit);
}

static void offer_own(struct completer *completer, const char *name, const char *container, enum kind kind) {
    const struct code *code = completer->navigator->subject;
    offer(
        completer,
        (struct symbol_hit){
            .source = code->source, .path = code->path, .name = name, .container = container, .kind = kind});
}

static void offer_locals(struct completer *completer) {
    const struct code *code = completer->navigator->subject;
    size_t here = lexemes_seek(&code->lexemes, completer->start), length = strlen(completer->typed);
    for (size_t i = here; i-- > 0 && here - i < MAX_LEXEMES_BACK;) {
        const struct lexeme *word = lexeme_at(&code->lexemes, i);
        struct binding binding;
        if (word->end - word->start >= length &&
            strncasecmp(code->lexemes.text + word->start, completer->typed, length) == 0 &&
            scope_binds(code, i, &binding) && binding.scope.last + !length >= here)
            offer_own(completer, lexeme_copy(&code->lexemes, i, &completer->navigator->arena), "",
                      binding.kind);
    }
}

/* Offers the symbols that are members, or those that are not. After a dot members come first, and elsewhere
 * last. */
static void offer_symbols(struct completer *completer, const struct symbol_hits *found, bool members) {
    const struct code *code = completer->navigator->subject;
    for (size_t i = 0; i < code->analysis->symbols.list.count; i++) {
        const struct symbol *symbol = &code->analysis->symbols.list.items[i];
        if (!kind_is_local(symbol->kind) && kind_is_member(symbol->kind) == members &&
            symbol->offset != completer->start &&
            strncasecmp(symbol->name, completer->typed, strlen(completer->typed)) == 0)
            offer_own(completer, symbol->name, symbol->container, symbol->kind);
    }
    for (int foreign = 0; foreign < 2; foreign++) {
        for (size_t i = 0; i < found->list.count; i++) {
            const struct symbol_hit *hit = &found->list.items[i];
            const struct dialect *dialect = dialect_of(hit->language);
            bool is_typed = navigator_is_subject(completer->navigator, hit->source, hit->path) &&
                            string_equal(hit->name, completer->typed);
            if (kind_is_member(hit->kind) == members && (dialect != code->lexemes.dialect) == foreign &&
                !(foreign && (dialect->traits & DIALECT_PROSE)) && !is_typed)
                offer(completer, *hit);
        }
    }
}

static bool is_in_code(const struct lexemes *lexemes, size_t offset) {
    struct lexer lexer;
    lexer_init(&lexer, lexemes->syntax, lexemes->text, lexemes->length);
    return !offset || lexer_is_code_at(&lexer, offset - 1);
}

static void complete(struct navigator *navigator, struct span *typed, struct symbol_hits *hits) {
    struct code *code = navigator->subject;
    struct completer completer = {.navigator = navigator, .hits = hits};
    completer.start = name_typed_start(code->lexemes.names, code->lexemes.text, navigator->offset);
    completer.typed = arena_copy(&navigator->arena, code->lexemes.text + completer.start,
                                 navigator->offset - completer.start);
    *typed = code_span(code, completer.start, navigator->offset);
    if (isdigit((unsigned char)*completer.typed) || !is_in_code(&code->lexemes, navigator->offset))
        return;
    completer.wants_member = lexeme_is_member(&code->lexemes, lexemes_seek(&code->lexemes, completer.start));
    struct symbol_hits found = {0};
    for (size_t i = 0; i < navigator->segments.list.count; i++)
        navigator->segments.list.items[i].view.hides_private = true;
    symbol_search(&navigator->segments, completer.typed,
                  (struct symbol_search_options){SEARCHED, .kinds = ~KIND_BIT(KIND_LOCAL),
                                                 .cancel = navigator->request->cancel},
                  &found);
    if (!completer.wants_member)
        offer_locals(&completer);
    offer_symbols(&completer, &found, completer.wants_member);
    offer_symbols(&completer, &found, !completer.wants_member);
    symbol_hits_release(&found);
    table_release(&completer.listed);
}

bool find_completions(const struct navigation_request *request, struct span *typed, struct symbol_hits *hits,
                      struct error *error) {
    struct navigator navigator;
    *hits = (struct symbol_hits){0};
    *typed = (struct span){0};
    if (navigator_open(&navigator, request, error) && navigator.subject)
        complete(&navigator, typed, hits);
    return navigator_close(&navigator, error);
}
