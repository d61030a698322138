#include "index/source/prefilter.h"

#include "index/base/table.h"

static void append_string(struct buffer *bytes, const char *text) {
    buffer_append(bytes, text, strlen(text) + 1);
}

static void append_list(struct buffer *bytes, const string_list *list) {
    buffer_append_varint(bytes, list->count);
    for (size_t i = 0; i < list->count; i++)
        append_string(bytes, list->items[i]);
}

static const char *read_string(struct cursor *cursor) {
    const char *text =
        cursor_bytes(cursor, strnlen((const char *)cursor->at, (size_t)(cursor->end - cursor->at)) + 1);
    return text ? text : "";
}

struct buffer prefilter_question_pack(const struct prefilter_question *question) {
    struct buffer bytes = {0};
    buffer_append_varint(&bytes, question->form);
    buffer_append_varint(&bytes, question->may_match_return);
    append_string(&bytes, question->pattern);
    append_list(&bytes, &question->folders);
    return bytes;
}

bool prefilter_question_unpack(struct prefilter_question *question, const struct buffer *bytes) {
    struct cursor cursor = cursor_over(bytes->data, bytes->length);
    uint64_t form = cursor_varint(&cursor);
    *question = (struct prefilter_question){.form = form <= PREFILTER_STAMPS ? (enum prefilter_form)form
                                                                             : PREFILTER_STAMPS};
    question->may_match_return = cursor_varint(&cursor);
    question->pattern = read_string(&cursor);
    for (uint64_t count = cursor_varint(&cursor); count && !cursor.failed; count--)
        string_list_add(&question->folders, read_string(&cursor));
    return !cursor.failed;
}

uint64_t prefilter_key(const char *path, const struct stamp *stamp) {
    uint64_t parts[] = {hash_bytes(path, strlen(path)), stamp ? hash_bytes(stamp, sizeof *stamp) : 0};
    return hash_bytes(parts, sizeof parts) | (uint64_t)1 << 63;
}

void prefilter_answer_pack_list(struct buffer *bytes, const string_list *files, const string_list *others) {
    buffer_append_varint(bytes, PREFILTER_LIST);
    append_list(bytes, files);
    append_list(bytes, others);
}

/* The table has linear probing, and 0 in an empty slot. */
void prefilter_answer_pack_keys(struct buffer *bytes, enum prefilter_form form, const prefilter_keys *keys) {
    size_t count = keys->count * 3 / 2 + 1;
    uint64_t *slots = memory_allocate(count, sizeof *slots);
    for (size_t i = 0; i < keys->count; i++) {
        size_t at = keys->items[i] % count;
        while (slots[at])
            at = (at + 1) % count;
        slots[at] = keys->items[i];
    }
    buffer_append_varint(bytes, form);
    buffer_append(bytes, slots, count * sizeof *slots);
    free(slots);
}

bool prefilter_answer_unpack(struct prefilter_answer *answer, const struct buffer *bytes) {
    struct cursor cursor = cursor_over(bytes->data, bytes->length);
    uint64_t form = cursor_varint(&cursor);
    *answer = (struct prefilter_answer){.form = form <= PREFILTER_STAMPS ? (enum prefilter_form)form
                                                                         : PREFILTER_STAMPS};
    if (form != PREFILTER_LIST) {
        answer->slots = (const char *)cursor.at;
        answer->slot_count = (size_t)(cursor.end - cursor.at) / sizeof(uint64_t);
        return form <= PREFILTER_STAMPS && answer->slot_count;
    }
    for (uint64_t count = cursor_varint(&cursor); count && !cursor.failed; count--)
        vector_push(&answer->files, read_string(&cursor));
    for (uint64_t count = cursor_varint(&cursor); count && !cursor.failed; count--)
        vector_push(&answer->others, read_string(&cursor));
    return !cursor.failed;
}

bool prefilter_answer_rules_out(const struct prefilter_answer *answer, uint64_t key) {
    for (size_t tries = 0; tries < answer->slot_count; tries++) {
        uint64_t slot;
        memcpy(&slot, answer->slots + (key % answer->slot_count + tries) % answer->slot_count * sizeof slot,
               sizeof slot);
        if (slot == key || !slot)
            return slot;
    }
    return false;
}

void prefilter_answer_release(struct prefilter_answer *answer) {
    vector_release(&answer->files);
    vector_release(&answer->others);
}
