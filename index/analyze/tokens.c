#include "index/analyze/tokens.h"

#include "index/base/os/path.h"
#include "index/base/table.h"

#include <stdio.h>
#include <utf8proc.h>

enum definition_role token_casing(const char *name) {
    bool lower = false, upper = false, capitalized = false;
    struct character character;
    for (const char *end = name + strlen(name); name < end; name += character.width) {
        character_read(&character, name, end);
        capitalized |= character.class == CHARACTER_UPPER && !lower;
        upper |= character.class == CHARACTER_UPPER;
        lower |= character.class == CHARACTER_LOWER;
    }
    return !upper        ? DEFINITION_LOWER
           : !lower      ? DEFINITION_UPPER
           : capitalized ? DEFINITION_CAPITALIZED
                         : DEFINITION_MIXED;
}

void token_append_whole_name(struct buffer *out, const char *name) {
    struct identifier identifier;
    identifier_rewind(&identifier);
    for (size_t length = strlen(name); identifier_next(&identifier, name, length);) {
        if (identifier.position)
            buffer_append_byte(out, '-');
        buffer_append(out, identifier.folded, identifier.length);
    }
}

char *tokens_fold_words(const char *text) {
    struct buffer words = {0}, compounds = {0};
    struct identifier identifier;
    size_t length = strlen(text);
    for (identifier_rewind(&identifier); identifier_next(&identifier, text, length);) {
        for (const struct identifier_part *part = identifier.parts;
             part < identifier.parts + identifier.part_count; part++)
            buffer_format(&words, " %.*s", part->folded_end - part->folded_start,
                          identifier.folded + part->folded_start);
        if (identifier.camel_case)
            buffer_format(&compounds, "| %.*s ", (int)identifier.length, identifier.folded);
    }
    buffer_format(&words, " %s", buffer_text(&compounds));
    buffer_release(&compounds);
    return buffer_detach(&words);
}

static inline void emit(struct buffer *stream, char separator, char marker, const char *text, size_t length) {
    char *at = buffer_reserve(stream, length + 2);
    at[0] = separator;
    at[1] = marker;
    memcpy(at + 2, text, length);
    buffer_resize(stream, stream->length + length + 2);
}

static inline void emit_part(struct buffer *stream, char marker, const struct identifier *identifier,
                             uint32_t index) {
    const struct identifier_part *part = &identifier->parts[index];
    emit(stream, TOKEN_NEXT, marker, identifier->folded + part->folded_start,
         (size_t)(part->folded_end - part->folded_start));
}

static void emit_identifier(struct buffer *stream, unsigned place, const struct identifier *identifier) {
    for (uint32_t i = 0; i < identifier->part_count; i++) {
        emit_part(stream, token_marker(place, identifier->compound ? ROLE_PART : ROLE_WORD), identifier, i);
        if (i == 0 && identifier->compound)
            emit(stream, TOKEN_COLOCATED, token_marker(place, ROLE_COMPOUND), identifier->folded,
                 identifier->length);
    }
    if (identifier->camel_case)
        emit(stream, TOKEN_COLOCATED, token_marker(place, ROLE_COMPOUND_END), identifier->folded,
             identifier->length);
}

static void emit_tag(struct buffer *stream, enum kind kind) {
    buffer_append_byte(stream, '@');
    buffer_append_text(stream, kind_tag(kind));
}

/* Returns how many positions the name has as running text. */
static uint32_t emit_definition(struct buffer *stream, const struct symbol *symbol) {
    struct identifier identifier;
    size_t length = strlen(symbol->name);
    identifier_rewind(&identifier);
    if (!identifier_next(&identifier, symbol->name, length))
        return 0;
    bool alone = identifier.end == length;
    emit(stream, TOKEN_NEXT,
         token_definition_marker(symbol->declaration ? DEFINITION_DECLARED : token_casing(symbol->name)),
         identifier.folded, alone ? identifier.length : 0);
    if (!alone)
        token_append_whole_name(stream, symbol->name);
    emit_tag(stream, symbol->kind);
    if (alone && !identifier.compound)
        return 1;
    do {
        for (uint32_t i = 0; i < identifier.part_count; i++) {
            emit_part(stream, token_definition_marker(DEFINITION_PART), &identifier, i);
            emit_tag(stream, symbol->kind);
        }
    } while (identifier_next(&identifier, symbol->name, length));
    return identifier.position;
}

void tokens_add_definition(struct tokens *tokens, const struct symbol *symbol) {
    tokens->lengths[FIELD_DEFINITIONS] +=
        emit_definition(&tokens->streams[COLUMN_FIRST_KIND + symbol->kind], symbol);
}

/* emit_contents() and emit_prose() return how many positions they took. */
static uint32_t emit_contents(struct buffer *stream, const struct token_source *source) {
    struct identifier identifier;
    struct lexer lexer;
    const char *text = buffer_text(source->text);
    lexer_init(&lexer, syntax_of(source->language), text, source->text->length);
    lexer_resume(&lexer, source->carry);
    buffer_reserve(stream, 2 * source->text->length);
    for (identifier_rewind(&identifier); identifier_next(&identifier, text, source->text->length);) {
        emit_identifier(stream, lexer_context_at(&lexer, identifier.start), &identifier);
        if (source->observer)
            source->observer(source->context, &identifier);
    }
    return identifier.position;
}

static uint32_t emit_prose(struct buffer *stream, const struct token_source *source) {
    struct prose_reader reader;
    for (prose_reader_init(&reader, source->prose); prose_reader_next(&reader);) {
        for (uint32_t i = 0; i < (reader.gap == PROSE_BREAK ? 1 : reader.gap); i++) {
            buffer_append_byte(stream, TOKEN_NEXT);
            buffer_append_text(stream, reader.gap == PROSE_BREAK ? TOKEN_BREAK : TOKEN_FILLER);
        }
        emit_identifier(stream, PLACE_PROSE, &reader.word);
        if (source->observer)
            source->observer(source->context, &reader.word);
    }
    return reader.word.position;
}

void tokens_make(struct tokens *tokens, const struct token_source *source) {
    *tokens = (struct tokens){0};
    struct identifier identifier;
    const char *name = path_name(source->path);
    for (identifier_rewind(&identifier); identifier_next(&identifier, name, strlen(name));)
        emit_identifier(&tokens->streams[COLUMN_NAME], PLACE_NAME, &identifier);
    tokens->lengths[FIELD_NAME] = identifier.position;

    tokens->lengths[FIELD_CONTENTS] =
        (source->prose ? emit_prose : emit_contents)(&tokens->streams[COLUMN_CONTENTS], source);
    for (size_t i = 0; i < source->symbols->list.count; i++)
        tokens_add_definition(tokens, &source->symbols->list.items[i]);
}

void tokens_release(struct tokens *tokens) {
    for (size_t i = 0; i < COLUMN_COUNT; i++)
        buffer_release(&tokens->streams[i]);
}

int64_t tokens_fingerprint(void) {
    char versions[64];
    snprintf(versions, sizeof versions, "%s %d", utf8proc_unicode_version(), PROSE_VERSION);
    return (int64_t)hash_bytes(versions, strlen(versions));
}
