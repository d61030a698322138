/* Renders manual pages, in the macros of man or mdoc. */
#include "index/analyze/prose/formats.h"
#include "index/base/strings.h"

#include <ctype.h>
#include <utf8proc.h>

static const struct {
    const char *name, *text;
} glyphs[] = {{"aq", "'"}, {"Aq", "'"}, {"cq", "’"}, {"oq", "‘"},  {"dq", "\""}, {"lq", "“"}, {"rq", "”"},
              {"em", "—"}, {"en", "–"}, {"hy", "-"}, {"mi", "-"},  {"ul", "_"},  {"ss", "ß"}, {"co", "©"},
              {"ae", "æ"}, {"AE", "Æ"}, {"oe", "œ"}, {"OE", "Œ"},  {"/o", "ø"},  {"/O", "Ø"}, {"/l", "ł"},
              {"/L", "Ł"}, {"oa", "å"}, {"oA", "Å"}, {"fi", "fi"}, {"fl", "fl"}, {"ff", "ff"}};

/* The marks that name an accent before a letter, as in \(:a, with their combining characters. */
static const struct {
    char mark;
    int32_t code;
} accents[] = {{'`', 0x300}, {'\'', 0x301}, {'^', 0x302}, {'~', 0x303},
               {':', 0x308}, {'v', 0x30c},  {',', 0x327}};

/* Writes the glyph with this name in place of the escape from `at` to `end`. An unknown one is a space. */
static void put_glyph(struct text_builder *builder, const char *name, size_t length, const char *at,
                      const char *end) {
    for (size_t i = 0; i < COUNT_OF(glyphs); i++) {
        if (string_among_exactly(glyphs[i].name, name, length)) {
            text_builder_put(builder, glyphs[i].text, at, end);
            return;
        }
    }
    int32_t codes[2] = {' '};
    utf8proc_ssize_t count = 1;
    for (size_t i = 0; i < COUNT_OF(accents) && length == 2 && isalpha((unsigned char)name[1]); i++) {
        if (accents[i].mark == *name) {
            codes[0] = (unsigned char)name[1];
            codes[1] = accents[i].code;
            count = utf8proc_normalize_utf32(codes, 2, UTF8PROC_COMPOSE);
        }
    }
    /* groff's names for any character are u00E9, and u0065_0301 for a letter with an accent. */
    if (length > 4 && *name == 'u' && isxdigit((unsigned char)name[1])) {
        char *rest;
        codes[0] = (int32_t)MINIMUM(strtoul(name + 1, &rest, 16), (unsigned long)INT32_MAX);
        codes[1] = *rest == '_' ? (int32_t)MINIMUM(strtoul(rest + 1, NULL, 16), (unsigned long)INT32_MAX) : 0;
        if (codes[1] && utf8proc_codepoint_valid(codes[0]) && utf8proc_codepoint_valid(codes[1]))
            utf8proc_normalize_utf32(codes, 2, UTF8PROC_COMPOSE);
    }
    utf8proc_uint8_t text[5] = {0};
    utf8proc_encode_char(count == 1 && codes[0] > ' ' && utf8proc_codepoint_valid(codes[0]) ? codes[0] : ' ',
                         text);
    text_builder_put(builder, (const char *)text, at, end);
}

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

/* Skips the argument of \s, in which 10 to 39 need no parenthesis. */
static const char *skip_size(const char *at, const char *end) {
    const char *name;
    size_t length;
    if (*at >= '1' && *at <= '3' && isdigit((unsigned char)at[1]))
        return MINIMUM(at + 2, end);
    return skip_name(at + (*at == '-' || *at == '+'), end, &name, &length);
}

static const char *read_escape(struct text_builder *builder, const char *at, const char *end) {
    const char *name, *after = at + 2;
    size_t length;
    if (after > end || at[1] == '"' || at[1] == '#')
        return end;
    if ((unsigned char)at[1] >= 0x80)
        return at + 1;
    if (at[1] == 's')
        return skip_size(after, end);
    if (strchr("fFkmMn", at[1]))
        return skip_name(after, end, &name, &length);
    if (strchr("hvwlLDNXo", at[1]) && *after == '\'' &&
        (name = memchr(after + 1, '\'', (size_t)(end - MINIMUM(after + 1, end))))) {
        if (strchr("hN", at[1]))
            text_builder_space(builder, at);
        return name + 1;
    }
    if (strchr("([*", at[1])) {
        after = skip_name(at + 1 + (at[1] == '*'), end, &name, &length);
        put_glyph(builder, name, length, at, after);
    } else if (strchr("-_.\\", at[1])) {
        text_builder_put(builder, (char[]){at[1], 0}, at, after);
    } else if (!strchr("&%:c|^/,)", at[1])) {
        text_builder_put(builder, at[1] == 'e' ? "\\" : " ", at, after);
    }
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
    } else if (string_among_exactly("ds as", name, length)) {
        /* A string's words are found where it is defined. One with motions, such as \h'1n', only draws. */
        at += strcspn(at, " \t\n");
        if (!memchr(at, '\'', (size_t)(end - at)) || !memchr(at, '\\', (size_t)(end - at)))
            take_text(builder, at, end);
        text_builder_gap(builder, end, 0);
    } else if (isupper((unsigned char)*name) || *name == '%') {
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

static bool is_request(const char *line) {
    return *line == '.' || *line == '\'';
}

/* Skips the condition of .if or .ie: a comparison such as 'a'b', or else one word. */
static const char *skip_condition(const char *at) {
    at += *at == '!';
    if (*at != '\'' && *at != '"')
        return at + strcspn(at, " \t\n");
    const char stops[] = {*at, '\n', 0};
    for (int i = 0; i < 2 && *at == *stops; i++)
        at += 1 + strcspn(at + 1, stops);
    return at + (*at == *stops);
}

/* Skips the requests that only say whether to read the rest of their line, so that every branch is read. */
static const char *skip_conditionals(const char *line) {
    while (is_request(line)) {
        const char *name = skip_blanks(line + 1);
        size_t length = strcspn(name, " \t\n\\");
        if (!string_among_exactly("if ie el nop", name, length))
            break;
        line = skip_blanks(name + length);
        line = *name == 'i' ? skip_blanks(skip_condition(line)) : line;
        line = string_starts_with(line, "\\{") ? skip_blanks(line + 2) : line;
    }
    return line;
}

void render_man(struct text_builder *builder) {
    for (const char *line = builder->source; *(line = skip_conditionals(line));) {
        if (is_request(line)) {
            line = take_request(builder, line);
        } else {
            take_text(builder, line, end_of_line(line));
            text_builder_space(builder, end_of_line(line));
            line = next_line(line);
        }
    }
}
