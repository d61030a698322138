#include "index/analyze/embedded/scripts.h"

#include "index/base/strings.h"

#include <ctype.h>
#include <strings.h>

/* Each of these languages can read the code of those before it. */
enum script_language { SCRIPT_NONE, SCRIPT_JAVASCRIPT, SCRIPT_TYPESCRIPT, SCRIPT_TSX };

bool scripts_are_embedded_in(const char *language) {
    return language && string_among("Vue Svelte Astro", language, strlen(language));
}

static enum script_language language_called(const char *name, size_t length) {
    if (string_among("js jsx javascript module text/javascript application/javascript text/babel", name,
                     length))
        return SCRIPT_JAVASCRIPT;
    if (string_among("ts typescript text/typescript application/typescript", name, length))
        return SCRIPT_TYPESCRIPT;
    return string_among("tsx", name, length) ? SCRIPT_TSX : SCRIPT_NONE;
}

/* Reads the attributes of a script's start tag, and returns what follows the tag. */
static const char *read_attributes(const char *at, enum script_language *language) {
    *language = SCRIPT_JAVASCRIPT;
    while (*(at += strspn(at, " \t\n")) && *at != '>') {
        const char *name = at;
        size_t name_length = MAXIMUM(strcspn(at, " \t\n=>"), (size_t)1);
        at += name_length;
        at += strspn(at, " \t\n");
        if (*name == '/' && *at == '>')
            *language = SCRIPT_NONE;
        if (*at != '=')
            continue;
        at += 1 + strspn(at + 1, " \t\n");
        const char *ends = *at == '"'    ? "\""
                           : *at == '\'' ? "'"
                           : *at == '{'  ? "}"
                                         : NULL,
                   *value = at + !!ends;
        size_t length = strcspn(value, ends ? ends : " \t\n>");
        at = value + length + (ends && value[length]);
        if (*language && string_among("lang type", name, name_length)) {
            enum script_language named = language_called(value, length);
            *language = named ? MAXIMUM(named, *language) : SCRIPT_NONE;
        }
    }
    return at + !!*at;
}

static void keep(struct buffer *code, const char *text, const char *start, const char *end) {
    memcpy(code->data + (start - text), start, (size_t)(end - start));
    /* The next script starts a new statement, even on the same line. */
    if (*end && *end != '\n')
        code->data[end - text] = ';';
}

/* Keeps Astro's component script, between two lines of "---", and returns what follows it. */
static const char *keep_front_matter(struct buffer *code, const char *text) {
    const char *start = text + strspn(text, " \t\n");
    if (!string_starts_with(start, "---"))
        return text;
    const char *end = strstr(start + 3, "\n---");
    end = end ? end : start + strlen(start);
    keep(code, text, start + 3, end);
    return end;
}

const char *scripts_extract(const char *language, const struct buffer *text, struct buffer *code) {
    const char *data = buffer_text(text), *at = data;
    char *blank = buffer_reserve(code, text->length);
    for (size_t i = 0; i < text->length; i++)
        blank[i] = data[i] == '\n' ? '\n' : ' ';
    buffer_resize(code, text->length);
    bool is_astro = string_equal(language, "Astro");
    enum script_language widest = is_astro ? SCRIPT_TYPESCRIPT : SCRIPT_JAVASCRIPT;
    for (at = is_astro ? keep_front_matter(code, data) : at; at && (at = strchr(at, '<'));) {
        if (string_starts_with(at, "<!--")) {
            at = strstr(at, "-->");
        } else if (strncasecmp(at, "<script", 7) == 0 && (isspace((unsigned char)at[7]) || at[7] == '>')) {
            enum script_language own;
            const char *start = read_attributes(at + 7, &own);
            at = start[-1] == '>' && start[-2] == '/' ? start : strcasestr(start, "</script");
            if (own)
                keep(code, data, start, at ? at : start + strlen(start));
            widest = MAXIMUM(widest, own);
        } else {
            at++;
        }
    }
    return widest == SCRIPT_TSX ? "script.tsx" : widest == SCRIPT_TYPESCRIPT ? "script.ts" : "script.js";
}
