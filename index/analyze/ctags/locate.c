#include "index/analyze/ctags/locate.h"

#include "index/analyze/lang/positions.h"
#include "index/analyze/text/words.h"
#include "index/base/strings.h"
#include "index/base/table.h"

#include <ctype.h>

enum {
    LONG_LINE = 2000,    /* from here on, a line's words are looked up and not scanned for */
    MAX_CANDIDATES = 16, /* occurrences weighed for one name */
    CLAIM_MEMORY = 16,   /* earlier symbols checked for having taken an occurrence */
    LINES_BELOW = 3,     /* some parsers give the line where a declaration starts */
    FALLBACK_WIDTH = 80,
};

struct slice {
    const char *start;
    size_t length;
};

/* The occurrences of one word in a long line that no symbol has passed yet. */
struct occurrence {
    const char *start;
    struct occurrence *next;
};

struct locator {
    const char *text;
    const struct syntax *syntax;
    VECTOR(uint32_t) line_starts; /* with one more for the end */
    struct table words;           /* of `mapped_line`, to occurrences */
    struct arena occurrences;
    const char *mapped_line;
};

static struct slice line_at(const struct locator *locator, size_t line) {
    const uint32_t *starts = locator->line_starts.items;
    return (struct slice){locator->text + starts[line], starts[line + 1] - starts[line] - 1};
}

/* Whether a character can be part of a word. Unlike word_byte(), this knows that a no-break space or a dash
 * cannot. */
static bool is_word_character(const char *at, const char *end) {
    struct character character;
    character_read(&character, at, end);
    return character.class != CHARACTER_SEPARATOR || (at < end && *at == '_');
}

static bool stands_alone(struct slice line, const char *at, size_t length) {
    const char *end = line.start + line.length;
    bool joins_before =
        at > line.start && word_byte(at[0]) &&
        is_word_character(line.start + utf8_floor(line.start, (size_t)(at - line.start) - 1), at);
    return !joins_before && !(word_byte(at[length - 1]) && is_word_character(at + length, end));
}

static size_t scan_line(struct slice line, const char *name, size_t length, const char **found) {
    size_t count = 0;
    const char *end = line.start + line.length;
    for (const char *at = line.start;
         count < MAX_CANDIDATES && (at = memmem(at, (size_t)(end - at), name, length)); at++)
        if (stands_alone(line, at, length))
            found[count++] = at;
    return count;
}

static void map_words(struct locator *locator, struct slice line) {
    table_release(&locator->words);
    arena_release(&locator->occurrences);
    locator->mapped_line = line.start;
    for (const char *end = line.start + line.length; end > line.start;) {
        const char *start = end;
        while (start > line.start && word_byte(start[-1]))
            start--;
        if (start < end) {
            struct occurrence *occurrence = arena_allocate(&locator->occurrences, sizeof *occurrence);
            *occurrence = (struct occurrence){
                start, table_put(&locator->words, start, (size_t)(end - start), occurrence)};
        }
        end = start < end ? start : end - 1;
    }
}

static const char *look_up_in_line(struct locator *locator, struct slice line, const char *name,
                                   size_t length) {
    if (locator->mapped_line != line.start)
        map_words(locator, line);
    size_t lead = 0, word = 0;
    while (name[lead] && !word_byte(name[lead]))
        lead++;
    while (word_byte(name[lead + word]))
        word++;
    struct occurrence *occurrence = table_get(&locator->words, name + lead, word);
    for (size_t tries = 0; occurrence && tries < LONG_LINE; occurrence = occurrence->next, tries++) {
        if ((size_t)(occurrence->start - line.start) < lead ||
            strncmp(occurrence->start - lead, name, length) != 0)
            continue;
        /* The next symbol of this name gets the next occurrence. */
        if (occurrence->next && tries == 0)
            table_put(&locator->words, occurrence->start, word, occurrence->next);
        return occurrence->start - lead;
    }
    return NULL;
}

static bool follows_keyword(struct slice line, const char *at, const char *keywords) {
    while (at > line.start && isblank((unsigned char)at[-1]))
        at--;
    const char *start = at;
    while (start > line.start && word_byte(start[-1]))
        start--;
    return string_among(keywords, start, (size_t)(at - start));
}

/* How much, from 0 to 3, this occurrence reads like the place where a symbol of this kind is introduced. */
static int suits_kind(const struct locator *locator, struct slice line, const char *at, size_t length,
                      enum kind kind) {
    const char *after = at + length + strspn(at + length, " \t");
    if (kind_is_callable(kind))
        return follows_keyword(line, at, "def fn fun func function sub")  ? 3
               : *after != '('                                            ? 0
               : follows_keyword(line, at, "return await new yield else") ? 1
                                                                          : 2;
    if (kind == KIND_CLASS || kind == KIND_STRUCT || kind == KIND_UNION || kind == KIND_ENUM ||
        kind == KIND_INTERFACE)
        return follows_keyword(line, at, "class struct union enum interface trait type");
    if (kind == KIND_DEFINE || !syntax_puts_types_first(locator->syntax))
        return true;
    bool names_type =
        word_byte(*after) || *after == '*' || *after == '&' || (after[0] == ':' && after[1] == ':');
    return !names_type && !follows_keyword(line, at, "struct union enum");
}

