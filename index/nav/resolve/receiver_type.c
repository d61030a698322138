#include "index/nav/resolve/receiver_type.h"

#include "index/analyze/text/words.h"
#include "index/base/os/path.h"

#include <ctype.h>
#include <strings.h>

enum { DEEPEST_RECEIVER = 4, ROUNDS = 4, MOST_WORDS = 24, MOST_LINES_READ = 8, LONGEST_LINE = 400 };

struct guess {
    const char *word;
    /* In place of a word: the members that come last before this place, the end of a type without a name. */
    const struct definition *closing;
};

struct hints {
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

bool hints_is_container(const char *container, const char *name) {
    return strcmp(last_name(container), name) == 0;
}

bool hints_path_has_module(const char *path, const char *module) {
    const char *word = last_name(module);
    size_t length = strlen(word);
    for (const char *at = path; length && (at = strstr(at, word)); at++)
        if ((at == path || at[-1] == '/') && (at[length] == '/' || at[length] == '.'))
            return true;
    return false;
}

static void add_word(struct hints *hints, const char *word, size_t length) {
    if (isdigit((unsigned char)*word) ||
        string_among_exactly("struct union enum class const static unsigned int char void var let mut new "
                             "func fn def return self this typedef type public private",
                             word, length))
        return;
    for (size_t i = 0; i < hints->guesses.count; i++)
        if (hints->guesses.items[i].word && strncmp(hints->guesses.items[i].word, word, length) == 0 &&
            !hints->guesses.items[i].word[length])
            return;
    vector_push(&hints->guesses, (struct guess){arena_copy(&hints->navigator->arena, word, length), NULL});
}

static void add_run(struct hints *hints, struct run run, size_t except) {
    const struct lexemes *lexemes = &hints->navigator->subject->lexemes;
    for (size_t i = run.first; i <= run.last && i - run.first < (size_t)2 * MOST_WORDS; i++)
        if (i != except && lexeme_is_word(lexemes, i))
            add_word(hints, lexemes->text + lexeme_at(lexemes, i)->start,
                     lexeme_at(lexemes, i)->end - lexeme_at(lexemes, i)->start);
}

static void add_text(struct hints *hints, const char *at, const char *end) {
    for (const char *word; at < end; at++) {
        for (word = at; at < end && word_byte(*at);)
            at++;
        if (at > word)
            add_word(hints, word, (size_t)(at - word));
    }
}

/* The words on the line of a definition. Those of a function's result come before its parameters'. */
static void add_line(struct hints *hints, const struct definition *definition) {
    const struct buffer *text = hints->lines_read++ < MOST_LINES_READ
                                    ? navigator_text(hints->navigator, definition->source, definition->path)
                                    : NULL;
    if (!text || definition->span.start[ENCODING_UTF8] > LONGEST_LINE)
        return;
    const char *line = text_line(buffer_text(text), definition->span.line),
               *end = line + strnlen(line, LONGEST_LINE),
               *name = MINIMUM(line + definition->span.start[ENCODING_UTF8], end),
               *rest = MINIMUM(name + definition->span.length[ENCODING_UTF8], end);
    end = MINIMUM(end, rest + strcspn(rest, "\n;/#"));
    for (const char *at = line; kind_is_member(definition->kind) && at < name; at++)
        line = *at == ';' || *at == '{' ? at + 1 : line;
    if (memchr(line, '}', (size_t)(name - line))) {
        struct definition *closing = arena_allocate(&hints->navigator->arena, sizeof *closing);
        *closing = *definition;
        vector_push(&hints->guesses, (struct guess){NULL, closing});
    }
    const char *result = kind_is_callable(definition->kind) ? memrchr(rest, ')', (size_t)(end - rest)) : NULL;
    bool types_first = syntax_puts_types_first(syntax_of(definition->language));
    add_text(hints, types_first ? line : result ? result : rest, types_first ? name : end);
    if (!kind_is_callable(definition->kind))
        add_text(hints, rest, end);
}

static void add_surroundings(struct hints *hints, const symbol_list *around, bool own_too) {
    for (size_t i = 0; i < around->count; i++) {
        const char *name = kind_is_callable(around->items[i]->kind) ? last_name(around->items[i]->container)
                                                                    : around->items[i]->name;
        const definition_list *types = *name && !own_too ? navigator_look_up(hints->navigator, name) : NULL;
        if (types && types->count)
            add_line(hints, &types->items[0]);
        else if (*name)
            add_word(hints, name, strlen(name));
    }
}

/* The type in `struct a b = {.c` or `A{c:`. */
static void add_initialized(struct hints *hints, size_t index) {
    const struct lexemes *lexemes = &hints->navigator->subject->lexemes;
    for (int depth = 0;
         depth < DEEPEST_RECEIVER && lexeme_is(lexemes, index = lexeme_at(lexemes, index)->parent, "{");
         depth++) {
        if (lexeme_is_word(lexemes, index - 1))
            add_run(hints, (struct run){index - 1, index - 1}, NO_LEXEME);
        else if (lexeme_is(lexemes, index - 1, ")"))
            add_run(hints, (struct run){lexeme_at(lexemes, index - 1)->partner, index}, NO_LEXEME);
        else if (lexeme_is(lexemes, index - 1, "=") && !lexeme_is_member(lexemes, index - 2))
            add_run(hints, (struct run){statement_first(lexemes, index), index}, NO_LEXEME);
    }
}

static void add_receiver(struct hints *hints, const struct site *site, const symbol_list *around, int depth) {
    struct navigator *navigator = hints->navigator;
    const struct lexemes *lexemes = &navigator->subject->lexemes;
    size_t at = site->qualifier;
    if (site->is_key || lexeme_is(lexemes, at, "{ ,")) {
        add_initialized(hints, site->index);
        return;
    }
    while (lexeme_is(lexemes, at, "? !") ||
           (lexeme_is(lexemes, at, "] )") && lexeme_at(lexemes, at)->partner < at)) {
        size_t open = lexeme_at(lexemes, at)->partner;
        /* A cast, or some other expression in brackets. */
        if (lexeme_is(lexemes, at, ")") &&
            (!lexeme_is_word(lexemes, open - 1) || lexeme_is(lexemes, open - 1, "return"))) {
            add_run(hints, (struct run){open, at}, NO_LEXEME);
            open = at;
        }
        at = open - 1;
    }
    if (lexeme_is(lexemes, at, "this self cls Self super base parent static")) {
        add_surroundings(hints, around, !lexeme_is(lexemes, at, "super base parent"));
    } else if (lexeme_is_word(lexemes, at)) {
        struct site receiver = site_of(navigator, at);
        struct meaning meaning = site->is_member && depth < DEEPEST_RECEIVER
                                     ? meaning_of(navigator, &receiver, SOUGHT_DEFINITION, depth + 1)
                                     : (struct meaning){0};
        if (meaning.is_local)
            add_run(hints, meaning.binding.item, meaning.binding.index);
        else if (meaning.definitions.count && !meaning.is_module &&
                 !kind_is_type(meaning.definitions.items[0].kind))
            add_line(hints, &meaning.definitions.items[0]);
        add_word(hints, meaning.name ? meaning.name : receiver.name,
                 strlen(meaning.name ? meaning.name : receiver.name));
        meaning_release(&meaning);
    }
}

enum strictness { AS_CONTAINER, LOOSELY };

static bool fits(const struct guess *guess, const struct definition *definition, enum strictness strictness) {
    if (guess->closing)
        return definition->source == guess->closing->source &&
               strcmp(definition->path, guess->closing->path) == 0 &&
               definition->span.line <= guess->closing->span.line;
    return strictness == AS_CONTAINER
               ? hints_is_container(definition->container, guess->word)
               : strcasecmp(last_name(definition->container), guess->word) == 0 ||
                     (!*definition->container && hints_path_has_module(definition->path, guess->word));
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

/* A type leads on to what it is made from, and a function to its result. */
static void expand(struct hints *hints, const char *word) {
    const struct code *subject = hints->navigator->subject;
    const definition_list *all = navigator_look_up(hints->navigator, word);
    const struct definition *best = NULL;
    for (const struct definition *each = all->items; each && each < all->items + all->count; each++)
        if ((kind_is_type(each->kind) || kind_is_callable(each->kind)) &&
            dialect_of(each->language) == subject->lexemes.dialect &&
            (!best || (best->path != subject->path &&
                       path_nearness(subject->path, each->path) > path_nearness(subject->path, best->path))))
            best = each;
    if (best)
        add_line(hints, best);
}

void hints_narrow(struct navigator *navigator, const struct site *site, const symbol_list *around, int depth,
                  definition_list *definitions) {
    struct hints hints = {.navigator = navigator};
    const char *asked = navigator->request->name;
    if (definitions->count < 2)
        return;
    if (asked && site->name > asked) {
        char *container =
            arena_copy(&navigator->arena, asked,
                       (size_t)(site->name - asked) - 1 - (site->name - asked > 1 && site->name[-2] == ':'));
        add_word(&hints, last_name(container), strlen(last_name(container)));
    } else if (site->qualifier != NO_LEXEME || site->is_key) {
        add_receiver(&hints, site, around, depth);
    }
    size_t given = hints.guesses.count, first = 0;
    bool found = false;
    for (int round = 0; !found && round < ROUNDS; round++) {
        size_t end = MINIMUM(hints.guesses.count, first + MOST_WORDS);
        for (size_t i = first; !found && i < end; i++)
            found = keep_fitting(&hints.guesses.items[i], AS_CONTAINER, definitions);
        for (size_t i = first; !found && navigator->subject && i < end; i++)
            if (hints.guesses.items[i].word)
                expand(&hints, hints.guesses.items[i].word);
        first = end;
    }
    for (size_t i = given; !found && i-- > 0;)
        found = keep_fitting(&hints.guesses.items[i], LOOSELY, definitions);
    vector_release(&hints.guesses);
}
