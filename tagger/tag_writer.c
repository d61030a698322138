#include "tagger/tag_writer.h"

#include "index/analyze/lang/symbols.h"

struct name name_after(const struct node *node, size_t count) {
    if (!node || node->length <= count)
        return (struct name){"", "", 0, 0};
    return (struct name){node->text + count, node->text + count, node->length - count, node->length - count};
}

struct name name_of(const struct node *node) {
    bool is_quoted = node && node->length >= 2 && (*node->text == '"' || *node->text == '\'') &&
                     node->text[node->length - 1] == *node->text;
    struct name name = name_after(node, is_quoted);
    name.place_length = name.length -= is_quoted;
    return name;
}

struct name name_join(struct tag_writer *writer, const char *prefix, struct name name, const char *suffix) {
    if (!name.length)
        return name;
    size_t length = strlen(prefix) + name.length + strlen(suffix);
    char *text = arena_allocate(&writer->arena, length + 1);
    memcpy(mempcpy(stpcpy(text, prefix), name.text, name.length), suffix, strlen(suffix) + 1);
    return (struct name){text, name.place, length, name.place_length};
}

/* Appends a text as a field of a tag: on one line, and with its backslashes doubled. */
static void write_escaped(struct buffer *output, const char *text, size_t length) {
    bool is_blank = false;
    for (size_t i = 0; i < MINIMUM(length, (size_t)SYMBOL_NAME_LIMIT); i++) {
        bool follows_blank = is_blank;
        is_blank = (unsigned char)text[i] <= ' ';
        if (text[i] == '\\')
            buffer_append_text(output, "\\\\");
        else if (!is_blank || !follows_blank)
            buffer_append(output, is_blank ? " " : &text[i], 1);
    }
}

static enum kind kind_in_scope(enum kind kind, enum scope_type type) {
    if (type == SCOPE_TYPE)
        return kind == KIND_FUNCTION ? KIND_METHOD : kind;
    return type == SCOPE_FUNCTION && (kind == KIND_VARIABLE || kind == KIND_CONSTANT) ? KIND_LOCAL : kind;
}

void tag_write(struct tag_writer *writer, struct tag tag) {
    if (!tag.name.length)
        return;
    size_t offset = (size_t)(tag.name.place - writer->text);
    if (writer->taken && writer->taken[offset])
        return;
    if (writer->taken)
        writer->taken[offset] = true;
    struct buffer *output = &writer->output;
    write_escaped(output, tag.name.text, tag.name.length);
    buffer_format(output, "\t-\t1\t%s\toffset:%zu\tlength:%zu\tend:%u",
                  kind_name(kind_in_scope(tag.kind, tag.scope->type)), offset, tag.name.place_length,
                  tag.definition->last_line + 1);
    if (*tag.scope->container) {
        buffer_append_text(output, "\tscope::");
        write_escaped(output, tag.scope->container, strlen(tag.scope->container));
    }
    if (tag.file_scope || tag.scope->is_private)
        buffer_append_text(output, "\tfile:");
    buffer_append_text(output, tag.declaration ? "\tdeclaration:\n" : "\n");
}

/* A container that would be too long to keep loses its outer parts. */
static const char *qualify(struct tag_writer *writer, const char *container, struct name name) {
    size_t length = MINIMUM(name.length, (size_t)SYMBOL_NAME_LIMIT), outer = strlen(container);
    if (!outer || outer + strlen(writer->separator) + length > SYMBOL_NAME_LIMIT)
        return arena_copy(&writer->arena, name.text, length);
    char *joined = arena_allocate(&writer->arena, outer + strlen(writer->separator) + length + 1);
    memcpy(stpcpy(stpcpy(joined, container), writer->separator), name.text, length);
    return joined;
}

bool tag_is_first(struct tag_writer *writer, const struct scope *scope, struct name name) {
    const char *key = qualify(writer, scope->container, name);
    return !table_put(&writer->seen, key, strlen(key), writer);
}

struct scope *scope_around(const struct node *node) {
    /* A rule may ask about a descendant of its node, whose parent has not been visited yet. */
    do
        node -= node->parent;
    while (!node->scope);
    return node->scope;
}

struct scope *scope_create(struct tag_writer *writer, struct scope *outer, enum scope_type type,
                           struct name name) {
    struct scope *scope = arena_allocate(&writer->arena, sizeof *scope);
    *scope = (struct scope){type,
                            name.length ? qualify(writer, outer->container, name) : outer->container,
                            outer->is_private || type == SCOPE_FUNCTION,
                            outer,
                            type == SCOPE_MODULE ? scope : outer->module,
                            NULL};
    return scope;
}

void scope_open(struct tag_writer *writer, struct node *node, struct scope *outer, enum scope_type type,
                struct name name) {
    if (node) {
        node->scope = scope_create(writer, outer, type, name);
        node->scope->owner = node;
    }
}

bool scope_is_called(const struct tag_writer *writer, const struct scope *scope, struct name name) {
    const char *last = scope->container;
    for (const char *next; (next = strstr(last, writer->separator));)
        last = next + strlen(writer->separator);
    return strlen(last) == name.length && memcmp(last, name.text, name.length) == 0;
}
