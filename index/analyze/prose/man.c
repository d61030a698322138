/* Renders manual pages, in the macros of man or mdoc. */
#include "index/analyze/prose/formats.h"
#include "index/base/strings.h"

#include <ctype.h>

static const struct {
    const char *name, *text;
} glyphs[] = {{"aq", "'"}, {"cq", "’"}, {"oq", "‘"}, {"dq", "\""}, {"lq", "“"}, {"rq", "”"}, {"em", "—"},
              {"en", "–"}, {"hy", "-"}, {"mi", "-"}, {"ul", "_"},  {"'e", "é"}, {"`e", "è"}, {"`a", "à"},
              {":a", "ä"}, {":o", "ö"}, {":u", "ü"}, {"ss", "ß"},  {"co", "©"}};

/* Reads the name after an escape, which is one character, (two or [any], and returns its end. */
static const char *skip_name(const char *at, const char *end, const char **name, size_t *length) {
    size_t bracket = *at == '(' || *at == '[';
    *name = at + bracket;
    *length = 0;
    while (*name + *length < end && (unsigned char)(*name)[*length] < 0x80 &&
           (*at == '[' ? (*name)[*length] != ']' : *length < 1 + bracket))
        ++*length;
    return MINIMUM(*name + *length + (*at == '[' && (*name)[*length] == ']'), end);
}

static const char *read_escape(struct text_builder *builder, const char *at, const char *end) {
    const char *name, *after = at + 2, *text = " ";
    size_t length;
    if (after > end || at[1] == '"' || at[1] == '#')
        return end;
    if ((unsigned char)at[1] >= 0x80)
        return at + 1;
    if (strchr("fFsn*", at[1]))
        return skip_name(after + (at[1] == 's' && (*after == '-' || *after == '+')), end, &name, &length);
    if (strchr("hvwlLDXo", at[1]) && *after == '\'' &&
        (name = memchr(after + 1, '\'', (size_t)(end - MINIMUM(after + 1, end)))))
        return name + 1;
    if (at[1] == '(' || at[1] == '[') {
        after = skip_name(at + 1, end, &name, &length);
        for (size_t i = 0; i < COUNT_OF(glyphs); i++)
            text = string_among_exactly(glyphs[i].name, name, length) ? glyphs[i].text : text;
    } else {
        text = at[1] == '-'                ? "-"
               : at[1] == '_'              ? "_"
               : at[1] == '.'              ? "."
               : strchr("e\\", at[1])      ? "\\"
               : strchr("&%:c|^/,", at[1]) ? ""
                                           : " ";
    }
    text_builder_put(builder, text, at, after);
    return after;
}

static void take_text(struct text_builder *builder, const char *at, const char *end) {
    for (const char *sign; at < end; at = sign < end ? read_escape(builder, sign, end) : end) {
        sign = memchr(at, '\\', (size_t)(end - at));
        sign = sign ? sign : end;
        text_builder_take(builder, at, sign);
    }
}

/* Takes the next argument, and returns what follows it. mdoc's own macros among them are left out. */
static const char *take_argument(struct text_builder *builder, const char *at, const char *end,
                                 bool is_mdoc) {
    bool quoted = *at == '"';
    const char *last = at += quoted;
    while (last < end && !(quoted ? *last == '"' : *last == ' ' && last[-1] != '\\'))
        last++;
    if (last - at >= 2 && string_starts_with(at, "\\\""))
        return end;
    if (!is_mdoc || quoted ||
        !string_among_exactly("Ar Cm Dq Dv Em Er Ev Fa Fl Fn Ic Li Nm No Ns Oc Oo Op Pa Pq Ql Sq Sy Va Xr",
                              at, (size_t)(last - at)))
        take_text(builder, at, last);
    return MINIMUM(skip_blanks(last + (last < end)), end);
}

static void take_title(struct text_builder *builder, const char *at, const char *end) {
    static const char *const fields[] = {"title", "section", "date", "source", "manual"};
    for (size_t i = 0; i < COUNT_OF(fields) && at < end; i++) {
        struct text_mark from = text_mark(builder, at);
        at = take_argument(builder, at, end, false);
        text_builder_field(builder, fields[i], strlen(fields[i]), from, at);
        text_builder_gap(builder, at, 0);
    }
}

static const char *take_request(struct text_builder *builder, const char *line) {
    const char *name = skip_blanks(line + 1), *end = end_of_line(line), *next = next_line(line);
    size_t length = strcspn(name, " \t\n\\");
    const char *at = skip_blanks(name + length);
    bool is_heading = string_among("SH SS", name, length),
         is_mdoc = length >= 2 && islower((unsigned char)name[1]);
    if (string_among_exactly("de de1 ig", name, length)) {
        const char *close = strstr(end, "\n..");
        return close ? next_line(close + 1) : next;
    }
    if (string_among_exactly("TH Dt", name, length)) {
        take_title(builder, at, end);
    } else if (string_among_exactly("PP LP P TP HP RS RE Pp Bl El Bd Ed sp", name, length)) {
        text_builder_gap(builder, line, 0);
    } else if (isupper((unsigned char)*name)) {
        unsigned level = 2 + (tolower(name[1]) == 's');
        struct text_mark from =
            is_heading ? text_builder_begin_heading(builder, level, line) : text_mark(builder, line);
        while (at < end) {
            at = take_argument(builder, at, end, is_mdoc);
            /* These macros change the font between arguments, and put no space there. */
            if (at == end || !string_among_exactly("BI BR IB IR RB RI", name, length))
                text_builder_space(builder, at);
        }
        if (is_heading)
            text_builder_end_heading(builder, level, from, end);
    }
    return next;
}

void render_man(struct text_builder *builder) {
    for (const char *line = builder->source; *line;) {
        if (*line == '.' || *line == '\'') {
            line = take_request(builder, line);
        } else {
            take_text(builder, line, end_of_line(line));
            text_builder_space(builder, end_of_line(line));
            line = next_line(line);
        }
    }
}
