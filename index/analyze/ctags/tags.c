#include "index/analyze/ctags/tags.h"

#include "index/base/strings.h"

#include <ctype.h>

struct tag {
    char *name, *scope;
    const char *kind, *language, *scope_kind;
    unsigned long line, last_line, offset, length;
    bool file_scope, declaration, in_header;
};

/* Splits off the text up to the next tab. */
static char *next_field(char **rest) {
    char *field = *rest;
    if (field) {
        char *end = strchrnul(field, '\t');
        *rest = *end ? end + 1 : NULL;
        *end = '\0';
    }
    return field;
}

/* Undoes \\, \t, \xHH and the like. Control characters become spaces, since a name is one line of text. */
static void unescape(char *text) {
    char *to = strchr(text, '\\');
    if (!to)
        return;
    for (const char *from = to; *from; from++) {
        if (*from != '\\' || !from[1] || !strchr("\\abfnrtvx", from[1])) {
            *to++ = *from;
        } else if (*++from == 'x' && isxdigit((unsigned char)from[1]) && isxdigit((unsigned char)from[2])) {
            long byte = strtol((char[]){from[1], from[2], 0}, NULL, 16);
            *to++ = (char)(byte < ' ' ? ' ' : byte);
            from += 2;
        } else {
            *to++ = *from == '\\' ? '\\' : ' ';
        }
    }
    *to = '\0';
}

/* Removes the names that ctags makes up for unnamed scopes, such as __anon4d4f33f40111. */
static void drop_anonymous(char *scope) {
    static const char *const prefixes[] = {
        "__anon",         "AnonymousFunction", "AnonymousClass", "anonymousFunction",
        "anonymousClass", "anonymousObject",   "anonFunc"};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
        for (char *start = scope; (start = strstr(start, prefixes[i]));) {
            char *end = start + strlen(prefixes[i]);
            size_t digits = strspn(end, "0123456789abcdef");
            if (digits < 8) {
                start = end;
                continue;
            }
            end += digits;
            if (*end)
                end += strspn(end, ":.");
            else
                while (start > scope && strchr(":.", start[-1]))
                    start--;
            memmove(start, end, strlen(end) + 1);
        }
    }
}

static bool parse(struct tag *tag, char *rest) {
    *tag = (struct tag){.name = next_field(&rest), .language = "", .scope_kind = ""};
    const char *file = next_field(&rest), *address = next_field(&rest);
    tag->kind = next_field(&rest);
    if (!tag->kind || !*tag->name || !isdigit((unsigned char)*address))
        return false;
    tag->in_header = strstr(file, ".h");
    tag->line = strtoul(address, NULL, 10);
    for (char *field; (field = next_field(&rest));) {
        if (strncmp(field, "language:", 9) == 0) {
            tag->language = field + 9;
        } else if (strncmp(field, "end:", 4) == 0) {
            tag->last_line = strtoul(field + 4, NULL, 10);
        } else if (strncmp(field, "scope:", 6) == 0) {
            tag->scope = field + 6;
            tag->scope_kind = strsep(&tag->scope, ":");
        } else if (strcmp(field, "file:") == 0) {
            tag->file_scope = true;
        } else if (strncmp(field, "offset:", 7) == 0) {
            tag->offset = strtoul(field + 7, NULL, 10);
        } else if (strncmp(field, "length:", 7) == 0) {
            tag->length = strtoul(field + 7, NULL, 10);
        } else if (strcmp(field, "declaration:") == 0) {
            tag->declaration = true;
        }
    }
    return true;
}

static const struct known_kind *kind_of(struct tag_reader *reader, const struct tag *tag) {
    for (size_t i = 0; i < MINIMUM(reader->known_count, (size_t)TAGS_REMEMBERED); i++) {
        const struct known_kind *known = &reader->known[i];
        if (strcmp(known->name, tag->kind) == 0 && strcmp(known->scope_kind, tag->scope_kind) == 0 &&
            strcmp(known->language, tag->language) == 0)
            return known;
    }
    struct arena *names = &reader->symbols->names;
    struct known_kind *known = &reader->known[reader->known_count++ % TAGS_REMEMBERED];
    *known = (struct known_kind){arena_copy_text(names, tag->language), arena_copy_text(names, tag->kind),
                                 arena_copy_text(names, tag->scope_kind),
                                 kind_from_ctags(tag->language, tag->kind, tag->scope_kind),
                                 kind_is_declaration(tag->kind)};
    return known;
}

/* A parser that cuts a name inside a character leaves malformed UTF-8; the name ends there. */
static const char *keep_name(struct tag_reader *reader, char *name) {
    unescape(name);
    return arena_copy(&reader->symbols->names, name,
                      utf8_valid_prefix(name, strnlen(name, SYMBOL_NAME_LIMIT)));
}

static uint32_t line_index(unsigned long number) {
    return (uint32_t)MINIMUM(number ? number - 1 : 0, (unsigned long)INT32_MAX);
}

static void add_syntax_error(struct tag_reader *reader, char *numbers) {
    size_t start = strtoul(numbers, &numbers, 10), end = strtoul(numbers, NULL, 10);
    if (reader->error_count < TAGS_MAX_SYNTAX_ERRORS)
        reader->errors[reader->error_count++].start = start;
    reader->errors[reader->error_count - 1].end = end;
}

void tag_reader_add(struct tag_reader *reader, char *line) {
    if (*line == '!' && string_starts_with(line, TAGS_SYNTAX_ERROR)) {
        add_syntax_error(reader, line + strlen(TAGS_SYNTAX_ERROR));
        return;
    }
    struct tag tag;
    if (!parse(&tag, line))
        return;
    /* The elements of a JSON array have numbers for names, which are not in the text. */
    if (strcmp(tag.scope_kind, "array") == 0 && strcmp(tag.language, "JSON") == 0)
        return;
    const struct known_kind *known = kind_of(reader, &tag);
    if (!reader->language && *known->language)
        reader->language = known->language;
    if (tag.scope && strstr(tag.scope, "non")) {
        tag.file_scope |=
            strcmp(tag.scope_kind, "namespace") == 0 && strstr(tag.scope, "__anon") && !tag.in_header;
        drop_anonymous(tag.scope);
    }
    struct symbol symbol = {
        .name = keep_name(reader, tag.name),
        .container = tag.scope ? keep_name(reader, tag.scope) : "",
        .span = {.line = line_index(tag.line), .length = {(uint32_t)tag.length}},
        .offset = (uint32_t)tag.offset,
        .last_line = line_index(tag.last_line),
        .kind = known->kind,
        .declaration = tag.declaration || known->declaration || strcmp(tag.scope_kind, "prototype") == 0,
        .file_scope = tag.file_scope,
    };
    if (*symbol.name)
        vector_push(&reader->symbols->list, symbol);
}
