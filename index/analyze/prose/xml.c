/* Renders XML, with the effects that the attributes of XTF (the eXtensible Text Framework), or the settings,
 * give its elements. Nothing outside the file is ever read: expat does so only through a handler, and none is
 * set. */
#include "index/analyze/prose/formats.h"
#include "index/base/strings.h"

#include <expat.h>

#define SEPARATOR '\n'
#define XTF "http://cdlib.org/xtf\n"

enum { MAX_DEPTH = 1000, MAX_TYPE_LENGTH = 100 };

/* What an element has inherited, or says itself. */
struct effects {
    bool hidden, breaks, is_field;
    double boost;
    uint32_t sentence_gap;
    char type[MAX_TYPE_LENGTH];
    struct text_mark start;
};

/* Expat 2.9 deprecates the functions whose results may be too narrow. */
#if XML_MAJOR_VERSION == 2 && XML_MINOR_VERSION < 9
#define XML_GetCurrentByteIndex64 XML_GetCurrentByteIndex
#define XML_GetCurrentByteCount64 XML_GetCurrentByteCount
#endif

struct reader {
    struct text_builder *builder;
    XML_Parser parser;
    VECTOR(struct effects) open; /* the first is for what lies outside the root */
    struct text_mark type_start, boost_start;
};

static const char *place(const struct reader *reader) {
    return reader->builder->source +
           MINIMUM((size_t)XML_GetCurrentByteIndex64(reader->parser), reader->builder->length);
}

static void apply(struct effects *effects, const char *name, size_t name_length, const char *value,
                  size_t length) {
    bool *flag = string_among("noindex", name, name_length)          ? &effects->hidden
                 : string_among("proximitybreak", name, name_length) ? &effects->breaks
                 : string_among("meta", name, name_length)           ? &effects->is_field
                                                                     : NULL;
    char *end;
    double number = strtod(value, &end);
    bool is_number = end > value && end <= value + length && number >= 0 && number <= 1e6;
    if (flag && string_among("true yes false no", value, length))
        *flag = string_among("true yes", value, length);
    else if (string_among("boost wordboost", name, name_length) && is_number)
        effects->boost = number;
    else if (string_among("sentencebump", name, name_length) && is_number)
        effects->sentence_gap = (uint32_t)number;
    else if (string_among("sectiontype", name, name_length))
        *(char *)mempcpy(effects->type, value,
                         length < MAX_TYPE_LENGTH ? length : utf8_floor(value, MAX_TYPE_LENGTH - 1)) = '\0';
}

static const char *local_name(const char *name) {
    return strrchr(name, SEPARATOR) ? strrchr(name, SEPARATOR) + 1 : name;
}

static void apply_settings(struct effects *effects, const char *rules, const char *element) {
    size_t length = strlen(element);
    for (const char *line = rules ? rules : ""; *line; line = next_line(line)) {
        const char *name = line + length + 1, *value = strncmp(line, element, length) == 0 && name[-1] == '\t'
                                                           ? strchr(name, '\t')
                                                           : NULL;
        if (value)
            apply(effects, name, (size_t)(value - name), value + 1, strcspn(value + 1, "\n"));
    }
}

/* Labels the ranges whose type or boost is about to change. */
static void change_effects(struct reader *reader, const struct effects *from, const struct effects *to) {
    struct text_builder *builder = reader->builder;
    const char *at = place(reader);
    if (strcmp(from->type, to->type) != 0) {
        if (*from->type)
            text_builder_label(builder, LABEL_SECTION, from->type, reader->type_start, at);
        reader->type_start = text_mark(builder, at);
    }
    if (from->boost != to->boost) {
        char *boost = string_format("%g", from->boost);
        if (from->boost != 1)
            text_builder_label(builder, LABEL_BOOST, boost, reader->boost_start, at);
        reader->boost_start = text_mark(builder, at);
        free(boost);
    }
    if (from->sentence_gap != to->sentence_gap)
        text_builder_set_sentence_gap(builder, to->sentence_gap);
}

/* Writes the gap or space that an element needs at its start or end tag. `own` is in the stack of open
 * elements, after its parent. */
