#include "index/analyze/ctags/ascii_escape.h"

#include "index/analyze/text/words.h"
#include "index/base/strings.h"

#include <ctype.h>

/* A byte becomes q or Q, this mark, and two hexadecimal digits. Q stands for a capital letter, so that a Ruby
 * constant stays a constant. */
#define MARK "Zq0"
#define NO_BREAK_SPACE "\xc2\xa0"

static const char languages[] = "C C++ CUDA ObjectiveC D Java C# Vera Ruby";

bool ascii_escape_text(const char *language, const struct buffer *text, struct buffer *escaped) {
    if (!language || !string_among(languages, language, strlen(language)) ||
        utf8_ascii_prefix(text->data, text->length) == text->length)
        return false;
    struct character character;
    for (const char *at = text->data, *end = at + text->length; at < end; at += character.width) {
        character_read(&character, at, end);
        if (character.width == 1 || character.class == CHARACTER_SEPARATOR) {
            bool blank = string_starts_with(at, NO_BREAK_SPACE);
            buffer_append(escaped, blank ? " " : at, blank ? 1 : character.width);
            continue;
        }
        for (uint32_t i = 0; i < character.width; i++)
            buffer_format(escaped, "%c" MARK "%02x", character.class == CHARACTER_UPPER ? 'Q' : 'q',
                          (unsigned char)at[i]);
    }
    return true;
}

static const char *unescape_name(const char *name, struct arena *names) {
    if (!strstr(name, MARK))
        return name;
    char *plain = arena_copy_text(names, name), *to = plain;
    for (const char *from = name; *from;) {
        const char *digits =
            (*from | 0x20) == 'q' && string_starts_with(from + 1, MARK) ? from + sizeof MARK : "";
        bool escaped =
            isxdigit((unsigned char)digits[0]) && isxdigit((unsigned char)digits[1]) && digits[0] >= '2';
        *to++ = (char)(escaped ? strtol((char[]){digits[0], digits[1], 0}, NULL, 16) : *from);
        from = escaped ? digits + 2 : from + 1;
    }
    size_t valid = utf8_valid_prefix(plain, (size_t)(to - plain));
    plain[valid] = '\0';
    return valid ? plain : name;
}

void ascii_unescape_symbols(struct symbols *symbols) {
    for (size_t i = 0; i < symbols->list.count; i++) {
        struct symbol *symbol = &symbols->list.items[i];
        symbol->name = unescape_name(symbol->name, &symbols->names);
        symbol->container = unescape_name(symbol->container, &symbols->names);
    }
}
