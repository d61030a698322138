#include "index/nav/resolve/receiver_type.h"

#include "index/analyze/text/words.h"
#include "index/base/os/path.h"

#include <ctype.h>
#include <strings.h>

enum { MAX_RECEIVER_DEPTH = 4, ROUNDS = 4, MAX_WORDS = 24, MAX_LINES_READ = 8, MAX_LINE_LENGTH = 400 };

struct guess {
    const char *word;
    /* In place of `word`, for a type without a name: the definition that follows its closing brace. The guess
     * fits the last member before that. */
    const struct definition *closing;
};

struct type_guesses {
    struct navigator *navigator;
    VECTOR(struct guess) guesses;
    unsigned lines_read;
};

static const char *last_name(const char *container) {
    const char *last = container + strlen(container);
    while (last > container && !strchr(":.\\/", last[-1]))
        last--;
    return last;
}

bool container_is_named(const char *container, const char *name) {
    return strcmp(last_name(container), name) == 0;
}

bool path_has_module(const char *path, const char *module) {
    const char *word = last_name(module);
    size_t length = strlen(word);
    for (const char *at = path; length && (at = strstr(at, word)); at++)
        if ((at == path || at[-1] == '/') && (at[length] == '/' || at[length] == '.'))
            return true;
    return false;
}

static void add_word(struct type_guesses *type_guesses, const char *word, size_t length) {
    if (isdigit((unsigned char)*word) ||
        string_among_exactly("struct union enum class const static unsigned int char void var let mut new "
                             "func fn def return self this typedef type public private",
                             word, length))
        return;
    for (size_t i = 0; i < type_guesses->guesses.count; i++)
        if (type_guesses->guesses.items[i].word &&
            strncmp(type_guesses->guesses.items[i].word, word, length) == 0 &&
            !type_guesses->guesses.items[i].word[length])
            return;
    vector_push(&type_guesses->guesses,
                (struct guess){arena_copy(&type_guesses->navigator->arena, word, length), NULL});
}

static void add_run(struct type_guesses *type_guesses, struct run run, size_t except) {
    const struct lexemes *lexemes = &type_guesses->navigator->subject->lexemes;
    for (size_t i = run.first; i <= run.last && i - run.first < (size_t)2 * MAX_WORDS; i++)
        if (i != except && lexeme_is_word(lexemes, i))
            add_word(type_guesses, lexemes->text + lexeme_at(lexemes, i)->start,
                     lexeme_at(lexemes, i)->end - lexeme_at(lexemes, i)->start);
}

static void add_text(struct type_guesses *type_guesses, const char *at, const char *end) {
    for (const char *word; at < end; at++) {
        for (word = at; at < end && word_byte(*at);)
            at++;
        if (at > word)
            add_word(type_guesses, word, (size_t)(at - word));
    }
}

/* Adds the words on a definition's line as guesses. Of a function, only the words of its result type are
 * added. */
static void add_line(struct type_guesses *type_guesses, const struct definition *definition) {
    const struct buffer *text =
        type_guesses->lines_read++ < MAX_LINES_READ
            ? navigator_text(type_guesses->navigator, definition->source, definition->path)
            : NULL;
    if (!text || definition->span.start[ENCODING_UTF8] > MAX_LINE_LENGTH)
        return;
    const char *line = text_line(buffer_text(text), definition->span.line),
               *end = line + strnlen(line, MAX_LINE_LENGTH),
               *name = MINIMUM(line + definition->span.start[ENCODING_UTF8], end),
               *rest = MINIMUM(name + definition->span.length[ENCODING_UTF8], end);
    end = MINIMUM(end, rest + strcspn(rest, "\n;/#"));
    for (const char *at = line; kind_is_member(definition->kind) && at < name; at++)
        line = *at == ';' || *at == '{' ? at + 1 : line;
    if (memchr(line, '}', (size_t)(name - line))) {
        struct definition *closing = arena_allocate(&type_guesses->navigator->arena, sizeof *closing);
        *closing = *definition;
        vector_push(&type_guesses->guesses, (struct guess){NULL, closing});
    }
    const char *result = kind_is_callable(definition->kind) ? memrchr(rest, ')', (size_t)(end - rest)) : NULL;
    bool types_first = syntax_puts_types_first(syntax_of(definition->language));
    add_text(type_guesses, types_first ? line : result ? result : rest, types_first ? name : end);
    if (!kind_is_callable(definition->kind))
        add_text(type_guesses, rest, end);
}

static void add_surroundings(struct type_guesses *type_guesses, const symbol_list *around, bool own_too) {
    for (size_t i = 0; i < around->count; i++) {
        const char *name = kind_is_callable(around->items[i]->kind) ? last_name(around->items[i]->container)
                                                                    : around->items[i]->name;
        const definition_list *types =
            *name && !own_too ? navigator_look_up(type_guesses->navigator, name) : NULL;
        if (types && types->count)
            add_line(type_guesses, &types->items[0]);
        else if (*name)
            add_word(type_guesses, name, strlen(name));
    }
}

/* Adds guesses for the type being initialized, in `struct a b = {.c` or `A{c:`. */
static void add_initialized(struct type_guesses *type_guesses, size_t index) {
    const struct lexemes *lexemes = &type_guesses->navigator->subject->lexemes;
    for (int depth = 0;
         depth < MAX_RECEIVER_DEPTH && lexeme_is(lexemes, index = lexeme_at(lexemes, index)->parent, "{");
         depth++) {
        if (lexeme_is_word(lexemes, index - 1))
            add_run(type_guesses, (struct run){index - 1, index - 1}, NO_LEXEME);
        else if (lexeme_is(lexemes, index - 1, ")"))
            add_run(type_guesses, (struct run){lexeme_at(lexemes, index - 1)->partner, index}, NO_LEXEME);
        else if (lexeme_is(lexemes, index - 1, "=") && !lexeme_is_member(lexemes, index - 2))
            add_run(type_guesses, (struct run){statement_first(lexemes, index), index}, NO_LEXEME);
    }
}

