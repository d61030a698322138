#include "index/source/charset.h"

#include "index/base/os/library.h"
#include "index/base/strings.h"
#include "index/base/utf8.h"

#include <errno.h>
#include <iconv.h>
#include <pthread.h>

/* uchardet is optional, and its interface has not changed since its first release, so the build needs no
 * header. */
void *uchardet_new(void);
void uchardet_delete(void *detector);
int uchardet_handle_data(void *detector, const char *bytes, size_t length);
void uchardet_data_end(void *detector);
const char *uchardet_get_charset(void *detector);

/* clang-format off */
#define FUNCTIONS(X) \
    X(uchardet_new) X(uchardet_delete) X(uchardet_handle_data) X(uchardet_data_end) X(uchardet_get_charset)
/* clang-format on */
LIBRARY(libuchardet, SONAME_uchardet, FUNCTIONS, NULL);

enum { MAX_SAMPLE = 64 * 1024 };

/* Opening and closing a converter loads and unloads its module, under a lock that ThreadSanitizer cannot see.
 */
static pthread_mutex_t modules = PTHREAD_MUTEX_INITIALIZER;

/* Opens a converter to UTF-8; NULL if the encoding's name is unknown. */
static iconv_t open_converter(const char *name) {
    pthread_mutex_lock(&modules);
    iconv_t converter = iconv_open("UTF-8", name);
    pthread_mutex_unlock(&modules);
    return (intptr_t)converter == -1 ? NULL : converter;
}

static void close_converter(iconv_t converter) {
    pthread_mutex_lock(&modules);
    iconv_close(converter);
    pthread_mutex_unlock(&modules);
}

bool charset_is_known(const char *name) {
    iconv_t converter = open_converter(name);
    if (converter)
        close_converter(converter);
    return converter;
}

static size_t convert(iconv_t converter, size_t unit, const char *bytes, size_t length, struct buffer *out) {
    size_t faults = 0;
    char *from = (char *)bytes;
    for (size_t left = length; left;) {
        size_t space = MINIMUM(left, (size_t)1 << 20) + 16;
        char *end = buffer_reserve(out, space);
        bool malformed = iconv(converter, &from, &left, &end, &space) == (size_t)-1 && errno != E2BIG;
        buffer_resize(out, (size_t)(end - out->data));
        if (malformed) {
            size_t skipped = MINIMUM(left, unit);
            buffer_append_text(out, UTF8_REPLACEMENT);
            from += skipped;
            left -= skipped;
            faults++;
        }
    }
    /* Some converters hold a letter back, in case an accent follows. */
    size_t room = 16;
    char *to = buffer_reserve(out, room);
    iconv(converter, NULL, NULL, &to, &room);
    buffer_resize(out, (size_t)(to - out->data));
    return faults;
}

/* Shift-JIS and Johab have a currency sign where ASCII has its backslash, and an overline for its tilde. In
 * source code those bytes mean what they do in ASCII. */
static void restore_ascii(iconv_t converter, char sign, struct buffer *out, size_t start) {
    struct buffer shown = {0};
    if (!convert(converter, 1, (char[]){'A', sign}, 2, &shown) && *shown.data == 'A' && shown.length > 2) {
        char *to = out->data + start;
        for (const char *from = to, *end = out->data + out->length; from < end;) {
            bool is_sign = strncmp(from, shown.data + 1, shown.length - 1) == 0;
            *to++ = (char)(is_sign ? sign : *from);
            from += is_sign ? shown.length - 1 : 1;
        }
        buffer_resize(out, (size_t)(to - out->data));
    }
    buffer_release(&shown);
}

size_t charset_convert(const char *name, size_t unit, const char *bytes, size_t length, struct buffer *out) {
    iconv_t converter = open_converter(name);
    if (!converter)
        return SIZE_MAX;
    size_t start = out->length, faults = convert(converter, unit, bytes, length, out);
    if (unit == 1) {
        restore_ascii(converter, '\\', out, start);
        restore_ascii(converter, '~', out, start);
    }
    close_converter(converter);
    return faults;
}

/* The lines that are not ASCII. The rest of a source file would only dilute the statistics. */
struct sample {
    struct buffer text;
    size_t high, adjoining;  /* bytes from 0x80 on, and those of them that follow another */
    size_t before_backslash; /* those that are signs in Windows-1252, and start a character of Shift-JIS that
                                ends in 0x5c */
};

static struct sample take_sample(const char *bytes, size_t length) {
    struct sample sample = {0};
    for (size_t at = 0;
         sample.text.length < MAX_SAMPLE && (at += utf8_ascii_prefix(bytes + at, length - at)) < length;) {
        const char *newline = memchr(bytes + at, '\n', length - at);
        size_t end = newline ? (size_t)(newline - bytes) + 1 : length;
        buffer_append(&sample.text, bytes + at, end - at);
        for (size_t start = at; at < end; at++) {
            uint8_t byte = (uint8_t)bytes[at];
            sample.high += byte >= 0x80;
            sample.adjoining += byte >= 0x80 && at > start && (uint8_t)bytes[at - 1] >= 0x80;
            sample.before_backslash += byte > 0x80 && byte < 0xa0 && at + 1 < end && bytes[at + 1] == '\\';
        }
    }
    return sample;
}

static bool is_valid_in(const char *name, const struct buffer *text) {
    struct buffer converted = {0};
    size_t faults = charset_convert(name, 1, text->data, text->length, &converted);
    buffer_release(&converted);
    return faults <= text->length / 1000;
}

/* The supersets that Windows writes, for the names that uchardet gives. */
static const char *widen(const char *name) {
    return string_equal(name, "SHIFT_JIS") ? "CP932"
           : string_equal(name, "EUC-KR")  ? "UHC"
           : string_equal(name, "BIG5")    ? "BIG5-HKSCS"
                                           : name;
}

static char *detect(const struct buffer *text) {
    if (!library_load(&libuchardet_library, &(struct error){0}))
        return NULL;
    void *detector = libuchardet.uchardet_new();
    libuchardet.uchardet_handle_data(detector, text->data, text->length);
    libuchardet.uchardet_data_end(detector);
    char *name = string_copy(widen(libuchardet.uchardet_get_charset(detector)));
    libuchardet.uchardet_delete(detector);
    return name;
}

char *charset_guess(const char *bytes, size_t length) {
    enum { LEAST_EVIDENCE = 6 };
    struct sample sample = take_sample(bytes, length);
    /* Western text has its accented letters one at a time, and statistics on so few of them mislead. */
    char *name =
        sample.high >= LEAST_EVIDENCE && sample.adjoining * 3 >= sample.high ? detect(&sample.text) : NULL;
    if (name && (!*name || string_starts_with(name, "UTF") || string_equal(name, "ASCII") ||
                 !is_valid_in(name, &sample.text)))
        string_replace(&name, NULL);
    /* Read a byte at a time, such a character would end in a backslash, which joins lines and escapes quotes.
     */
    if (sample.before_backslash && !(name && string_among("GB18030 BIG5-HKSCS UHC", name, strlen(name))) &&
        is_valid_in("CP932", &sample.text))
        string_replace(&name, "CP932");
    buffer_release(&sample.text);
    return name;
}
