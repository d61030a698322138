#include "index/query/symbol/highlights.h"

#include "index/analyze/text/words.h"

struct byte_ranges highlights_in_name(const struct pattern *pattern, const char *name, enum tier tier,
                                      struct arena *arena) {
    struct byte_range found[NAME_KEY_LIMIT + 1];
    size_t count = 0, length = strlen(name);
    const char *sign =
        pattern->name_key.length ? NULL : memmem(name, length, pattern->text, pattern->text_length);
    if (tier >= TIER_CASELESS || (sign && pattern->text_length)) {
        uint32_t start = sign ? (uint32_t)(sign - name) : 0;
        found[count++] = (struct byte_range){start, start + (uint32_t)(sign ? pattern->text_length : length)};
    } else if (pattern->name_key.length) {
        struct name_key key;
        name_key_init(&key, name, length);
        key_positions marked = pattern_locate(pattern, &key, tier);
        bool follows_marked = false;
        struct character character;
        for (uint32_t at = 0, position = 0; at < length && position < key.length; at += character.width) {
            character_read(&character, name + at, name + length);
            if (character.class == CHARACTER_SEPARATOR)
                continue;
            bool is_marked = marked >> position & 1;
            /* A range runs on over the separators between two marked letters. */
            if (is_marked && !follows_marked)
                found[count++].start = at;
            if (is_marked)
                found[count - 1].end = at + character.width;
            follows_marked = is_marked;
            position += character.folded_length;
        }
    }
    return (struct byte_ranges){
        memcpy(arena_allocate(arena, (count + 1) * sizeof *found), found, count * sizeof *found), count};
}
