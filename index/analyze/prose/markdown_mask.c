#include "index/analyze/prose/markdown_mask.h"

#include "index/analyze/prose/formats.h"
#include "index/base/strings.h"

enum {
    MASK = '%',
    MAX_PREFIX_LENGTH = 100, /* md4c visits every open list at every blank line */
    MAX_BRACKET_DEPTH = 16,  /* md4c hashes all that lies between each pair of brackets */
    MAX_BRACKETS = 1000,     /* in a paragraph; md4c walks the paragraph's lines for each */
    MAX_TILDES = 1000,       /* in a paragraph; md4c visits all the marks within each strikethrough */
};

struct paragraph {
    size_t brackets, bracket_depth, tildes;
};

/* The length of the mark of a block quote or a list item at `at`; 0 if there is none. */
static size_t container_mark_length(const char *at) {
    size_t digits = strspn(at, "0123456789");
    if (*at == '>')
        return 1;
    bool is_item = at[digits] && strchr(digits ? ".)" : "-+*", at[digits]) && strchr(" \t\n", at[digits + 1]);
    return is_item ? digits + 1 : 0;
}

/* Masks a quote or list that is nested too deeply. Returns where the line's own text starts. */
static char *mask_prefix(char *line) {
    char *at = line + strspn(line, " \t");
    for (size_t length; (length = container_mark_length(at)); at += length + strspn(at + length, " \t")) {
        if (at - line >= MAX_PREFIX_LENGTH) {
            *at = MASK;
            break;
        }
    }
    return at;
}

static void mask_inline(char *at, struct paragraph *paragraph) {
    for (; *(at += strcspn(at, "[]~\\\n")) && *at != '\n'; at++) {
        size_t tildes = strspn(at, "~");
        if (tildes > 2) /* a code fence, or plain text */
            at += tildes - 1;
        else if (tildes)
            *at = ++paragraph->tildes > MAX_TILDES ? MASK : '~';
        else if (*at == '\\')
            at += at[1] && at[1] != '\n';
        else if (*at == ']')
            paragraph->bracket_depth -= paragraph->bracket_depth > 0;
        else if (++paragraph->brackets > MAX_BRACKETS || paragraph->bracket_depth == MAX_BRACKET_DEPTH)
            *at = MASK;
        else
            paragraph->bracket_depth++;
    }
}

/* Whether a line ends the paragraph before it, in any context. */
static bool ends_paragraph(const char *line) {
    const char *mark = line + strspn(line, " ");
    return is_blank_line(line) ||
           (mark - line < 4 && strchr("-+*", *mark) && mark[1] == ' ' && !is_blank_line(mark + 1));
}

char *markdown_mask(const char *text) {
    char *copy = string_copy(text);
    struct paragraph paragraph = {0};
    for (char *line = copy; *line; line += next_line(line) - line) {
        if (ends_paragraph(line))
            paragraph = (struct paragraph){0};
        char *start = mask_prefix(line);
        /* md4c knows no footnotes, and would drop a short one as the definition of a link. */
        if (string_starts_with(start, "[^") && string_starts_with(start + strcspn(start, "]\n"), "]:"))
            *start = MASK;
        mask_inline(start, &paragraph);
    }
    return copy;
}
