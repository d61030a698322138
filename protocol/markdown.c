#include "protocol/markdown.h"

#include "index/base/memory.h"

#include <ctype.h>

static void append_fence(struct buffer *out, size_t length) {
    while (length--)
        buffer_append_byte(out, '`');
}

void markdown_append_code(struct buffer *out, const char *language, const char *code) {
    size_t fence = 3;
    for (const char *at = code; (at = strchr(at, '`')); at += strspn(at, "`"))
        fence = MAXIMUM(fence, strspn(at, "`") + 1);
    append_fence(out, fence);
    for (; *language; language++)
        buffer_append_text(out, *language == '+'                    ? "p"
                                : *language == '#'                  ? "sharp"
                                : isalnum((unsigned char)*language) ? (char[]){(char)tolower(*language), 0}
                                                                    : "");
    buffer_format(out, "\n%s\n", code);
    append_fence(out, fence);
}

/* Only what could be read as markup is escaped, since some editors show the backslashes. */
static bool is_markup(const char *line, const char *at) {
    size_t lead = strspn(line, " \t"), digits = strspn(line + lead, "0123456789");
    if (*at == '_')
        return at == line || !isalnum((unsigned char)at[-1]) || !isalnum((unsigned char)at[strspn(at, "_")]);
    if (*at == '&')
        return isalpha((unsigned char)at[1]) || at[1] == '#';
    return strchr("\\`*[]<|~$", *at) || (at == line + lead && strchr("#>-+=", *at)) ||
           (digits && at == line + lead + digits && strchr(".)", *at));
}

void markdown_append_text(struct buffer *out, const char *text) {
    for (const char *line = text, *at = text; *at; at++) {
        if (*at == '\n') {
            buffer_append_text(out, at > line && at[1] != '\n' ? "  \n" : "\n");
            line = at + 1;
        } else if (isblank((unsigned char)*at) && at < line + strspn(line, " \t")) {
            /* A no-break space, since four plain ones would start a block of code. */
            buffer_append_text(out, "\xc2\xa0");
        } else {
            buffer_append_text(out, is_markup(line, at) ? "\\" : "");
            buffer_append_byte(out, *at);
        }
    }
}