static bool is_claimed(const struct symbol *symbol, size_t earlier, size_t offset) {
    for (size_t i = 1; i <= MINIMUM(earlier, (size_t)CLAIM_MEMORY); i++)
        if ((symbol - i)->offset == offset)
            return true;
    return false;
}

static const char *choose(const struct locator *locator, struct slice line, const char **found, size_t count,
                          const struct symbol *symbol, size_t earlier) {
    struct lexer lexer;
    lexer_init(&lexer, locator->syntax, line.start, line.length);
    const char *best = found[0];
    int best_score = -1;
    for (size_t i = 0; i < count; i++) {
        int score = 8 * (lexer_context_at(&lexer, (size_t)(found[i] - line.start)) == CONTEXT_CODE) +
                    4 * !is_claimed(symbol, earlier, (size_t)(found[i] - locator->text)) +
                    suits_kind(locator, line, found[i], strlen(symbol->name), symbol->kind);
        if (score > best_score) {
            best = found[i];
            best_score = score;
        }
    }
    return best;
}

/* Finds a name while ignoring case and blanks. This is for names that ctags respells, such as `operator ==`
 * and those of languages that ignore case. */
static struct slice find_loosely(struct slice line, const char *name) {
    for (size_t start = 0; start < line.length; start++) {
        const char *wanted = name, *at = line.start + start;
        while (*wanted && tolower((unsigned char)*wanted) == tolower((unsigned char)*at)) {
            wanted += 1 + strspn(wanted + 1, " \t");
            at += 1 + (*wanted ? strspn(at + 1, " \t") : 0);
        }
        size_t length = (size_t)(at - line.start) - start;
        if (!*wanted && length && stands_alone(line, line.start + start, length))
            return (struct slice){line.start + start, length};
    }
    return (struct slice){0};
}

static struct slice find_elsewhere(const struct locator *locator, struct slice line, struct symbol *symbol) {
    const char *found[MAX_CANDIDATES];
    size_t length = strlen(symbol->name);
    if (line.length < LONG_LINE) {
        struct slice loose = find_loosely(line, symbol->name);
        if (loose.start)
            return loose;
        /* Tries the name without what ctags added: a qualifier, or the rest of CONFIG_X and CONFIG_X_MODULE
         * for `config X`. */
        size_t added =
            string_starts_with(symbol->name, "CONFIG_") && string_ends_with(symbol->name, "_MODULE")
                ? strlen("_MODULE")
                : 0;
        for (const char *tail = symbol->name; (tail = strpbrk(tail, "_.:")) && *++tail;) {
            if (word_byte(*tail) && scan_line(line, tail, strlen(tail), found))
                return (struct slice){found[0], strlen(tail)};
            if (word_byte(*tail) && added && strlen(tail) > added &&
                scan_line(line, tail, strlen(tail) - added, found))
                return (struct slice){found[0], strlen(tail) - added};
        }
    }
    for (uint32_t below = symbol->span.line + 1;
         below <= symbol->span.line + LINES_BELOW && below + 1 < locator->line_starts.count; below++) {
        struct slice other = line_at(locator, below);
        if (other.length < LONG_LINE && scan_line(other, symbol->name, length, found)) {
            symbol->span.line = below;
            return (struct slice){found[0], length};
        }
    }
    size_t indent = strspn(line.start, " \t");
    return (struct slice){
        line.start + indent,
        utf8_floor(line.start + indent, MINIMUM(line.length - indent, (size_t)FALLBACK_WIDTH))};
}

/* `earlier` is how many symbols precede this one in its array. */
static void locate(struct locator *locator, struct symbol *symbol, size_t earlier) {
    symbol->span.line = MINIMUM(symbol->span.line, (uint32_t)locator->line_starts.count - 2);
    struct slice line = line_at(locator, symbol->span.line), name = {NULL, strlen(symbol->name)};
    if (line.length >= LONG_LINE) {
        name.start = look_up_in_line(locator, line, symbol->name, name.length);
    } else {
        const char *found[MAX_CANDIDATES];
        size_t count = scan_line(line, symbol->name, name.length, found);
        name.start = count > 1 ? choose(locator, line, found, count, symbol, earlier)
                     : count   ? found[0]
                               : NULL;
    }
    if (!name.start)
        name = find_elsewhere(locator, line, symbol);
    symbol->offset = (uint32_t)(name.start - locator->text);
    symbol->span.length[ENCODING_UTF8] = (uint32_t)name.length;
}

void locate_symbols(struct symbols *symbols, const struct buffer *text, const struct syntax *syntax) {
    if (!symbols->list.count)
        return;
    struct locator locator = {.text = buffer_text(text), .syntax = syntax};
    const char *end = locator.text + text->length;
    vector_push(&locator.line_starts, 0);
    for (const char *at = locator.text; (at = memchr(at, '\n', (size_t)(end - at)));)
        vector_push(&locator.line_starts, (uint32_t)(++at - locator.text));
    vector_push(&locator.line_starts, (uint32_t)text->length + 1);

    for (size_t i = 0; i < symbols->list.count; i++)
        locate(&locator, &symbols->list.items[i], i);
    symbols_place(symbols, text);
    vector_release(&locator.line_starts);
    table_release(&locator.words);
    arena_release(&locator.occurrences);
}
