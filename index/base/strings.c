#include "index/base/strings.h"

#include "index/base/buffer.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

char *string_copy(const char *text) {
    return text ? memory_copy(text, strlen(text)) : NULL;
}

char *string_format(const char *format, ...) {
    struct buffer buffer = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_format_list(&buffer, format, arguments);
    va_end(arguments);
    return buffer_detach(&buffer);
}

void string_replace(char **slot, const char *text) {
    char *copy = string_copy(text);
    free(*slot);
    *slot = copy;
}

char *string_unescape(const char *text) {
    struct buffer plain = {0};
    for (; *text; text++) {
        bool escaped = *text == '%' && isxdigit((unsigned char)text[1]) && isxdigit((unsigned char)text[2]);
        buffer_append_byte(&plain, (char)(escaped ? strtol((char[]){text[1], text[2], 0}, NULL, 16) : *text));
        text += escaped ? 2 : 0;
    }
    if (strlen(buffer_text(&plain)) == plain.length)
        return buffer_detach(&plain);
    buffer_release(&plain);
    return NULL;
}

bool string_equal(const char *a, const char *b) {
    return a && b ? strcmp(a, b) == 0 : a == b;
}

bool string_starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

const char *string_without(const char *text, const char *prefix) {
    return string_starts_with(text, prefix) ? text + strlen(prefix) : text;
}

bool string_ends_with(const char *text, const char *suffix) {
    size_t length = strlen(text), suffix_length = strlen(suffix);
    return length >= suffix_length && strcmp(text + length - suffix_length, suffix) == 0;
}

bool string_among(const char *words, const char *word, size_t length) {
    while (*words) {
        size_t span = strcspn(words, " ");
        if (span == length && strncasecmp(words, word, length) == 0)
            return true;
        words += span + (words[span] == ' ');
    }
    return false;
}

bool string_among_exactly(const char *words, const char *word, size_t length) {
    for (size_t size; *words; words += size + (words[size] == ' ')) {
        size = strcspn(words, " ");
        if (size == length && memcmp(words, word, length) == 0)
            return true;
    }
    return false;
}

void string_list_add(string_list *list, const char *text) {
    vector_push(list, string_copy(text));
}

string_list string_list_copy(const string_list *list) {
    string_list copy = {0};
    for (size_t i = 0; i < list->count; i++)
        string_list_add(&copy, list->items[i]);
    return copy;
}

bool string_list_has(const string_list *list, const char *text) {
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->items[i], text) == 0)
            return true;
    return false;
}

bool string_list_equal(const string_list *a, const string_list *b) {
    if (a->count != b->count)
        return false;
    for (size_t i = 0; i < a->count; i++)
        if (strcmp(a->items[i], b->items[i]) != 0)
            return false;
    return true;
}

static int compare_strings(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

void string_list_sort(string_list *list) {
    vector_sort(list, compare_strings);
}

void string_list_release(string_list *list) {
    for (size_t i = 0; i < list->count; i++)
        free(list->items[i]);
    vector_release(list);
}