static void separate(struct reader *reader, const struct effects *own, const char *name) {
    bool is_inline = is_inline_element(name, strlen(name));
    if (strcmp(own->type, own[-1].type) != 0 || own->is_field != own[-1].is_field ||
        (own->breaks && !(is_inline && own[-1].breaks)))
        text_builder_gap(reader->builder, place(reader), PROSE_BREAK);
    else if (!is_inline || own->hidden != own[-1].hidden)
        text_builder_space(reader->builder, place(reader));
}

static void on_start(void *context, const char *name, const char **attributes) {
    struct reader *reader = context;
    struct effects effects = reader->open.items[reader->open.count - 1];

    char inherited[MAX_TYPE_LENGTH];
    memcpy(inherited, effects.type, sizeof inherited);
    *effects.type = '\0';
    apply_settings(&effects, reader->builder->settings->elements, local_name(name));
    for (; *attributes; attributes += 2)
        if (string_starts_with(*attributes, XTF))
            apply(&effects, *attributes + strlen(XTF), strlen(*attributes + strlen(XTF)), attributes[1],
                  strlen(attributes[1]));
    bool has_own_type = *effects.type;
    if (!has_own_type)
        memcpy(effects.type, inherited, sizeof inherited);
    vector_push(&reader->open, effects);
    struct effects *own = &reader->open.items[reader->open.count - 1];
    if (has_own_type)
        text_builder_gap(reader->builder, place(reader), PROSE_BREAK);
    separate(reader, own, local_name(name));
    change_effects(reader, own - 1, own);
    own->start = text_mark(reader->builder, place(reader));
    if (reader->open.count > MAX_DEPTH)
        XML_StopParser(reader->parser, XML_FALSE);
}

static void on_end(void *context, const char *full_name) {
    struct reader *reader = context;
    const struct effects *own = &reader->open.items[--reader->open.count];
    const char *name = local_name(full_name);
    if (own->is_field || (string_equal(name, "title") && !reader->builder->has_title))
        text_builder_field(reader->builder, name, strlen(name), own->start, place(reader));
    change_effects(reader, own, own - 1);
    separate(reader, own, name);
}

static void on_text(void *context, const char *text, int length) {
    struct reader *reader = context;
    const char *at = place(reader);
    int count = (int)XML_GetCurrentByteCount64(reader->parser);
    if (reader->open.items[reader->open.count - 1].hidden)
        return;
    if (count == length && strncmp(at, text, (size_t)length) == 0) {
        text_builder_take(reader->builder, at, at + length);
    } else {
        char *copy = memory_copy(text, (size_t)length);
        for (char *line_end = copy; (line_end = strpbrk(line_end, "\r\n"));)
            *line_end = ' ';
        text_builder_put(reader->builder, copy, at, at + count);
        free(copy);
    }
}

/* An entity of a DTD that is not read is most likely one of HTML's. */
static void on_unknown_entity(void *context, const char *name, int is_parameter) {
    struct reader *reader = context;
    (void)name;
    if (!is_parameter && *place(reader) == '&' && !reader->open.items[reader->open.count - 1].hidden &&
        !take_html_entity(reader->builder, place(reader)))
        text_builder_space(reader->builder, place(reader));
}

void render_xml(struct text_builder *builder) {
    /* The text has been decoded, whatever its declaration says. */
    struct reader reader = {builder, XML_ParserCreateNS("UTF-8", SEPARATOR), .open = {0}};
    vector_push(&reader.open, (struct effects){.boost = 1, .sentence_gap = PROSE_SENTENCE_GAP});
    XML_SetUserData(reader.parser, &reader);
    XML_SetElementHandler(reader.parser, on_start, on_end);
    XML_SetCharacterDataHandler(reader.parser, on_text);
    XML_SetSkippedEntityHandler(reader.parser, on_unknown_entity);
    if (XML_Parse(reader.parser, builder->source, (int)builder->length, XML_TRUE) != XML_STATUS_OK) {
        text_builder_restart(builder);
        render_plain(builder);
    }
    XML_ParserFree(reader.parser);
    vector_release(&reader.open);
}
