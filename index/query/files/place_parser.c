#include "index/query/files/place_parser.h"

#include "index/analyze/text/words.h"
#include "index/base/strings.h"

#include <ctype.h>

#define SPACES " \t\r\n"
enum { MAX_PATH_LENGTH = 1024, MAX_DIGITS = 9 };

/* What can stand between a path and its line. Some are too common in other text unless the name has an
 * extension. */
static const struct {
    const char *text;
    bool needs_extension;
} markers[] = {{"\", line ", false}, {"', line ", false}, {":line ", false}, {", line ", true},
               {" on line ", true},  {" line ", true},    {": line ", true}, {":", false},
               {"#L", false},        {"(", true},         {":[", true}};

/* Reads a number, and moves past it; 0 if there is none. */
static uint32_t take_number(const char **at) {
    size_t length = strspn(*at, "0123456789");
    uint32_t number = length && length <= MAX_DIGITS ? (uint32_t)strtoul(*at, NULL, 10) : 0;
    *at += length;
    return number;
}

static const char *word_start(const char *text, const char *end) {
    while (end > text && !strchr(SPACES "/\\(\"'", end[-1]))
        end--;
    return end;
}

/* A Java frame names only the file, but its package tells the folders: `at a.b.Type.method(Type.java:17)`. */
static const char *with_package(const char *before, struct arena *arena) {
    const char *open = strrchr(before, '(');
    if (!open || strchr(open, '/'))
        return before;
    const char *start = word_start(before, open), *end = open;
    for (int names = 0; names < 2; names++)
        if (!(end = memrchr(start, '.', (size_t)(end - start))))
            return before;
    char *path = string_format("%.*s/%s", (int)(end - start), start, open + 1);
    for (char *at = path; at < path + (end - start); at++)
        *at = (char)(*at == '.' ? '/' : *at);
    before = arena_copy_text(arena, path);
    free(path);
    return before;
}

static const char *copy_path(const char *text, const char *end, struct arena *arena) {
    const char *start = end - text > MAX_PATH_LENGTH ? end - MAX_PATH_LENGTH : text;
    char *copy = arena_copy(arena, start, (size_t)(end - start));
    for (char *at = copy; (at = strchr(at, '\\'));)
        *at = '/';
    char *unescaped = strstr(copy, "://") ? string_unescape(copy) : NULL;
    copy = unescaped ? arena_copy_text(arena, unescaped) : copy;
    free(unescaped);
    return with_package(copy, arena);
}

static bool could_be_name(const char *text, const char *end, bool needs_extension) {
    const char *name = word_start(text, end);
    bool has_letter = false;
    for (const char *at = name; at < end; at++)
        has_letter |= isalpha((unsigned char)*at) || (*at & 0x80);
    return has_letter && word_byte(end[-1]) && (!needs_extension || memchr(name, '.', (size_t)(end - name)));
}

/* Whether a text starts as a path that was pasted whole: absolute, quoted, or a URL. */
static bool is_rooted(const char *text) {
    return *text &&
           (strchr("/\\~\"'`", *text) || (text[1] == ':' && strchr("/\\", text[2])) || strstr(text, "://"));
}

/* If a marker and a line are at `*at`, fills in the place, and moves past its numbers. */
static bool take_place(const char *text, const char **at, struct named_place *place, struct arena *arena) {
    for (size_t i = 0; i < COUNT_OF(markers); i++) {
        if (**at != *markers[i].text || !string_starts_with(*at, markers[i].text))
            continue;
        const char *rest = *at + strlen(markers[i].text);
        *place = (struct named_place){.line = take_number(&rest)};
        if (!place->line || !could_be_name(text, *at, markers[i].needs_extension))
            continue;
        const char *column = *rest && strchr(":,C", *rest) ? rest + 1 + (*rest == ',' && rest[1] == ' ') : "";
        if (isdigit((unsigned char)*column)) {
            place->column = take_number(&column);
            rest = column;
        }
        place->before = copy_path(text, *at, arena);
        place->is_typed = !is_rooted(text) && strcspn(text, SPACES) >= (size_t)(*at - text) &&
                          !rest[strspn(rest, SPACES ":)")];
        *at = rest;
        return true;
    }
    return false;
}

size_t places_parse(const char *text, struct named_place places[MAX_PLACES], struct arena *arena) {
    size_t count = 0;
    text += strspn(text, SPACES);
    for (const char *at = text; *at && count < MAX_PLACES;) {
        if (take_place(text, &at, &places[count], arena))
            count++;
        else
            at++;
    }
    /* The line of `path:` has not been typed yet. */
    const char *end = text + strlen(text);
    while (end > text && strchr(SPACES ":\"'`#", end[-1]))
        end--;

    bool is_path = strpbrk(text, "/\\") && (is_rooted(text) || strcspn(text, SPACES) >= (size_t)(end - text));
    if (!count && is_path && could_be_name(text, end, false))
        places[count++] = (struct named_place){copy_path(text, end, arena), 0, 0, !is_rooted(text)};
    return count;
}

const char *places_parse_function(const char *text, struct arena *arena) {
    const char *offset = strstr(text, "+0x"), *start = offset;
    while (start && start > text && (word_byte(start[-1]) || start[-1] == '.'))
        start--;
    /* A compiler's copies of a function are called name.cold, name.isra.0 and so on. */
    size_t length = start ? strcspn(start, ".+") : 0;
    return length && !isdigit((unsigned char)*start) ? arena_copy(arena, start, length) : NULL;
}
