/* Renders HTML as it is found in practice: tags need not match. */
#include "index/analyze/prose/formats.h"
#include "index/base/strings.h"

#include <ctype.h>
#include <strings.h>
#include <utf8proc.h>

enum { FIRST_LATIN1 = 0xa0, MAX_TAG_LENGTH = 1 << 16 };

/* The entities of Latin-1, in the order of their code points. */
static const char latin1_names[] =
    "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 "
    "sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc "
    "Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve "
    "Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute "
    "acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde "
    "ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml ";

static const struct {
    const char *name;
    int32_t code;
} other_names[] = {{"amp", '&'},       {"lt", '<'},       {"gt", '>'},       {"quot", '"'},
                   {"apos", '\''},     {"OElig", 0x152},  {"oelig", 0x153},  {"Scaron", 0x160},
                   {"scaron", 0x161},  {"ndash", 0x2013}, {"mdash", 0x2014}, {"lsquo", 0x2018},
                   {"rsquo", 0x2019},  {"ldquo", 0x201c}, {"rdquo", 0x201d}, {"bull", 0x2022},
                   {"hellip", 0x2026}, {"euro", 0x20ac},  {"trade", 0x2122}};

/* The code point of an entity. A name that is not known stands for a space. */
static int32_t code_of(const char *name, size_t length) {
    if (*name == '#')
        return (int32_t)MINIMUM(
            strtoul(name + 1 + (tolower(name[1]) == 'x'), NULL, tolower(name[1]) == 'x' ? 16 : 10),
            (unsigned long)INT32_MAX);
    for (size_t i = 0; i < COUNT_OF(other_names); i++)
        if (string_among_exactly(other_names[i].name, name, length))
            return other_names[i].code;
    int32_t code = FIRST_LATIN1;
    for (const char *at = latin1_names; *at; at = strchr(at, ' ') + 1, code++)
        if (strncmp(at, name, length) == 0 && at[length] == ' ')
            return code;
    return ' ';
}

const char *take_html_entity(struct text_builder *builder, const char *at) {
    enum { MAX_NAME_LENGTH = 32, SOFT_HYPHEN = 0xad };
    const char *end = at + 1 + (at[1] == '#');
    while (isalnum((unsigned char)*end) && end - at < MAX_NAME_LENGTH)
        end++;
    if (*end != ';' || end == at + 1) {
        text_builder_take(builder, at, at + 1);
        return at + 1;
    }
    int32_t code = code_of(at + 1, (size_t)(end - at - 1));
    utf8proc_uint8_t text[5] = {0};
    if (code != SOFT_HYPHEN)
        utf8proc_encode_char(
            code < ' ' || code == FIRST_LATIN1 || !utf8proc_codepoint_valid(code) ? ' ' : code, text);
    text_builder_put(builder, (const char *)text, at, end + 1);
    return end + 1;
}

bool is_inline_element(const char *name, size_t length) {
    return string_among("a abbr b big cite code del em emph emphasis font hi i ins kbd mark q s samp small "
                        "span strong sub sup tt u var wbr",
                        name, length);
}

const char *skip_html_tag(const char *at, const char *end) {
    if (string_starts_with(at, "<!--")) {
        const char *close = memmem(at + 2, (size_t)(end - MINIMUM(at + 2, end)), "-->", 3);
        return close ? close + 3 : end;
    }
    if (!isalpha((unsigned char)at[1 + (at[1] == '/')]) && at[1] != '!' && at[1] != '?')
        return NULL;
    end = end - at > MAX_TAG_LENGTH ? at + MAX_TAG_LENGTH : end;
    for (at++; at < end && *at != '>' && *at != '<'; at++) {
        const char *value = *at == '=' ? skip_blanks(at + 1) : end,
                   *close = value < end && (*value == '"' || *value == '\'')
                                ? memchr(value + 1, *value, (size_t)(end - value - 1))
                                : NULL;
        at = close ? close : at;
    }
    return at < end && *at == '>' ? at + 1 : NULL;
}

