/* Renders HTML as it is found in practice: tags need not match. It builds no tree, and takes linear time. */
#include "index/analyze/prose/formats.h"
#include "index/base/strings.h"

#include <ctype.h>
#include <strings.h>

struct reader {
    struct text_builder *builder;
    enum html_context context;
    const char *end;
    struct text_mark title, heading;
    unsigned level; /* of the heading that is open, or 0 */
};

bool is_inline_element(const char *name, size_t length) {
    return string_among(
        "a abbr acronym b bdi bdo big cite code data del dfn em emph emphasis font hi i ins kbd "
        "mark nobr q s samp small span strike strong sub sup time tt u var wbr",
        name, length);
}

static bool is_html_element(const char *name, size_t length) {
    return is_inline_element(name, length) ||
           string_among(
               "article aside audio blockquote body br caption center col colgroup dd details div dl dt "
               "figcaption figure footer h1 h2 h3 h4 h5 h6 head header hr html iframe img li main nav "
               "ol p picture pre rp rt ruby script section style summary svg table tbody td tfoot th "
               "thead tr ul video",
               name, length);
}

static const char *find(const char *at, const char *end, const char *wanted) {
    const char *found = at < end ? memmem(at, (size_t)(end - at), wanted, strlen(wanted)) : NULL;
    return found ? found : end;
}

static const char *skip_comment(const char *at, const char *end) {
    for (const char *close = at + strlen("<!--"); (close = find(close, end, ">")) < end; close++)
        if (string_starts_with(close - 2, "--") || (close - at > 5 && string_starts_with(close - 3, "--!")))
            return close + 1;
    return end;
}

/* Finds the > that closes a tag. If the tag is not closed, returns the next < or else `end`. */
static const char *find_tag_end(const char *tag, const char *end) {
    const char *at = tag + 1;
    while (at < end && *at != '>' && *at != '<') {
        if (*at++ != '=')
            continue;
        at += strspn(at, " \t\n");
        const char *close =
            at < end && (*at == '"' || *at == '\'') ? find(at + 1, end, (char[]){*at, 0}) : end;
        at = close < end ? close + 1 : at + strcspn(at, " \t\n<>");
    }
    return MINIMUM(at, end);
}

/* Finds the end tag of an element whose content is not markup; `end` if there is none. */
static const char *find_end_tag(const char *at, const char *end, const char *name, size_t length) {
    while ((at = find(at, end, "</")) < end &&
           !(strncasecmp(at + 2, name, length) == 0 && strchr(" \t\n/>", at[2 + length])))
        at += 2;
    return at;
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
    take_html_text(builder, content, content_end);
    text_builder_field(builder, name, (size_t)(name_end - name), from, content_end);
    text_builder_gap(builder, end, PROSE_BREAK);
}

static void end_heading(struct reader *reader, const char *at) {
    if (reader->level)
        text_builder_end_heading(reader->builder, reader->level, reader->heading, at);
    reader->level = 0;
}

/* Reads the content of an element in which < starts no tag, and returns its end. For any other element,
 * returns `at`. */
static const char *read_raw_text(struct reader *reader, const char *name, size_t length, const char *at) {
    if (!string_among("script style textarea xmp plaintext", name, length))
        return at;
    const char *close = find_end_tag(at, reader->end, name, length);
    if (string_among("textarea", name, length))
        take_html_text(reader->builder, at, close);
    else if (string_among("xmp plaintext", name, length))
        text_builder_take(reader->builder, at, close);
    return close;
}

static const char *read_tag(struct reader *reader, const char *tag, const char *end) {
    struct text_builder *builder = reader->builder;
    bool closes = tag[1] == '/';
    const char *name = tag + 1 + closes;
    size_t length = strcspn(name, " \t\n/>");
    if (*name == '!' || is_inline_element(name, length))
        return end;
    if (reader->context == HTML_MARKDOWN_INLINE) {
        text_builder_space(builder, tag);
        return end;
    }
    bool is_title = string_among("title", name, length);
    if (string_among("h1 h2 h3 h4 h5 h6", name, length)) {
        end_heading(reader, tag);
        reader->level = closes ? 0 : (unsigned)(name[1] - '0');
        reader->heading = closes ? reader->heading : text_builder_begin_heading(builder, reader->level, tag);
    } else if (is_title && closes && reader->title.source && !builder->has_title) {
        text_builder_field(builder, name, length, reader->title, tag);
    } else if (string_among("meta", name, length)) {
        take_metadata(builder, tag, end);
    }
    if (is_title || string_among("section article", name, length))
        text_builder_gap(builder, tag, PROSE_BREAK);
    else if (string_among("p div li tr dt dd pre blockquote", name, length))
        text_builder_gap(builder, tag, 0);
    else
        text_builder_space(builder, tag);
    reader->title = is_title ? text_mark(builder, end) : reader->title;
    return closes || end[-2] == '/' ? end : read_raw_text(reader, name, length, end);
}

/* Whether a tag in Markdown is meant as text, as in "open <file>" or "Box<Table>". */
static bool is_placeholder(const struct reader *reader, const char *tag, const char *close) {
    if (reader->context == HTML_DOCUMENT || !isalpha((unsigned char)tag[1]) ||
        memchr(tag, '=', (size_t)(close - tag)))
        return false;
    return !is_html_element(tag + 1, strcspn(tag + 1, " \t\n/>")) ||
           (tag > reader->builder->source && is_ascii_word_byte(tag[-1]) && isupper((unsigned char)tag[1]) &&
            !string_among("br", tag + 1, strcspn(tag + 1, " \t\n/>")));
}

/* Reads what starts with the < at `at`, and returns its end. */
static const char *read_markup(struct reader *reader, const char *at) {
    const char *end = reader->end, *close = at + 1;
    if (string_starts_with(at, "<!--"))
        return skip_comment(at, end);
    if (string_starts_with(at, "<![CDATA[")) {
        close = find(at, end, "]]>");
        text_builder_take(reader->builder, at + strlen("<![CDATA["), close);
        return close < end ? close + strlen("]]>") : end;
    }
    if (isalpha((unsigned char)at[1 + (at[1] == '/')]) || at[1] == '!' || at[1] == '?') {
        close = find_tag_end(at, end);
        if (close < end && *close == '>' && !is_placeholder(reader, at, close))
            return read_tag(reader, at, close + 1);
    }
    take_html_text(reader->builder, at, close);
    return close;
}

void take_html(struct text_builder *builder, const char *at, const char *end, enum html_context context) {
    struct reader reader = {builder, context, .end = end};
    while (at < end) {
        const char *tag = find(at, end, "<");
        take_html_text(builder, at, tag);
        at = tag < end ? read_markup(&reader, tag) : end;
    }
    end_heading(&reader, end);
}

void render_html(struct text_builder *builder) {
    take_html(builder, builder->source, builder->source + builder->length, HTML_DOCUMENT);
}
