#include "index/analyze/macros/keyword.h"

#include "index/base/memory.h"
#include "index/base/strings.h"

#include <pthread.h>

enum { SLOTS = 1024 };

static const char *const words_of[] = {
    [KEYWORD_SPECIFIER] =
        "static extern typedef inline const volatile register restrict constexpr consteval "
        "constinit virtual explicit friend mutable typename thread_local using noexcept override "
        "_Thread_local _Noreturn __thread __inline __inline__ __forceinline __extension__ "
        "__restrict __restrict__ __const __const__ __volatile__ __cdecl __stdcall __fastcall",
    [KEYWORD_TYPE] =
        "void char short int long float double signed unsigned bool auto _Bool _Complex __signed__ "
        "__int128 __int64",
    [KEYWORD_TYPEOF] = "typeof __typeof __typeof__ typeof_unqual decltype _Atomic",
    [KEYWORD_ATTRIBUTE] =
        "__attribute__ __attribute __declspec alignas _Alignas _Pragma __pragma asm __asm __asm__ "
        "static_assert _Static_assert throw",
    [KEYWORD_RECORD] = "struct union class",
    [KEYWORD_ENUM] = "enum",
    [KEYWORD_NAMESPACE] = "namespace",
    [KEYWORD_TEMPLATE] = "template",
    [KEYWORD_OPERATOR] = "operator",
    [KEYWORD_ACCESS] = "public protected private",
    [KEYWORD_STATEMENT] =
        "do if else for while return switch case goto break continue sizeof alignof _Alignof "
        "__alignof__ _Generic",
};

/* A hash table with linear probing. Every word of a declaration is looked up, so the hash is a cheap one. */
static struct slot {
    const char *word;
    uint32_t length;
    enum keyword keyword;
} slots[SLOTS];

static struct slot *find_slot(const char *word, size_t length) {
    size_t at = (unsigned char)word[0] * 5U + (unsigned char)word[length / 2] * 67U +
                (unsigned char)word[length - 1] * 131U + length * 29;
    for (;; at++) {
        struct slot *slot = &slots[at % SLOTS];
        if (!slot->word || (slot->length == length && memcmp(slot->word, word, length) == 0))
            return slot;
    }
}

static void fill_slots(void) {
    for (enum keyword keyword = KEYWORD_SPECIFIER; keyword < COUNT_OF(words_of); keyword++) {
        for (const char *word = words_of[keyword]; *word; word += *word == ' ') {
            size_t length = strcspn(word, " ");
            *find_slot(word, length) = (struct slot){word, (uint32_t)length, keyword};
            word += length;
        }
    }
}

enum keyword keyword_of(struct pp_token token) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_slots);
    return token.type == PP_WORD ? find_slot(token.text, token.length)->keyword : KEYWORD_NONE;
}

bool keyword_is_attribute_name(struct pp_token token) {
    if (!pp_looks_like_macro(token))
        return false;
    const char *start = token.text, *end = start + token.length;
    while (start < end && *start == '_')
        start++;
    while (end > start && end[-1] == '_')
        end--;
    return string_among("packed unused maybe_unused always_unused used weak deprecated noreturn", start,
                        (size_t)(end - start));
}