static void take_text(struct text_builder *builder, const char *at, const char *end) {
    for (const char *sign; at < end; at = sign < end ? take_html_entity(builder, sign) : end) {
        sign = memchr(at, '&', (size_t)(end - at));
        sign = sign ? sign : end;
        text_builder_take(builder, at, sign);
    }
}

/* Finds the value of a tag's first attribute that is among the space-separated `names`; NULL if there is
 * none. */
static const char *find_attribute(const char *tag, const char *end, const char *names,
                                  const char **value_end) {
    for (const char *at = tag + strcspn(tag, " \t\n>"); (at += strspn(at, " \t\n/")) < end - 1;) {
        size_t length = strcspn(at, " \t\n=>");
        const char *name = at, *value = skip_blanks(at + length);
        at += MAXIMUM(length, (size_t)1);
        if (*value != '=')
            continue;
        value = skip_blanks(value + 1);
        bool quoted = *value == '"' || *value == '\'';
        /* A quote that is not closed ends with the tag. */
        *value_end =
            MINIMUM(quoted ? strchrnul(value + 1, *value) : value + strcspn(value, " \t\n>"), end - 1);
        if (string_among(names, name, length) && value + quoted <= *value_end)
            return value + quoted;
        at = *value_end + quoted;
    }
    return NULL;
}

static void take_metadata(struct text_builder *builder, const char *tag, const char *end) {
    const char *name_end, *content_end, *name = find_attribute(tag, end, "name property", &name_end),
                                        *content = find_attribute(tag, end, "content", &content_end);
    if (!name || !content)
        return;
    text_builder_gap(builder, tag, PROSE_BREAK);
    struct text_mark from = text_mark(builder, content);
    take_text(builder, content, content_end);
    text_builder_field(builder, name, (size_t)(name_end - name), from, content_end);
    text_builder_gap(builder, end, PROSE_BREAK);
}

struct reader {
    struct text_builder *builder;
    struct text_mark title, heading;
    unsigned level; /* of the heading that is open, or 0 */
};

static const char *read_tag(struct reader *reader, const char *tag, const char *end) {
    struct text_builder *builder = reader->builder;
    bool closes = tag[1] == '/';
    const char *name = tag + 1 + closes;
    size_t length = strcspn(name, " \t\n/>");
    bool is_heading = string_among("h1 h2 h3 h4 h5 h6", name, length),
         is_title = string_among("title", name, length);
    if (is_heading && reader->level)
        text_builder_end_heading(builder, reader->level, reader->heading, tag);
    if (is_heading) {
        reader->level = closes ? 0 : (unsigned)(name[1] - '0');
        reader->heading = closes ? reader->heading : text_builder_begin_heading(builder, reader->level, tag);
    } else if (is_title && closes && reader->title.source && !builder->has_title) {
        text_builder_field(builder, name, length, reader->title, tag);
    } else if (string_among("meta", name, length)) {
        take_metadata(builder, tag, end);
    } else if (!closes && end[-2] != '/' && string_among("script style", name, length)) {
        const char *close = strcasestr(end, length == strlen("style") ? "</style" : "</script");
        return close ? close : builder->source + builder->length;
    }
    if (is_title || string_among("section article", name, length))
        text_builder_gap(builder, tag, PROSE_BREAK);
    else if (string_among("p div li tr dt dd pre blockquote", name, length))
        text_builder_gap(builder, tag, 0);
    else if (*name != '!' && !is_inline_element(name, length))
        text_builder_space(builder, tag);
    reader->title = is_title ? text_mark(builder, end) : reader->title;
    return end;
}

void render_html(struct text_builder *builder) {
    struct reader reader = {.builder = builder};
    for (const char *at = builder->source, *end = at + builder->length; at < end;) {
        const char *tag = strchrnul(at, '<'), *tag_end = tag < end ? skip_html_tag(tag, end) : NULL;
        take_text(builder, at, tag_end || tag == end ? tag : tag + 1);
        at = tag_end ? read_tag(&reader, tag, tag_end) : tag + (tag < end);
    }
}
