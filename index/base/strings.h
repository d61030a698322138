/* NUL-terminated strings and lists of them. The caller frees every `char *` result. */
#pragma once

#include "index/base/vector.h"

#include <stdbool.h>

typedef VECTOR(char *) string_list;

/* NULL is copied as NULL. */
char *string_copy(const char *text);
char *string_format(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));
/* Frees `*slot` and puts a copy of `text` there. */
void string_replace(char **slot, const char *text);
/* Decodes the %XX escapes of a URL. Returns NULL if one of them is a NUL. */
char *string_unescape(const char *text);
/* NULL equals only NULL. */
bool string_equal(const char *a, const char *b);
bool string_starts_with(const char *text, const char *prefix);
bool string_ends_with(const char *text, const char *suffix);
/* What follows the prefix, or the whole text if it has none. */
const char *string_without(const char *text, const char *prefix);
/* Whether `word` is one of the space-separated `words`, ignoring ASCII case. */
bool string_among(const char *words, const char *word, size_t length);

/* Like string_among(), but case-sensitive. */
bool string_among_exactly(const char *words, const char *word, size_t length);

/* Appends a copy of `text`. A string_list owns its strings. */
void string_list_add(string_list *list, const char *text);
string_list string_list_copy(const string_list *list);
bool string_list_has(const string_list *list, const char *text);
bool string_list_equal(const string_list *a, const string_list *b);
/* Sorts bytewise, as strcmp() does. */
void string_list_sort(string_list *list);
void string_list_release(string_list *list);