static void add_receiver(struct type_guesses *type_guesses, const struct site *site,
                         const symbol_list *around, struct receiver_resolver resolver) {
    struct navigator *navigator = type_guesses->navigator;
    const struct lexemes *lexemes = &navigator->subject->lexemes;
    size_t at = site->qualifier;
    if (site->is_key || lexeme_is(lexemes, at, "{ ,")) {
        add_initialized(type_guesses, site->index);
        return;
    }
    while (lexeme_is(lexemes, at, "? !") ||
           (lexeme_is(lexemes, at, "] )") && lexeme_at(lexemes, at)->partner < at)) {
        size_t open = lexeme_at(lexemes, at)->partner;
        /* A cast, or some other expression in brackets. */
        if (lexeme_is(lexemes, at, ")") &&
            (!lexeme_is_word(lexemes, open - 1) || lexeme_is(lexemes, open - 1, "return"))) {
            add_run(type_guesses, (struct run){open, at}, NO_LEXEME);
            open = at;
        }
        at = open - 1;
    }
    if (lexeme_is(lexemes, at, "this self cls Self super base parent static")) {
        add_surroundings(type_guesses, around, !lexeme_is(lexemes, at, "super base parent"));
    } else if (lexeme_is_word(lexemes, at)) {
        struct site receiver = site_of(navigator, at);
        struct resolution resolution =
            site->is_member && resolver.depth < MAX_RECEIVER_DEPTH
                ? resolver.resolve(navigator, &receiver, SOUGHT_DEFINITION, resolver.depth + 1)
                : (struct resolution){0};
        if (resolution.is_local)
            add_run(type_guesses, resolution.binding.item, resolution.binding.index);
        else if (resolution.definitions.count && !resolution.is_module &&
                 !kind_is_type(resolution.definitions.items[0].kind))
            add_line(type_guesses, &resolution.definitions.items[0]);
        add_word(type_guesses, resolution.name ? resolution.name : receiver.name,
                 strlen(resolution.name ? resolution.name : receiver.name));
        resolution_release(&resolution);
    }
}

enum strictness { AS_CONTAINER, LOOSELY };

static bool fits(const struct guess *guess, const struct definition *definition, enum strictness strictness) {
    if (guess->closing)
        return definition->source == guess->closing->source &&
               strcmp(definition->path, guess->closing->path) == 0 &&
               definition->span.line <= guess->closing->span.line;
    return strictness == AS_CONTAINER
               ? container_is_named(definition->container, guess->word)
               : strcasecmp(last_name(definition->container), guess->word) == 0 ||
                     (!*definition->container && path_has_module(definition->path, guess->word));
}

static bool keep_fitting(const struct guess *guess, enum strictness strictness,
                         definition_list *definitions) {
    size_t kept = 0;
    for (size_t i = 0; i < definitions->count; i++) {
        if (!fits(guess, &definitions->items[i], strictness))
            continue;
        if (guess->closing && kept && definitions->items[i].span.line < definitions->items[0].span.line)
            continue;
        kept = guess->closing ? 0 : kept;
        definitions->items[kept++] = definitions->items[i];
    }
    definitions->count = kept ? kept : definitions->count;
    return kept;
}

/* Adds guesses from the definition of `word`: a type leads on to what it is made from, and a function to its
 * result. */
static void expand(struct type_guesses *type_guesses, const char *word) {
    const struct code *subject = type_guesses->navigator->subject;
    const definition_list *all = navigator_look_up(type_guesses->navigator, word);
    const struct definition *best = NULL;
    for (const struct definition *each = all->items; each && each < all->items + all->count; each++)
        if ((kind_is_type(each->kind) || kind_is_callable(each->kind)) &&
            dialect_of(each->language) == subject->lexemes.dialect &&
            (!best || (best->path != subject->path &&
                       path_nearness(subject->path, each->path) > path_nearness(subject->path, best->path))))
            best = each;
    if (best)
        add_line(type_guesses, best);
}

void receiver_type_narrow(struct navigator *navigator, const struct site *site, const symbol_list *around,
                          struct receiver_resolver resolver, definition_list *definitions) {
    struct type_guesses type_guesses = {.navigator = navigator};
    if (definitions->count < 2)
        return;
    if (site->container) {
        add_word(&type_guesses, last_name(site->container), strlen(last_name(site->container)));
    } else if (site->qualifier != NO_LEXEME || site->is_key) {
        add_receiver(&type_guesses, site, around, resolver);
    }
    size_t given = type_guesses.guesses.count, first = 0;
    bool found = false;
    for (int round = 0; !found && round < ROUNDS; round++) {
        size_t end = MINIMUM(type_guesses.guesses.count, first + MAX_WORDS);
        for (size_t i = first; !found && i < end; i++)
            found = keep_fitting(&type_guesses.guesses.items[i], AS_CONTAINER, definitions);
        for (size_t i = first; !found && navigator->subject && i < end; i++)
            if (type_guesses.guesses.items[i].word)
                expand(&type_guesses, type_guesses.guesses.items[i].word);
        first = end;
    }
    for (size_t i = given; !found && i-- > 0;)
        found = keep_fitting(&type_guesses.guesses.items[i], LOOSELY, definitions);
    vector_release(&type_guesses.guesses);
}
